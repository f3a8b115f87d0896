/** Adds to a model's code the calls by which `Constants` finds what the file builds, and refuses later changes to it. */
import type * as Acorn from 'acorn';
import {
  asNode,
  contains,
  isFromClosure,
  isFunction,
  nameOfKey,
  prefix,
  Unsupported,
  walker,
  type Insertions,
  type Node,
  type Scope,
  type Source,
  type Variable,
} from '../kernel/code/source';
import { mutators } from './constants';

export const constantsName = `${prefix}constants`;

/** Functions of `Object` and `Reflect` that change their first argument, and those that show whether it is frozen. */
const writers = ['assign', 'defineProperty', 'defineProperties', 'setPrototypeOf', 'set', 'deleteProperty'];
const inspectors = [
  'isFrozen',
  'isSealed',
  'isExtensible',
  'getOwnPropertyDescriptor',
  'getOwnPropertyDescriptors',
];

const lineOf = ({ loc }: Acorn.Node): number => loc!.start.line;

/** The variables and properties that an assignment to this pattern writes. */
function targetsOf(pattern: Node | null): Node[] {
  switch (pattern?.type) {
    case 'Identifier':
    case 'MemberExpression':
      return [pattern];
    case 'ObjectPattern':
      return pattern.properties.flatMap((part) => targetsOf(part.type === 'Property' ? part.value : part));
    case 'ArrayPattern':
      return pattern.elements.flatMap(targetsOf);
    case 'AssignmentPattern':
      return targetsOf(pattern.left);
    case 'RestElement':
      return targetsOf(pattern.argument);
    case 'ChainExpression':
      return targetsOf(pattern.expression);
    default:
      return [];
  }
}

/** A call around a part of an optional chain would keep the chain from ending early. */
function isInChain(node: Node): boolean {
  if (node.type === 'MemberExpression') return node.optional || isInChain(node.object);
  return node.type === 'CallExpression' && (node.optional || isInChain(node.callee));
}

export function guardConstants(source: Source, insertions: Insertions): void {
  const isTopLevel = ({ block }: Scope): boolean => block.type === 'Program';
  /** For each function whose variables are assigned by closures: a variable that says whether it ran while building. */
  const flags = new Map<Scope, string>();

  function checkObject(node: Node, check: string, key?: string): void {
    if (node.type === 'Super' || node.type === 'SpreadElement' || isInChain(node)) return;
    const text = source.text.slice(node.start, node.end);
    const shown = JSON.stringify(/^.{1,40}$/.test(text) ? `"${text}"` : 'an object');
    insertions.wrap(
      node,
      `${constantsName}.${check}((`,
      `),${shown},${lineOf(node)},${JSON.stringify(key)})`,
    );
  }

  /** Guards the properties that a pattern writes, and gives the checks for its variables. */
  function checksFor(pattern: Node): string[] {
    return targetsOf(pattern).flatMap((target) => {
      if (target.type === 'MemberExpression')
        checkObject(target.object, 'checkWrite', nameOfKey(target.property, target.computed));
      if (target.type !== 'Identifier') return [];
      const variable = source.variableOf(target);
      const reference = variable?.references.find(({ identifier }) => asNode(identifier) === target);
      if (reference !== undefined && !isFromClosure(reference)) return [];
      const home = variable?.scope.variableScope;
      let wasBuilt = 'true';
      if (home !== undefined && !isTopLevel(home)) {
        const { body } = asNode(home.block) as Acorn.Function;
        if (!isFunction(asNode(home.block)) || !contains(body, target))
          throw new Unsupported(target, `a closure in this place cannot assign "${target.name}"`);
        if (!flags.has(home)) flags.set(home, `${prefix}built${flags.size}`);
        wasBuilt = flags.get(home)!;
      }
      return [`${constantsName}.checkVariable(${wasBuilt},"${target.name}",${lineOf(target)})`];
    });
  }

  function guardExpression(node: Node, pattern: Node): void {
    for (const check of checksFor(pattern)) insertions.wrap(node, `(${check},`, ')');
  }

  function guardLoop({ left, body }: Acorn.ForOfStatement | Acorn.ForInStatement): void {
    for (const check of checksFor(left)) insertions.wrap(body, `{${check};`, '}');
  }

  walker().simple(source.tree, {
    AssignmentExpression: (node) => guardExpression(node, node.left),
    UpdateExpression: (node) => guardExpression(node, node.argument),
    UnaryExpression: (node) => void (node.operator === 'delete' && guardExpression(node, node.argument)),
    ForOfStatement: guardLoop,
    ForInStatement: guardLoop,
    CallExpression({ callee, arguments: [first] }) {
      if (callee.type === 'Identifier' && callee.name === 'eval')
        throw new Unsupported(callee, 'a model cannot use eval, since its code could not be checked');
      if (callee.type !== 'MemberExpression') return;
      const { object } = callee;
      const name = nameOfKey(callee.property, callee.computed)!;
      const isReflection = object.type === 'Identifier' && ['Object', 'Reflect'].includes(object.name);
      if (!isReflection && mutators.includes(name)) checkObject(object, 'checkMethod', name);
      if (!isReflection || first === undefined) return;
      if (writers.includes(name)) checkObject(first, 'checkWrite');
      if (inspectors.includes(name)) checkObject(first, 'checkReflection');
    },
    ClassBody(node) {
      // Nothing outside a class can read its private fields, so it is given one more, which adds them as roots.
      for (const isStatic of [true, false]) {
        const fields = node.body.flatMap((each) =>
          each.type === 'PropertyDefinition' &&
          each.static === isStatic &&
          each.key.type === 'PrivateIdentifier'
            ? `this.#${each.key.name}`
            : [],
        );
        const name = isStatic ? `static #${prefix}statics` : `#${prefix}fields`;
        if (fields.length > 0) insertions.prepend(node, `${name}=${addRoots(fields)};`);
      }
    },
  });

  for (const scope of source.scopes) {
    const roots = scope.variables.filter(
      ({ defs, references }) => defs.length > 0 && (isTopLevel(scope) || references.some(isFromClosure)),
    );
    addRootsOf(asNode(scope.block), roots, flags.get(scope), insertions);
  }
}

const addRoots = (names: readonly string[]): string =>
  `${constantsName}.isBuilding&&${constantsName}.addRoots(${names.map((name) => `()=>${name}`)})`;

/** Makes the start of a scope add these variables as roots, and declare its flag if it has one. */
function addRootsOf(
  node: Node,
  roots: readonly Variable[],
  flag: string | undefined,
  insertions: Insertions,
): void {
  if (roots.length === 0 && flag === undefined) return;
  const add = addRoots(roots.map(({ name }) => name));
  const isBuilding = `${constantsName}.isBuilding`;
  switch (node.type) {
    case 'Program':
      return insertions.wrap(node, `${add};`);
    case 'BlockStatement':
      return insertions.prepend(node, `${add};`);
    case 'CatchClause':
      return insertions.prepend(node.body, `${add};`);
    case 'ForStatement':
    case 'ForInStatement':
    case 'ForOfStatement':
      return insertions.wrap(node.body, `{${add};`, '}');
    case 'SwitchStatement':
      for (const { name, identifiers } of roots) {
        const home = node.cases.find((each) => contains(each, asNode(identifiers[0])))!;
        insertions.wrap(home.consequent[0], `${addRoots([name])};`);
      }
      return;
  }
  if (!isFunction(node)) return;
  if (!node.expression) insertions.prepend(node.body, `${flag ? `const ${flag}=${isBuilding};` : ''}${add};`);
  else if (flag) insertions.wrap(node.body, `((${flag})=>(${add},`, `))(${isBuilding})`);
  else insertions.wrap(node.body, `(${add},`, ')');
}
