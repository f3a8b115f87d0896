/** JavaScript text with its syntax tree and its scopes, and the means to insert code into it. */
import { createRequire } from 'node:module';
import type * as Acorn from 'acorn';
import type * as Walk from 'acorn-walk';
import type * as Scopes from 'eslint-scope';

/** The libraries are loaded on first use, since most runs have no model file. */
const load = createRequire(__filename);
export const walker = (): typeof Walk => load('acorn-walk') as typeof Walk;

export type Node = Acorn.AnyNode;
export type Variable = Scopes.Variable;
export type Reference = Scopes.Reference;
export type Scope = Scopes.Scope;

export interface Range {
  readonly start: number;
  readonly end: number;
}

/** Every name that we add to a model's code starts with this, so that it hides none of the model's own. */
export const prefix = '$exitspec$';

export const isFunction = (node: Acorn.Node): node is Acorn.Function => node.type.includes('Function');
export const contains = (outer: Range, inner: Range): boolean =>
  outer.start <= inner.start && inner.end <= outer.end;

/** Whether this is a call that we have added to the model's code, such as one that records coverage. */
export function isInserted(node: Node): boolean {
  if (node.type === 'ExpressionStatement') return isInserted(node.expression);
  if (node.type === 'LogicalExpression') return isInserted(node.left);
  if (node.type === 'CallExpression') return isInserted(node.callee);
  if (node.type === 'MemberExpression') return isInserted(node.object);
  return node.type === 'Identifier' && node.name.startsWith(prefix);
}

/** eslint-scope describes acorn's nodes with types of its own. */
export const asNode = (node: object): Node => node as Node;

/** The name of a property, if the text alone gives it. */
export function nameOfKey(key: Node, computed: boolean): string | undefined {
  if (key.type === 'Literal') return String(key.value);
  if (key.type === 'PrivateIdentifier') return `#${key.name}`;
  return key.type === 'Identifier' && !computed ? key.name : undefined;
}

export const parse = (text: string): Acorn.Program =>
  (load('acorn') as typeof Acorn).parse(text, { ecmaVersion: 'latest', locations: true, ranges: true });

/** Code that is outside the subset which we can run faithfully. */
export class Unsupported extends Error {
  readonly line: number;

  constructor(node: Acorn.Node, message: string) {
    super(message);
    this.line = node.loc!.start.line;
  }
}

export class Source {
  readonly tree: Acorn.Program;
  readonly scopes: readonly Scope[];
  readonly references: readonly Reference[];
  private readonly manager: Scopes.ScopeManager;
  private readonly variables = new Map<object, Variable>();

  constructor(readonly text: string) {
    this.tree = parse(text);
    this.manager = (load('eslint-scope') as typeof Scopes).analyze(this.tree as never, {
      ecmaVersion: 2024,
      sourceType: 'commonjs',
      impliedStrict: true,
      ignoreEval: true,
    });
    this.scopes = this.manager.scopes;
    this.references = this.scopes.flatMap(({ references }) => references);
    for (const variable of this.scopes.flatMap(({ variables }) => variables)) {
      for (const name of variable.identifiers) this.variables.set(name, variable);
      for (const { identifier } of variable.references) this.variables.set(identifier, variable);
    }
  }

  /** Undefined for a global, and for a node that is not a name. */
  variableOf(name: Acorn.Node): Variable | undefined {
    return this.variables.get(name);
  }

  declaredBy(node: Acorn.Node): Variable[] {
    return this.manager.getDeclaredVariables(node as never);
  }

  /** The function that a name always stands for, if its declaration says so. */
  functionOf(name: Acorn.Node): Acorn.Function | undefined {
    const variable = this.variableOf(name);
    if (variable?.defs.length !== 1 || !isNeverReassigned(variable)) return undefined;
    const [{ type, node }] = variable.defs;
    const declaration = asNode(node);
    if (type === 'FunctionName') return declaration as Acorn.Function;
    if (declaration.type !== 'VariableDeclarator' || declaration.id.type !== 'Identifier') return undefined;
    return declaration.init && isFunction(declaration.init) ? declaration.init : undefined;
  }
}

export const isNeverReassigned = ({ defs, references }: Variable): boolean =>
  defs.length === 1 && references.every((reference) => reference.init || !reference.isWrite());

/** Whether the reference is in a function nested inside the one that declares the variable. */
export const isFromClosure = ({ from, resolved }: Reference): boolean =>
  from.variableScope !== resolved?.scope.variableScope;

/** Text to put around parts of the code. None has a line break, so the source map's lines still hold. */
export class Insertions {
  private readonly wraps: (Range & { before: string; after: string })[] = [];

  /** Of two wraps around the same range, the later is the outer. */
  wrap({ start, end }: Range, before: string, after = ''): void {
    this.wraps.push({ start, end, before, after });
  }

  /** Adds statements at the start of a block. */
  prepend({ start, end }: Range, statements: string): void {
    this.wrap({ start: start + 1, end: end - 1 }, statements);
  }

  applyTo(text: string): string {
    const outerFirst = this.wraps.toReversed().sort((a, b) => a.start - b.start || b.end - a.end);
    const open: typeof this.wraps = [];
    let result = '';
    let copied = 0;
    const insert = (at: number, insertion: string): void => {
      result += text.slice(copied, at) + insertion;
      copied = at;
    };
    const closeUpTo = (at: number): void => {
      while (open.length > 0 && open.at(-1)!.end <= at) {
        const { end, after } = open.pop()!;
        insert(end, after);
      }
    };
    for (const wrap of outerFirst) {
      closeUpTo(wrap.start);
      insert(wrap.start, wrap.before);
      open.push(wrap);
    }
    closeUpTo(text.length);
    return result + text.slice(copied);
  }
}
