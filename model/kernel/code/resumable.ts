/**
 * Rewrites one function, so that it can be entered again at any call where it paused. It keeps its blocks and
 * loops. Its sites are numbered in the order of evaluation, and while `$at` names one, all that comes before
 * that site is passed over and the variables are taken from `$saved`.
 */
import type * as Acorn from 'acorn';
import { stackName, type Site } from './call-stack';
import { walker, type Pausing } from './pausing';

type Node = Acorn.AnyNode;

export class Unsupported extends Error {
  readonly line: number;

  constructor(node: Acorn.Node, message: string) {
    super(message);
    this.line = node.loc!.start.line;
  }
}

interface Variable {
  readonly name: string;
  readonly slot: number;
  /** Where its scope ends. */
  readonly end: number;
  /** How many loops it was declared in. */
  readonly depth: number;
}

function namesIn(pattern: Node | null): string[] {
  switch (pattern?.type) {
    case 'Identifier':
      return [pattern.name];
    case 'ObjectPattern':
      return pattern.properties.flatMap((part) => namesIn(part.type === 'Property' ? part.value : part));
    case 'ArrayPattern':
      return pattern.elements.flatMap(namesIn);
    case 'AssignmentPattern':
      return namesIn(pattern.left);
    case 'RestElement':
      return namesIn(pattern.argument);
    default:
      return [];
  }
}

const unspread = (node: Node): Node => (node.type === 'SpreadElement' ? node.argument : node);
const isConstant = ({ type }: Node): boolean => type === 'Literal' || type.includes('Function');

export class Resumable {
  /** Each use of a name. One in a declared function may come at any time. */
  private readonly uses: { name: string; at: number; hoisted: boolean }[] = [];
  private scope: Variable[] = [];
  private readonly loops: Node[] = [];
  /** Our own variables, and those of them that the code being written still needs. */
  private readonly temporaries: Variable[] = [];
  private held: Variable[] = [];
  /** Expressions that are evaluated again on the way back in. */
  private repeated: Node[] = [];
  private slots = 0;

  constructor(
    private readonly code: string,
    private readonly node: Acorn.Function,
    private readonly pausing: Pausing,
    private readonly sites: Site[],
  ) {
    if (node.async || node.generator)
      throw new Unsupported(node, "a kernel's functions are plain ones: leave out async, await, * and yield");
    walker().fullAncestor(node.body, (each, _, ancestors) => {
      const hoisted = ancestors.some(({ type }) => type === 'FunctionDeclaration');
      if (each.type === 'Identifier') this.uses.push({ name: each.name, at: each.start, hoisted });
      if (each.type === 'VariableDeclaration' && each.kind === 'var')
        throw new Unsupported(each, 'use let or const in a function that can pause');
    });
  }

  body(): string {
    const { params } = this.node;
    const body = this.node.body as Node;
    const parameters = this.bind(
      params.flatMap(namesIn),
      body,
      `[${params.map((each) => this.text(each))}]=${params.length > 0 ? '$args' : '[]'}`,
    );
    const code = body.type === 'BlockStatement' ? this.statement(body) : `return (${this.expression(body)});`;
    const temporaries = this.temporaries.map(({ name, slot }) => `,${name}=$saved?.[${slot}]`).join('');
    const name = JSON.stringify(this.pausing.nameOfFunction(this.node));
    return `{let $saved=${stackName}.open(${name}),$at=$saved?.[0]??0${temporaries};${parameters}${code}}`;
  }

  private text({ start, end }: Acorn.Node): string {
    return this.code.slice(start, end);
  }

  private pauses({ start, end }: Acorn.Node): boolean {
    for (const call of this.pausing.calls) if (start <= call.start && call.end <= end) return true;
    return false;
  }

  /** True while the function is on its way to a site that comes after all that has been written so far. */
  private get isPast(): string {
    return `$at>${this.sites.length}`;
  }

  private bind(names: readonly string[], within: Node, assignment: string): string {
    const variables = names.map((name): Variable => {
      if (this.scope.some((outer) => outer.name === name))
        throw new Unsupported(within, `"${name}" hides another variable; give it a name of its own`);
      return { name, slot: ++this.slots, end: within.end, depth: this.loops.length };
    });
    this.scope = [...this.scope, ...variables];
    const restore = variables.map(({ name, slot }) => `${name}=$saved[${slot}];`).join('');
    return `${names.length > 0 ? `let ${names};` : ''}if(${this.isPast}){${restore}}else{(${assignment});}`;
  }

  private temporary(): string {
    const variable = { name: `$t${++this.slots}`, slot: this.slots, end: 0, depth: 0 };
    this.temporaries.push(variable);
    this.held = [...this.held, variable];
    return variable.name;
  }

  /** What is declared or held inside ends with it. */
  private nested(write: () => string): string {
    const { scope, held, repeated } = this;
    const text = write();
    Object.assign(this, { scope, held, repeated });
    return text;
  }

  private inLoop(loop: Node, write: () => string): string {
    this.loops.push(loop);
    const text = this.nested(write);
    this.loops.pop();
    return text;
  }

  private declaration({ declarations }: Acorn.VariableDeclaration, within: Node): string {
    const one = ({ id, init }: Acorn.VariableDeclarator): string => {
      if (this.pauses(id)) throw this.misplaced(id);
      const value = init ? this.expression(init) : 'void 0';
      return this.bind(namesIn(id), within, `${this.text(id)}=(${value})`);
    };
    return declarations.map(one).join('');
  }

  private sequence(statements: readonly Node[], within: Node, toEnd = false): string {
    const last = toEnd ? Infinity : statements.findLastIndex((each) => this.pauses(each));
    const one = (each: Node, at: number): string => {
      if (at > last || each.type === 'FunctionDeclaration' || each.type === 'ClassDeclaration')
        return this.text(each);
      if (each.type === 'VariableDeclaration') return this.declaration(each, within);
      const text = this.statement(each);
      return `if(!(${this.isPast})){${text}}`;
    };
    return statements.map(one).join('\n');
  }

  private statement(node: Node, labels = ''): string {
    if (!this.pauses(node)) return labels + this.text(node);
    switch (node.type) {
      case 'BlockStatement':
        return this.nested(() => `${labels}{${this.sequence(node.body, node)}}`);
      case 'ExpressionStatement':
        return `(${this.expression(node.expression)});`;
      case 'ReturnStatement':
        return `return (${this.expression(node.argument!)});`;
      case 'ThrowStatement':
        return `throw (${this.expression(node.argument)});`;
      case 'LabeledStatement':
        return this.statement(node.body, `${labels}${node.label.name}:`);
      case 'IfStatement': {
        const [test, then] = this.branch(node.test, () => this.statement(node.consequent));
        return `${labels}if(${test}){${then}}else{${node.alternate ? this.statement(node.alternate) : ''}}`;
      }
      case 'WhileStatement':
        return this.inLoop(
          node,
          () => `${labels}while(${this.loopTest(node.test)}){${this.statement(node.body)}}`,
        );
      case 'DoWhileStatement':
        return this.inLoop(
          node,
          () => `${labels}do{${this.sequence([node.body], node, true)}}while(${this.expression(node.test)});`,
        );
      case 'ForStatement':
        return this.nested(() => this.forLoop(node, labels));
      case 'ForOfStatement':
        return this.nested(() => this.forOf(node, labels));
      case 'SwitchStatement':
        return this.nested(() => this.switchOf(node, labels));
      case 'TryStatement':
        throw new Unsupported(node, 'a thread cannot pause inside try; release the lock on each way out');
      default:
        throw this.misplaced(node);
    }
  }

  /** The test, which on the way back in says whether the site is in the first branch; and that branch. */
  private branch(test: Node, first: () => string): [string, string] {
    const own = this.expression(test);
    const isInside = this.isPast;
    const then = first();
    return [`${isInside}?!(${this.isPast}):(${own})`, then];
  }

  private loopTest(test: Node): string {
    const own = this.expression(test);
    return `${this.isPast}||(${own})`;
  }

  private forLoop(node: Acorn.ForStatement, labels: string): string {
    const { init, test, update, body } = node;
    if (update && this.pauses(update)) throw this.misplaced(update);
    const start =
      init?.type === 'VariableDeclaration'
        ? this.declaration(init, node)
        : this.bind([], node, init ? this.expression(init) : '0');
    const loop = (): string =>
      `${labels}for(;${test ? this.loopTest(test) : ''};${update ? this.text(update) : ''}){${this.statement(body)}}`;
    return `{${start}${this.inLoop(node, loop)}}`;
  }

  private forOf(node: Acorn.ForOfStatement, labels: string): string {
    const { left, right, body } = node;
    if (this.pauses(left)) throw this.misplaced(left);
    const items = this.expression(right);
    const [list, next] = [this.temporary(), this.temporary()];
    const start = `if(!(${this.isPast})){${list}=(${items});${next}=0;if(!Array.isArray(${list}))${list}=[...${list}];}`;
    const target = left.type === 'VariableDeclaration' ? left.declarations[0].id : left;
    const turn = (): string =>
      this.bind(target === left ? [] : namesIn(target), node, `${this.text(target)}=${list}[${next}++]`) +
      this.statement(body);
    return `{${start}${labels}while($at||${next}<${list}.length){${this.inLoop(body, turn)}}}`;
  }

  private switchOf(node: Acorn.SwitchStatement, labels: string): string {
    const value = this.expression(node.discriminant);
    const isInside = this.isPast;
    let [resumed, chosen, cases] = ['', '', ''];
    node.cases.forEach(({ test, consequent }, at) => {
      if (test && this.pauses(test)) throw this.misplaced(test);
      if (test) chosen += `$value===(${this.text(test)})?${at}:`;
      const outer = this.scope;
      cases += `case ${at}:${this.sequence(consequent, node)}\n`;
      resumed += `!(${this.isPast})?${at}:`;
      this.scope = outer;
    });
    const otherwise = node.cases.findIndex(({ test }) => !test);
    return `${labels}switch(${isInside}?(${resumed}-1):(($value)=>${chosen}${otherwise})((${value}))){${cases}}`;
  }

  private expression(node: Node): string {
    if (!this.pauses(node)) return this.text(node);
    return this.nested(() => {
      switch (node.type) {
        case 'CallExpression':
        case 'NewExpression':
          return this.call(node);
        case 'ConditionalExpression': {
          const [test, then] = this.branch(node.test, () => this.expression(node.consequent));
          return `(${test})?(${then}):(${this.expression(node.alternate)})`;
        }
        case 'LogicalExpression': {
          const left = this.expression(node.left);
          const goesOn = { '&&': true, '||': false, '??': null }[node.operator];
          return `(${this.isPast}?${goesOn}:(${left}))${node.operator}(${this.expression(node.right)})`;
        }
        case 'SequenceExpression':
          return node.expressions
            .map((each) => [this.expression(each), this.isPast])
            .map(([text, isPast]) => `(${isPast}?0:(${text}))`)
            .join();
        case 'AssignmentExpression':
          return this.assignment(node);
        case 'UnaryExpression':
          return this.operands(node, [node.argument]);
        case 'BinaryExpression':
          return this.operands(node, [node.left, node.right]);
        case 'MemberExpression':
          return this.operands(node, node.computed ? [node.object, node.property] : [node.object]);
        case 'TemplateLiteral':
          return this.operands(node, node.expressions);
        case 'ArrayExpression':
          return this.operands(
            node,
            node.elements.flatMap((each) => each ?? []),
          );
        case 'ObjectExpression':
          return this.object(node);
        default:
          throw this.misplaced(node);
      }
    });
  }

  /** Operands in the order of evaluation. Those before the last that can pause are kept, and not evaluated again. */
  private inOrder(operands: readonly Node[]): string[] {
    const last = operands.findLastIndex((each) => this.pauses(each));
    return operands.map(unspread).map((each, at) => {
      if (at > last || isConstant(each)) return this.text(each);
      const text = this.expression(each);
      if (at === last) return `(${text})`;
      const kept = this.temporary();
      return `(${this.isPast}?${kept}:${kept}=(${text}))`;
    });
  }

  private operands(node: Acorn.Node, operands: readonly Node[], texts = this.inOrder(operands)): string {
    const inner = operands.map(unspread);
    const parts = inner.map(
      ({ start }, at) => this.code.slice(inner[at - 1]?.end ?? node.start, start) + texts[at],
    );
    return parts.join('') + this.code.slice(inner.at(-1)?.end ?? node.start, node.end);
  }

  private object(node: Acorn.ObjectExpression): string {
    const values = node.properties.map((part): Node => {
      if (part.type !== 'Property') return part;
      if (part.computed) throw this.misplaced(part);
      return part.value;
    });
    const texts = this.inOrder(values).map((text, at) => {
      const part = node.properties[at];
      return part.type === 'Property' && part.shorthand ? `${this.text(part.key)}:${text}` : text;
    });
    return this.operands(node, values, texts);
  }

  private assignment(node: Acorn.AssignmentExpression): string {
    const { left, right, operator } = node;
    if (left.type === 'MemberExpression' && operator === '=')
      return this.operands(node, [left.object, ...(left.computed ? [left.property] : []), right]);
    const isLocal = left.type === 'Identifier' && this.scope.some(({ name }) => name === left.name);
    if (this.pauses(left) || (operator !== '=' && !isLocal)) throw this.misplaced(node);
    if (operator !== '=') this.repeated = [...this.repeated, left];
    return this.operands(node, [right]);
  }

  private call(node: Acorn.CallExpression | Acorn.NewExpression): string {
    const { callee } = node;
    const args = node.arguments;
    if (!this.pausing.calls.has(node as Acorn.CallExpression)) {
      // A method keeps its object. A function or a module is found again by its name.
      const object = callee.type === 'MemberExpression' && !callee.computed ? callee.object : undefined;
      const isFixed = object?.type === 'Identifier' && !this.scope.some(({ name }) => name === object.name);
      if (object !== undefined && !isFixed) return this.operands(node, [object, ...args]);
      if (this.pauses(callee)) throw this.misplaced(callee);
      this.repeated = [...this.repeated, callee];
      return this.operands(node, args);
    }
    if (this.pauses(callee)) throw this.misplaced(callee);
    // A condition is looked at again each time. All else that a callee needs, it has kept itself.
    const isRepeated = this.pausing.importedAs(callee) === 'until';
    this.repeated = [...this.repeated, callee, ...(isRepeated ? args : [])];
    const given = this.nested(() =>
      this.inOrder(args)
        .map((text, at) => (args[at].type === 'SpreadElement' ? `...${text}` : `(${text})`))
        .join(),
    );
    const live = [...this.scope.filter((variable) => this.isLive(variable, node)), ...this.held];
    const names = live.map(({ name }) => name);
    const site = this.sites.push({ line: node.loc!.start.line, slots: live.map(({ slot }) => slot), names });
    const values = `$at===${site}?($at=0,[${isRepeated ? given : ''}]):[${given}]`;
    return `${stackName}.leave((${this.text(callee)})(...${stackName}.enter(${site},${values},[${names}])))`;
  }

  /** A variable that nothing will read is not kept, so that states which differ only in it are one. */
  private isLive({ name, end, depth }: Variable, site: Node): boolean {
    const from = this.loops[depth]?.start ?? site.end;
    const isRepeated = (at: number): boolean =>
      this.repeated.some(({ start, end }) => start <= at && at < end);
    return this.uses.some(
      (use) => use.name === name && use.at < end && (use.at >= from || use.hoisted || isRepeated(use.at)),
    );
  }

  private misplaced(node: Node): Unsupported {
    return new Unsupported(
      node,
      'a call that can pause cannot stand here; put its result in a variable first',
    );
  }
}
