/**
 * Lowers expressions. All that JavaScript evaluates before a call that can pause is emitted as statements, in
 * JavaScript's order. The rest is returned as code, which the caller must evaluate before it emits anything else.
 */
import type * as Acorn from 'acorn';
import type { Builder } from './builder';
import { join, js, read, type Code } from './form';
import { isFunction, isInserted, isNeverReassigned, type Node } from './source';

/** For each short-circuit operator, the test of its left side on which its right side is evaluated. */
const goesOn: Readonly<Record<string, (left: Code) => Code>> = {
  '&&': (left) => left,
  '||': (left) => js`!${left}`,
  '??': (left) => js`${left}==null`,
};

/** A part of an expression, with what JavaScript does to its value before it evaluates the next part. */
interface Operand {
  readonly node: Node;
  readonly convert?: (value: Code) => Code;
  /** The key of a shorthand property, which has to be written out once its value is replaced. */
  readonly key?: string;
}

const element = (node: Node): Operand =>
  node.type === 'SpreadElement' ? { node: node.argument, convert: (items) => js`[...${items}]` } : { node };

function partsOf(property: Acorn.Property | Acorn.SpreadElement): Operand[] {
  if (property.type === 'SpreadElement')
    return [{ node: property.argument, convert: (fields) => js`{...${fields}}` }];
  const { key, value, computed, shorthand } = property;
  const toKey = (name: Code): Code => js`Reflect.ownKeys({[${name}]:0})[0]`;
  return [
    ...(computed ? [{ node: key, convert: toKey }] : []),
    { node: value, key: shorthand ? `${(key as Acorn.Identifier).name}:` : undefined },
  ];
}

/** Whether the function is like `(p) => () => p.ready`, so that calling it again changes nothing. */
function onlyMakesClosure(maker: Acorn.Function | undefined): boolean {
  if (maker === undefined || maker.params.some(({ type }) => type !== 'Identifier')) return false;
  const isClosure = (node: Node | null | undefined): boolean => {
    if (node?.type === 'ReturnStatement') return isClosure(node.argument);
    if (node?.type === 'BlockStatement') return lastIsClosure(node.body);
    if (node?.type === 'SequenceExpression') return lastIsClosure(node.expressions);
    return Boolean(node) && isFunction(node!);
  };
  const lastIsClosure = (nodes: readonly Node[]): boolean =>
    nodes.slice(0, -1).every(isInserted) && isClosure(nodes.at(-1));
  return isClosure(maker.body);
}

export class Expressions {
  constructor(private readonly out: Builder) {}

  lower(node: Node): Code {
    const { out } = this;
    if (!out.pauses(node)) return js`(${out.verbatim(node)})`;
    switch (node.type) {
      case 'CallExpression':
        return this.call(node);
      case 'MemberExpression':
        return this.member(node).place;
      case 'ChainExpression':
        return this.optionalChain(node);
      case 'AssignmentExpression':
        return this.assignment(node);
      case 'ConditionalExpression': {
        const result = out.temporary();
        const test = this.lower(node.test);
        const [then, otherwise] = [node.consequent, node.alternate].map((branch) =>
          out.block(() => out.assign(result, this.lower(branch))),
        );
        out.emit({ kind: 'if', test, then, otherwise });
        return read(result);
      }
      case 'LogicalExpression':
        return this.shortCircuit(this.lower(node.left), node.operator, () => this.lower(node.right));
      case 'SequenceExpression':
        for (const each of node.expressions.slice(0, -1)) this.discard(each);
        return js`(0,${this.lower(node.expressions.at(-1)!)})`;
      case 'UnaryExpression':
        if (node.operator === 'delete' && node.argument.type !== 'MemberExpression')
          throw out.misplaced(node);
        return this.inOrder(node, [{ node: node.argument }]);
      case 'UpdateExpression':
        return this.inOrder(node, [{ node: node.argument }]);
      case 'BinaryExpression':
        return this.inOrder(node, [{ node: node.left }, { node: node.right }]);
      case 'NewExpression':
        return this.inOrder(node, [node.callee, ...node.arguments].map(element));
      case 'ArrayExpression':
        return this.inOrder(
          node,
          node.elements.flatMap((each) => (each ? element(each) : [])),
        );
      case 'ObjectExpression':
        return this.inOrder(node, node.properties.flatMap(partsOf));
      case 'TemplateLiteral':
        return this.inOrder(
          node,
          node.expressions.map((each) => ({ node: each, convert: (value) => join(['`${', value, '}`']) })),
        );
      default:
        throw out.misplaced(node);
    }
  }

  /** Evaluates an expression for its effects alone. */
  discard(node: Node): void {
    const isAssignment = node.type === 'AssignmentExpression' && node.operator === '=';
    const variable = isAssignment ? this.out.source.variableOf(node.left) : undefined;
    this.out.emit({ kind: 'run', code: js`${this.lower(node)};`, writes: variable && [variable] });
  }

  /** Evaluates an expression now, and gives code that has the same value after any pause. */
  value(node: Node): Code {
    return this.isStable(node) ? this.lower(node) : this.out.keep(this.lower(node));
  }

  /** Whether it makes no difference when the expression is evaluated. */
  private isStable(node: Node): boolean {
    if (isFunction(node) || this.out.pausing.importedAs(node) !== undefined) return true;
    if (node.type !== 'Identifier')
      return ['Literal', 'ThisExpression', 'PrivateIdentifier'].includes(node.type);
    const variable = this.out.source.variableOf(node);
    return variable === undefined || isNeverReassigned(variable);
  }

  /** Gives the text of the node, with each operand up to the last that can pause replaced by its value. */
  private inOrder({ start, end }: Node, operands: readonly Operand[]): Code {
    const { out } = this;
    const last = operands.findLastIndex(({ node }) => out.pauses(node));
    const parts: (Code | string)[] = [];
    let copied = start;
    for (const [at, { node, convert, key = '' }] of operands.slice(0, last + 1).entries()) {
      if (at < last && convert === undefined && this.isStable(node)) continue;
      const code = this.lower(node);
      const value = at === last ? code : out.keep(convert?.(code) ?? code);
      parts.push(out.verbatim({ start: copied, end: node.start }), key, value);
      copied = node.end;
    }
    return join(['(', ...parts, out.verbatim({ start: copied, end }), ')']);
  }

  private shortCircuit(left: Code, operator: string, right: () => Code): Code {
    const { out } = this;
    const result = out.temporary();
    out.assign(result, left);
    const then = out.block(() => out.assign(result, right()));
    out.emit({ kind: 'if', test: goesOn[operator](read(result)), then, otherwise: [] });
    return read(result);
  }

  private assignment({ left, operator, right }: Acorn.AssignmentExpression): Code {
    const { out } = this;
    if (left.type !== 'MemberExpression' && out.pauses(left)) throw out.misplaced(left);
    const place = left.type === 'MemberExpression' ? this.member(left).place : out.verbatim(left);
    const store = (): Code => js`(${place}=${this.lower(right)})`;
    const operation = operator.slice(0, -1);
    if (operation === '') return store();
    if (operation in goesOn) return this.shortCircuit(place, operation, store);
    const old = out.keep(place);
    return js`(${place}=${old}${operation}${this.lower(right)})`;
  }

  /** Evaluates the object and the key, and gives the property as code that can be read, written or called. */
  private member(node: Acorn.MemberExpression, chainEnd?: string): { object: Code; place: Code } {
    const isSuper = node.object.type === 'Super';
    const object = isSuper ? js`this` : this.link(node.object, chainEnd);
    if (node.optional) this.endChainIfAbsent(object, chainEnd!);
    const key = node.computed ? js`[${this.value(node.property)}]` : js`.${this.out.verbatim(node.property)}`;
    return { object, place: js`${isSuper ? 'super' : object}${key}` };
  }

  private call(node: Acorn.CallExpression, chainEnd?: string): Code {
    const { out } = this;
    if (isInserted(node)) return this.inOrder(node, node.arguments.map(element));
    const { callee, receiver } = this.callee(node.callee, chainEnd);
    if (node.optional) this.endChainIfAbsent(callee, chainEnd!);
    const repeatsArgs = out.pausing.importedAs(node.callee) === 'until';
    const args = repeatsArgs ? this.condition(node.arguments[0]) : this.argumentsOf(node);
    if (!out.pausing.calls.has(node)) return js`Reflect.apply(${callee},${receiver},[${args}])`;
    const result = out.temporary();
    const { line } = node.loc!.start;
    out.emit({ kind: 'call', line, result, callee, receiver, args, repeatsArgs, visible: out.visible });
    return read(result);
  }

  private callee(node: Node, chainEnd?: string): { callee: Code; receiver: Code } {
    if (node.type === 'Super' || node.type === 'ChainExpression') throw this.out.misplaced(node);
    if (node.type !== 'MemberExpression' || this.isStable(node))
      return { callee: this.link(node, chainEnd), receiver: js`void 0` };
    const { object, place } = this.member(node, chainEnd);
    return { callee: this.out.keep(place), receiver: object };
  }

  private argumentsOf({ arguments: args }: Acorn.CallExpression): Code {
    const operands = args.map(element);
    const last = operands.findLastIndex(({ node }) => this.out.pauses(node));
    const codes = operands.map(({ node, convert }, at) => {
      if (convert === undefined) return at < last ? this.value(node) : this.lower(node);
      return js`...${at < last ? this.out.keep(convert(this.lower(node))) : this.lower(node)}`;
    });
    return join(codes, ',');
  }

  /** The argument of `until` is a closure, which cannot be saved. So it is made again from values that can. */
  private condition(node: Node | undefined): Code {
    if (node === undefined) return js``;
    if (node.type !== 'CallExpression' || !onlyMakesClosure(this.out.source.functionOf(node.callee)))
      return this.value(node);
    const args = node.arguments.map((each) => this.value(each));
    return js`${this.lower(node.callee)}(${join(args, ',')})`;
  }

  private optionalChain({ expression }: Acorn.ChainExpression): Code {
    const { out } = this;
    const result = out.temporary();
    const label = out.freshName();
    out.assign(result, js`void 0`);
    out.emit({
      kind: 'block',
      labels: [label],
      body: out.block(() => out.assign(result, this.link(expression, label))),
    });
    return read(result);
  }

  /** Like `value`. In an optional chain it takes each link apart, since any of them may end the chain. */
  private link(node: Node, chainEnd?: string): Code {
    if (chainEnd === undefined || this.isStable(node)) return this.value(node);
    if (node.type === 'MemberExpression') return this.out.keep(this.member(node, chainEnd).place);
    return node.type === 'CallExpression' ? this.out.keep(this.call(node, chainEnd)) : this.value(node);
  }

  private endChainIfAbsent(value: Code, label: string): void {
    this.out.emit({
      kind: 'run',
      code: js`if(${value}==null)break ${label};`,
      jumps: [{ kind: 'break', label }],
    });
  }
}
