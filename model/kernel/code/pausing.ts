/** Finds the calls in a bundle at which a thread may pause, and the functions that have one. */
import { createRequire } from 'node:module';
import type * as Acorn from 'acorn';
import type * as Walk from 'acorn-walk';

const load = createRequire(__filename);
export const walker = (): typeof Walk => load('acorn-walk') as typeof Walk;

export function parse(code: string): Acorn.Program {
  return (load('acorn') as typeof Acorn).parse(code, { ecmaVersion: 'latest', locations: true });
}

const primitives = ['acquire', 'release', 'sleep', 'wakeup', 'wakeThread', 'until', 'preempt'];

export const isFunction = (node: Acorn.Node): node is Acorn.Function => node.type.includes('Function');

/** The bundler writes an imported function as `(0, module.name)`. */
function plain(callee: Acorn.AnyNode): Acorn.AnyNode {
  return callee.type === 'SequenceExpression' ? callee.expressions.at(-1)! : callee;
}

function keyOf(key: Acorn.AnyNode, computed: boolean): string | undefined {
  if (key.type === 'Literal') return `.${key.value}`;
  return key.type === 'Identifier' && !computed ? `.${key.name}` : undefined;
}

/** A variable's name, or a property's after a dot. */
function nameOf(expression: Acorn.AnyNode): string | undefined {
  const node = plain(expression);
  if (node.type === 'Identifier') return node.name;
  if (node.type === 'Property') return keyOf(node.key, node.computed);
  return node.type === 'MemberExpression' ? keyOf(node.property, node.computed) : undefined;
}

export class Pausing {
  readonly calls = new Set<Acorn.CallExpression>();
  readonly functions = new Set<Acorn.Function>();
  /** What each name is given as its value, anywhere. */
  private readonly bindings: [name: string, value: Acorn.AnyNode][] = [];
  /** For each name that stands for the package, and each that stands for one of its functions. */
  private readonly packages = new Set<string>();
  private readonly imports = new Map<string, string>();

  constructor(tree: Acorn.Program) {
    const calls: [Acorn.CallExpression, Acorn.Function][] = [];
    const bind = (name: string | undefined, value?: Acorn.AnyNode | null): unknown =>
      name !== undefined && value && this.bindings.push([name, value]);
    walker().ancestor(tree, {
      CallExpression(node, _, ancestors) {
        const home = ancestors.findLast(isFunction);
        if (home !== undefined) calls.push([node, home as Acorn.Function]);
      },
      Function: (node) => void bind(node.id?.name, node as Acorn.AnyNode),
      VariableDeclarator: (node) => {
        bind(nameOf(node.id), node.init);
        this.noteImport(node);
        // In `const { exit: leave } = kernel.calls`, a property is the value.
        for (const part of node.id.type === 'ObjectPattern' ? node.id.properties : []) {
          if (part.type === 'Property') bind(nameOf(part.value), part);
        }
      },
      AssignmentExpression: ({ left, right }) => void bind(nameOf(left), right),
      Property: ({ key, computed, value }) => void bind(keyOf(key, computed), value),
      MethodDefinition: ({ key, computed, value }) => void bind(keyOf(key, computed), value),
    });
    const names = new Set<string | undefined>();
    const pauses = (node: Acorn.AnyNode): boolean =>
      primitives.includes(this.importedAs(node)!) ||
      this.functions.has(node as Acorn.Function) ||
      names.has(nameOf(node));
    for (let before = -1; before < (before = names.size + this.calls.size);) {
      for (const [name, value] of this.bindings) if (pauses(value)) names.add(name);
      for (const [call, home] of calls.filter(([{ callee }]) => pauses(callee))) {
        this.calls.add(call);
        this.functions.add(home);
      }
    }
  }

  /** The export of the package that this expression stands for. */
  importedAs(expression: Acorn.AnyNode): string | undefined {
    const node = plain(expression);
    if (node.type === 'Identifier') return this.imports.get(node.name);
    const isOurs = node.type === 'MemberExpression' && this.packages.has(nameOf(node.object)!);
    return isOurs ? nameOf(node)?.slice(1) : undefined;
  }

  /** For messages. */
  nameOfFunction(node: Acorn.Function): string {
    return this.bindings.find(([, value]) => value === node)?.[0].replace('.', '') ?? 'this function';
  }

  private noteImport({ id, init }: Acorn.VariableDeclarator): void {
    if (!init) return;
    const isPackage = (node: Acorn.AnyNode): boolean =>
      node.type === 'CallExpression'
        ? node.arguments.some((each) =>
            each.type === 'Literal' ? each.value === 'exitspec' : isPackage(each),
          )
        : node.type === 'Identifier' && this.packages.has(node.name);
    if (id.type === 'Identifier') {
      if (isPackage(init)) this.packages.add(id.name);
      else if (this.importedAs(init) !== undefined) this.imports.set(id.name, this.importedAs(init)!);
    }
    if (id.type !== 'ObjectPattern' || !isPackage(init)) return;
    for (const part of id.properties) {
      if (part.type === 'Property' && part.value.type === 'Identifier')
        this.imports.set(part.value.name, keyOf(part.key, part.computed)?.slice(1) ?? '');
    }
  }
}
