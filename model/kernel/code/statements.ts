/** Lowers a function that can pause to the simple form. A construct that is not listed here cannot have a pause in it. */
import type * as Acorn from 'acorn';
import type { Builder } from './builder';
import { stackName } from './call-stack';
import { Expressions } from './expressions';
import {
  js,
  read,
  type Block,
  type Code,
  type Jump,
  type Local,
  type Lowered,
  type SimpleStatement,
} from './form';
import { asNode, contains, isFromClosure, nameOfKey, Unsupported, walker, type Node } from './source';

const leaving = ['ReturnStatement', 'ThrowStatement', 'BreakStatement', 'ContinueStatement'];

function jumpsIn(statement: Node): Jump[] {
  const jumps: Jump[] = [];
  walker().simple(statement, {
    BreakStatement: ({ label }) => void jumps.push({ kind: 'break', label: label?.name }),
    ContinueStatement: ({ label }) => void jumps.push({ kind: 'continue', label: label?.name }),
  });
  return jumps;
}

export class Statements {
  private readonly expressions: Expressions;

  constructor(private readonly out: Builder) {
    this.expressions = new Expressions(out);
  }

  lowerFunction(node: Acorn.Function): Lowered {
    const { out } = this;
    this.checkSubset(node);
    const parameters: string[] = [];
    const body = out.block(() => {
      // The parameters are taken apart in the body, so that resuming does not evaluate their defaults again.
      for (const parameter of node.params) {
        const name = out.freshName();
        if (parameter.type === 'RestElement') {
          parameters.push(`...${name}`);
          this.bind(parameter.argument, node, js`${name}`);
        } else if (parameter.type === 'AssignmentPattern') {
          parameters.push(`${name}=void 0`);
          this.bind(
            parameter.left,
            node,
            js`${name}!==void 0?${name}:${this.expressions.lower(parameter.right)}`,
          );
          if (out.pauses(parameter)) throw out.misplaced(parameter);
        } else {
          parameters.push(name);
          this.bind(parameter, node, js`${name}`);
        }
      }
      if (node.body.type === 'BlockStatement') this.lower(node.body);
      else out.emit({ kind: 'run', code: js`return ${this.expressions.lower(node.body)};`, leaves: true });
    });
    return { parameters, body, temporaries: out.temporaries, functions: new Set(out.functions.keys()) };
  }

  private checkSubset(node: Acorn.Function): void {
    if (node.async || node.generator)
      throw new Unsupported(node, "a kernel's functions are plain ones: leave out async, await, * and yield");
    const own = this.out.source.scopes.filter(({ variableScope }) => asNode(variableScope.block) === node);
    for (const { name, defs, references } of own.flatMap(({ variables }) => variables)) {
      const [definition] = defs;
      if (definition === undefined) {
        if (references.length === 0) continue;
        throw new Unsupported(asNode(references[0].identifier), 'use a rest parameter, not `arguments`');
      }
      if (definition.type !== 'Variable') continue;
      const { kind } = definition.parent;
      if (kind !== 'let' && kind !== 'const')
        throw new Unsupported(asNode(definition.node), 'use let or const in a function that can pause');
      const early = references.find(
        (use) => !use.init && !isFromClosure(use) && isBeforeItsValue(asNode(use.identifier), definition),
      );
      if (early) throw new Unsupported(asNode(early.identifier), `"${name}" is used before its declaration`);
    }
  }

  private lower(node: Node, labels: readonly string[] = []): void {
    const { out, expressions } = this;
    if (node.type === 'VariableDeclaration') return this.declaration(node);
    if (node.type === 'ExpressionStatement') return expressions.discard(node.expression);
    if (node.type === 'ClassDeclaration' && !out.pauses(node))
      return out.declare(out.source.declaredBy(node)[0], out.verbatim(node));
    if (node.type === 'FunctionDeclaration') return this.define(node.id!, node, out.verbatim(node).text);
    if (node.type === 'BlockStatement' && labels.length === 0)
      return out.emit({ kind: 'block', labels, body: this.sequence(node.body) });
    if (!out.pauses(node)) {
      const leaves = leaving.includes(node.type);
      return out.emit({ kind: 'run', code: out.verbatim(node), jumps: jumpsIn(node), leaves });
    }
    switch (node.type) {
      case 'LabeledStatement':
        return this.lower(node.body, [...labels, node.label.name]);
      case 'WhileStatement':
      case 'DoWhileStatement':
      case 'ForStatement':
        return out.emit({ kind: 'block', labels: [], body: out.block(() => this.loop(node, labels)) });
      case 'ForOfStatement':
        return this.forOf(node, labels);
    }
    if (labels.length > 0) return out.emit({ kind: 'block', labels, body: this.sequence([node]) });
    switch (node.type) {
      case 'ReturnStatement':
      case 'ThrowStatement': {
        const keyword = node.type === 'ReturnStatement' ? 'return' : 'throw';
        return out.emit({
          kind: 'run',
          code: js`${keyword} ${expressions.lower(node.argument!)};`,
          leaves: true,
        });
      }
      case 'IfStatement': {
        const test = expressions.lower(node.test);
        const then = this.sequence([node.consequent]);
        return out.emit({
          kind: 'if',
          test,
          then,
          otherwise: this.sequence(node.alternate ? [node.alternate] : []),
        });
      }
      case 'SwitchStatement':
        return this.switchOf(node);
      case 'TryStatement':
        throw new Unsupported(node, 'a thread cannot pause inside try; release the lock on each way out');
      case 'ForInStatement':
        throw new Unsupported(node, 'a thread cannot pause inside for…in; use for…of with Object.keys');
      default:
        throw out.misplaced(node);
    }
  }

  private sequence(nodes: readonly Node[]): Block {
    const { out } = this;
    return out.block(() => {
      // A local function may be used, by another, above its own declaration.
      for (const node of nodes) {
        const declarators = node.type === 'VariableDeclaration' ? node.declarations : [];
        for (const { id } of node.type === 'FunctionDeclaration' ? [node] : declarators) {
          const code = out.source.functionOf(id!);
          if (code !== undefined) out.functions.set(out.source.variableOf(id!)!, code);
        }
      }
      const hoisted = nodes.filter(({ type }) => type === 'FunctionDeclaration');
      for (const node of new Set([...hoisted, ...nodes])) this.lower(node);
    });
  }

  private define(name: Node, node: Node, text: string): void {
    const { out } = this;
    const variable = out.source.variableOf(name)!;
    if (!out.functions.has(variable))
      throw new Unsupported(node, `the function "${variable.name}" cannot be assigned or declared again`);
    out.emit({ kind: 'define', text });
    out.visible = [...out.visible, variable];
  }

  private declaration(node: Acorn.VariableDeclaration): void {
    const { out } = this;
    for (const declarator of node.declarations) {
      const { id, init } = declarator;
      if (out.functions.has(out.source.variableOf(id)!))
        this.define(id, declarator, `const ${out.verbatim(declarator).text};`);
      else this.bind(id, declarator, init ? this.expressions.lower(init) : js`void 0`);
    }
  }

  /** Declares the variables of a pattern, which is part of `owner`, and gives them their values. */
  private bind(pattern: Node, owner: Acorn.Node, value: Code): void {
    const { out } = this;
    if (out.pauses(pattern)) throw out.misplaced(pattern);
    const variables = out.source
      .declaredBy(owner)
      .filter(({ identifiers }) => contains(pattern, asNode(identifiers[0])));
    if (pattern.type === 'Identifier') return out.declare(variables[0], value);
    for (const variable of variables) out.declare(variable, js`void 0`);
    out.emit({ kind: 'run', code: js`(${out.verbatim(pattern)}=(${value}));`, writes: variables });
  }

  private breakUnless(test: Code): void {
    this.out.emit({ kind: 'run', code: js`if(!${test})break;`, jumps: [{ kind: 'break' }] });
  }

  private loop(
    node: Acorn.WhileStatement | Acorn.DoWhileStatement | Acorn.ForStatement,
    labels: readonly string[],
  ): void {
    const { out, expressions } = this;
    const { init, update: step } = node.type === 'ForStatement' ? node : { init: null, update: null };
    let copied: readonly Local[] = [];
    if (init?.type === 'VariableDeclaration') {
      this.declaration(init);
      if (init.kind === 'let') copied = out.source.declaredBy(init);
    } else if (init) expressions.discard(init);

    const test = (): void => void (node.test && this.breakUnless(expressions.lower(node.test)));
    const isDoWhile = node.type === 'DoWhileStatement';
    // What comes between two iterations moves to the top of the body, where `continue` reaches it too.
    const between = isDoWhile ? test : out.pauses(step) ? (): void => expressions.discard(step!) : undefined;
    const again = out.temporary();
    let update: SimpleStatement | undefined;
    if (between) {
      out.assign(again, js`false`);
      update = { kind: 'run', code: js`${again.name}=true`, writes: [again] };
    } else if (step) update = { kind: 'run', code: out.verbatim(step) };
    const body = out.block(() => {
      if (between) out.emit({ kind: 'if', test: read(again), then: out.block(between), otherwise: [] });
      if (!isDoWhile) test();
      this.lower(node.body);
    });
    out.emit({ kind: 'loop', labels, copied, update, body });
  }

  /** An iterator cannot be saved, so the loop keeps a list and an index (see iteration.ts). */
  private forOf({ left, right, body }: Acorn.ForOfStatement, labels: readonly string[]): void {
    const { out } = this;
    if (out.pauses(left)) throw out.misplaced(left);
    const items = out.keep(this.itemsOf(right));
    const index = out.temporary();
    out.assign(index, js`0`);
    const iteration = out.block(() => {
      this.breakUnless(js`${stackName}.hasItem(${items},${read(index)})`);
      const item = js`${stackName}.itemAt(${items},${read(index)}++)`;
      if (left.type === 'VariableDeclaration') this.bind(left.declarations[0].id, left, item);
      else out.emit({ kind: 'run', code: js`(${out.verbatim(left)}=${item});` });
      this.lower(body);
    });
    out.emit({ kind: 'loop', labels, copied: [], body: iteration });
  }

  private itemsOf(node: Node): Code {
    const isPlainCall =
      node.type === 'CallExpression' && node.arguments.length === 0 && !this.out.pausing.calls.has(node);
    if (isPlainCall && node.callee.type === 'MemberExpression') {
      const { object, property, computed } = node.callee;
      const method = nameOfKey(property, computed)!;
      if (['entries', 'keys', 'values'].includes(method) && object.type !== 'Super')
        return js`${stackName}.itemsOf(${this.expressions.lower(object)},'${method}')`;
    }
    return js`${stackName}.itemsOf(${this.expressions.lower(node)})`;
  }

  private switchOf(node: Acorn.SwitchStatement): void {
    const { out } = this;
    const scope = out.source.scopes.find(({ block }) => asNode(block) === node);
    for (const { name, identifiers, references } of scope?.variables ?? []) {
      const home = node.cases.find((each) => contains(each, asNode(identifiers[0])))!;
      const outside = references.find(({ identifier }) => !contains(home, asNode(identifier)));
      if (outside)
        throw new Unsupported(
          asNode(outside.identifier),
          `"${name}" belongs to another case; declare it above the switch`,
        );
    }
    const value = out.keep(this.expressions.lower(node.discriminant));
    const choice = node.cases.reduceRight(
      (otherwise, { test }, at) => {
        if (out.pauses(test)) throw out.misplaced(test!);
        return test ? js`${value}===(${out.verbatim(test)})?${String(at)}:${otherwise}` : otherwise;
      },
      js`${String(node.cases.findIndex(({ test }) => !test))}`,
    );
    out.emit({
      kind: 'switch',
      choice,
      cases: node.cases.map(({ consequent }) => this.sequence(consequent)),
    });
  }
}

/** Whether a use of a variable stands before its name in the declaration, or in the value that it is given. */
function isBeforeItsValue(use: Node, definition: { name: object; node: object }): boolean {
  const { init } = definition.node as Acorn.VariableDeclarator;
  return use.start < asNode(definition.name).start || (Boolean(init) && contains(init!, use));
}
