/**
 * Finds the calls at which a thread may pause, and the functions that contain one, by following where functions
 * flow. The result need not be exact: a call that is wrongly included only runs slower, and a pause under a call
 * that is missed is refused when it happens (see `CallStack`).
 */
import type * as Acorn from 'acorn';
import { isFunction, nameOfKey, walker, type Node, type Source, type Variable } from './source';

const primitives = ['acquire', 'release', 'sleep', 'wakeup', 'wakeThread', 'until', 'preempt'];

/** Where a function can be kept: in a variable, in any property of this name, or in the result of a function. */
type Holder = Variable | string | Acorn.Function;

export class Pausing {
  readonly calls = new Set<Acorn.CallExpression>();
  readonly functions = new Set<Acorn.Function>();
  private readonly flows: [into: Holder, value: Node][] = [];
  /** Those that may hold a function that can pause, or an array or object with one in it. */
  private readonly holders = new Set<Holder | undefined>();
  /** The variables that stand for the package `exitspec`, and those that stand for one of its exports. */
  private readonly packages = new Set<Variable | undefined>();
  private readonly imports = new Map<Variable | undefined, string | undefined>();

  constructor(private readonly source: Source) {
    const calls: [Acorn.CallExpression, Acorn.Function][] = [];
    walker().ancestor(source.tree, {
      CallExpression: (node, _, ancestors) => {
        const home = ancestors.findLast(isFunction);
        if (home !== undefined) calls.push([node, home as Acorn.Function]);
        this.noteArguments(node);
      },
      Function: (node) => {
        if (node.id) this.assign(node.id, node as Node);
        if (node.expression) this.flows.push([node, node.body]);
      },
      ReturnStatement: ({ argument }, _, ancestors) => {
        if (argument) this.flows.push([ancestors.findLast(isFunction) as Acorn.Function, argument]);
      },
      VariableDeclarator: ({ id, init }) => {
        if (!init) return;
        this.assign(id, init);
        this.noteImport(id, init);
      },
      ForOfStatement: ({ left, right }) =>
        this.assign(left.type === 'VariableDeclaration' ? left.declarations[0].id : left, right),
      AssignmentExpression: ({ left, right }) => this.assign(left, right),
      Property: (node) => this.noteProperty(node),
      MethodDefinition: (node) => this.noteProperty(node),
      PropertyDefinition: (node) => this.noteProperty(node),
    });
    const size = (): number => this.holders.size + this.calls.size;
    for (let before = -1; before < size();) {
      before = size();
      for (const [holder, value] of this.flows) if (this.mayPause(value)) this.holders.add(holder);
      for (const [call, home] of calls.filter(([{ callee }]) => this.mayPause(callee))) {
        this.calls.add(call);
        this.functions.add(home);
      }
    }
  }

  /** The export of the package that this expression stands for. */
  importedAs(node: Node): string | undefined {
    // The bundler writes an imported function as `(0, module.name)`.
    if (node.type === 'SequenceExpression') {
      const [first, second, ...rest] = node.expressions;
      return first.type === 'Literal' && rest.length === 0 ? this.importedAs(second) : undefined;
    }
    if (node.type === 'Identifier') return this.imports.get(this.source.variableOf(node));
    const isOurs = node.type === 'MemberExpression' && this.isPackage(node.object);
    return isOurs ? nameOfKey(node.property, node.computed) : undefined;
  }

  /** For messages. */
  nameOf(node: Acorn.Function): string {
    const holder = this.flows.find(([, value]) => value === node)?.[0];
    if (typeof holder === 'string') return holder;
    return holder !== undefined && 'name' in holder ? holder.name : 'this function';
  }

  private mayPause(node: Node | null | undefined): boolean {
    if (!node) return false;
    if (primitives.includes(this.importedAs(node)!)) return true;
    if (isFunction(node)) return this.functions.has(node);
    switch (node.type) {
      case 'Identifier':
        return this.holders.has(this.source.variableOf(node));
      case 'MemberExpression': {
        const name = nameOfKey(node.property, node.computed);
        const isNamed = name !== undefined && !/^\d+$/.test(name);
        return isNamed ? this.holders.has(name) : this.mayPause(node.object);
      }
      case 'Property':
        return this.holders.has(nameOfKey(node.key, node.computed));
      case 'CallExpression':
        return this.holders.has(this.source.functionOf(node.callee));
      case 'ArrayExpression':
        return node.elements.some((each) => this.mayPause(each));
      case 'ObjectExpression':
        return node.properties.some((each) => this.mayPause(each.type === 'Property' ? each.value : each));
      case 'SpreadElement':
        return this.mayPause(node.argument);
      case 'ChainExpression':
        return this.mayPause(node.expression);
      case 'SequenceExpression':
        return this.mayPause(node.expressions.at(-1));
      case 'ConditionalExpression':
        return this.mayPause(node.consequent) || this.mayPause(node.alternate);
      case 'LogicalExpression':
        return this.mayPause(node.left) || this.mayPause(node.right);
      default:
        return false;
    }
  }

  private assign(target: Node | null | undefined, value: Node): void {
    switch (target?.type) {
      case 'Identifier':
        return this.flow(this.source.variableOf(target), value);
      case 'MemberExpression':
        return this.flow(nameOfKey(target.property, target.computed), value);
      case 'AssignmentPattern':
        return [value, target.right].forEach((each) => this.assign(target.left, each));
      case 'ArrayPattern':
        return target.elements.forEach((each) => this.assign(each, value));
      case 'ObjectPattern':
        // In `const { exit: leave } = kernel.calls`, the property `exit` is what flows.
        for (const part of target.properties) if (part.type === 'Property') this.assign(part.value, part);
    }
  }

  private flow(holder: Holder | undefined, value: Node): void {
    if (holder !== undefined) this.flows.push([holder, value]);
  }

  private noteProperty({
    key,
    computed,
    value,
  }: {
    key: Node;
    computed: boolean;
    value?: Node | null;
  }): void {
    if (value) this.flow(nameOfKey(key, computed), value);
  }

  private noteArguments({ callee, arguments: args }: Acorn.CallExpression): void {
    const params = this.source.functionOf(callee)?.params ?? [];
    args.forEach((value, at) => this.assign(params[at], value));
    // The bundler writes `export * from 'exitspec'` as `__reExport(exports, require('exitspec'))`.
    if (callee.type === 'Identifier' && callee.name === '__reExport' && this.isPackage(args[1]))
      this.packages.add(this.source.variableOf(args[0]));
  }

  private isPackage(node: Node): boolean {
    if (node.type === 'Identifier')
      return this.source.variableOf(node) !== undefined && this.packages.has(this.source.variableOf(node));
    if (node.type !== 'CallExpression' || node.callee.type !== 'Identifier') return false;
    const [first] = node.arguments;
    if (node.callee.name === '__toESM') return this.isPackage(first);
    return /^(__)?require$/.test(node.callee.name) && first?.type === 'Literal' && first.value === 'exitspec';
  }

  private noteImport(id: Acorn.Pattern, init: Node): void {
    const { source } = this;
    if (id.type === 'Identifier') {
      if (this.isPackage(init)) this.packages.add(source.variableOf(id));
      else this.imports.set(source.variableOf(id), this.importedAs(init));
    }
    if (id.type !== 'ObjectPattern' || !this.isPackage(init)) return;
    for (const part of id.properties) {
      if (part.type === 'Property' && part.value.type === 'Identifier')
        this.imports.set(source.variableOf(part.value), nameOfKey(part.key, part.computed));
    }
  }
}
