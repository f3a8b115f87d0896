/** Adds probes to a model's code, so that each branch says when it is taken. */
import type * as Acorn from 'acorn';
import { isFunction, prefix, walker, type Insertions, type Source } from '../kernel/code/source';
import { Branches, type Probe } from '../semantics/probes';
import type { Bundle } from './bundle';

export const branchesName = `${prefix}branches`;

const propertyHooks: readonly unknown[] = ['always', 'whenSettled', 'afterStep', 'owed'];

export function addProbes({ tree }: Source, insertions: Insertions, bundle: Bundle): Branches {
  const list: Probe[] = [];
  const constants = new Set<number>();
  const entries = new Map<Acorn.Node, number>();

  /** Undefined for the bundler's own code, and for what runs once as the file loads. */
  const probeAt = (
    node: Acorn.Node,
    ancestors: readonly Acorn.Node[],
    ...messages: (string | null)[]
  ): number | undefined => {
    const { line, column } = node.loc!.start;
    const place = bundle.originOf(line, column);
    const home = ancestors.findLast(isFunction);
    if (home === undefined || place === undefined) return undefined;
    const isExport = (each: Acorn.Node): boolean =>
      each.type === 'CallExpression' &&
      ((each as Acorn.CallExpression).callee as Acorn.Identifier).name === '__export';
    if (ancestors.some(isExport)) return undefined;
    const inProperty = ancestors.some(
      (each) =>
        each.type === 'Property' &&
        propertyHooks.includes(((each as Acorn.Property).key as Acorn.Identifier).name),
    );
    if (!entries.has(home)) entries.set(home, list.push(null!) - 1);
    const within = entries.get(home)!;
    const probe = (never: string | null): Probe => ({
      ...place,
      never: never ?? '',
      within,
      listed: never !== null && !inProperty,
    });
    if (node !== home) return list.push(...messages.map(probe)) - messages.length;
    list[within] = probe(messages[0]);
    return within;
  };

  const condition = (test: Acorn.Node, ancestors: Acorn.Node[], ...messages: (string | null)[]): void => {
    const probe = probeAt(test, ancestors, ...messages);
    if (probe !== undefined) insertions.wrap(test, `${branchesName}.test(${probe},(`, '))');
  };
  const either = (
    { test }: Acorn.IfStatement | Acorn.ConditionalExpression,
    _: unknown,
    ancestors: Acorn.Node[],
  ): void => condition(test, ancestors, 'this condition is never true', 'this condition is never false');
  /** `insert` is given the call that records a hit. */
  const hit = (
    node: Acorn.Node,
    ancestors: Acorn.Node[],
    never: string,
    insert: (call: string) => void,
  ): void => {
    const probe = probeAt(node, ancestors, never);
    if (probe !== undefined) insert(`${branchesName}.hit(${probe})`);
  };
  const loop = (node: Acorn.Node & { body: Acorn.Node }, _: unknown, ancestors: Acorn.Node[]): void =>
    hit(node, ancestors, 'this loop never turns', (call) => insertions.wrap(node.body, `{${call};`, '}'));

  walker().ancestor(tree, {
    WhileStatement: loop,
    DoWhileStatement: loop,
    ForStatement: loop,
    ForOfStatement: loop,
    IfStatement: either,
    ConditionalExpression: either,
    LogicalExpression({ left, operator }, _, ancestors) {
      const never = `what follows ${operator} is never evaluated`;
      if (operator !== '??')
        condition(left, ancestors, operator === '&&' ? never : null, operator === '||' ? never : null);
    },
    SwitchCase(node, _, ancestors) {
      const [first] = node.consequent;
      if (first !== undefined)
        hit(node, ancestors, 'this case is never taken', (call) => insertions.wrap(first, `${call};`));
    },
    Function(node, _, ancestors) {
      const { body } = node;
      hit(node, ancestors, 'this function never runs', (call) => {
        if (body.type === 'BlockStatement') insertions.prepend(body, `${call};`);
        else insertions.wrap(body, `(${call},`, ')');
      });
    },
    Literal({ value }) {
      if (typeof value === 'number')
        for (const near of [value - 1, value, value + 1, -value])
          if ((near | 0) === near) constants.add(near | 0);
    },
  });

  const filler: Probe = { file: '', line: 0, never: '', within: 0, listed: false };
  return new Branches(
    list.map((probe) => probe ?? filler),
    [...constants],
  );
}
