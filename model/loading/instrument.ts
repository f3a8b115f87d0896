/** Rewrites a model's code, so that an endless loop throws instead of hanging, and each branch says when it is taken. */
import { createRequire, SourceMap } from 'node:module';
import type * as Acorn from 'acorn';
import type * as Walk from 'acorn-walk';
import { Branches, type Probe } from '../semantics/probes';

/** These are loaded on first use, since most runs have no model file. */
const load = createRequire(__filename);

const propertyHooks: readonly unknown[] = ['always', 'whenSettled', 'afterStep', 'owed'];
const isFunction = ({ type }: Acorn.Node): boolean => type.includes('Function');

/** The code calls `$turn()`, `$hit(probe)` and `$test(probe, condition)`. `fileOf` names a source of the map for the user.
 * No line is added, and `placeOf` gives the `FILE:LINE` of each. */
export function instrument(
  code: string,
  map: string,
  fileOf: (source: string) => string,
): { code: string; branches: Branches; placeOf: (line: number) => string } {
  const tree = (load('acorn') as typeof Acorn).parse(code, { ecmaVersion: 'latest', locations: true });
  const sources = new SourceMap(JSON.parse(map));
  const list: Probe[] = [];
  const constants = new Set<number>();
  const entries = new Map<Acorn.Node, number>();
  const edits: { at: number; text: string; order: number }[] = [];

  /** An outer node opens first and closes last. The walk meets it later. */
  const wrap = ({ start, end }: { start: number; end: number }, before: string, after: string): void => {
    const order = edits.length + 1;
    edits.push(
      { at: start, text: before, order: Number.MAX_SAFE_INTEGER - order },
      { at: end, text: after, order },
    );
  };

  /** Undefined for the bundler's own code, and for what runs once as the file loads. */
  const probeAt = (
    node: Acorn.Node,
    ancestors: readonly Acorn.Node[],
    ...nevers: (string | null)[]
  ): number | undefined => {
    const { line, column } = node.loc!.start;
    const place = sources.findEntry(line - 1, column);
    const home = ancestors.findLast(isFunction);
    if (home === undefined || !('originalSource' in place) || place.generatedLine !== line - 1)
      return undefined;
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
      file: fileOf(place.originalSource),
      line: place.originalLine + 1,
      never: never ?? '',
      within,
      listed: never !== null && !inProperty,
    });
    if (node !== home) return list.push(...nevers.map(probe)) - nevers.length;
    list[within] = probe(nevers[0]);
    return within;
  };

  const condition = (test: Acorn.Node, ancestors: Acorn.Node[], ...nevers: (string | null)[]): void => {
    const probe = probeAt(test, ancestors, ...nevers);
    if (probe !== undefined) wrap(test, `$test(${probe},(`, '))');
  };
  const either = (
    { test }: Acorn.IfStatement | Acorn.ConditionalExpression,
    _: unknown,
    ancestors: Acorn.Node[],
  ): void => condition(test, ancestors, 'this condition is never true', 'this condition is never false');
  const hit = (node: Acorn.Node, ancestors: Acorn.Node[], never: string): string => {
    const probe = probeAt(node, ancestors, never);
    return probe === undefined ? 'void 0' : `$hit(${probe})`;
  };
  const loop = (node: Acorn.Node & { body: Acorn.Node }, _: unknown, ancestors: Acorn.Node[]): void =>
    wrap(node.body, `{$turn();${hit(node, ancestors, 'this loop never turns')};`, '}');

  (load('acorn-walk') as typeof Walk).ancestor(tree, {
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
      if (first !== undefined) wrap(first, `${hit(node, ancestors, 'this case is never taken')};`, '');
    },
    Function(node, _, ancestors) {
      const { body } = node;
      const entry = hit(node, ancestors, 'this function never runs');
      if (body.type === 'BlockStatement') edits.push({ at: body.start + 1, text: `${entry};`, order: 0 });
      else wrap(body, `(${entry},`, ')');
    },
    Literal({ value }) {
      if (typeof value === 'number')
        for (const near of [value - 1, value, value + 1, -value])
          if ((near | 0) === near) constants.add(near | 0);
    },
  });

  edits.sort((one, other) => one.at - other.at || one.order - other.order);
  const parts = edits.map(({ at, text }, index) => code.slice(edits[index - 1]?.at ?? 0, at) + text);
  const filler: Probe = { file: '', line: 0, never: '', within: 0, listed: false };
  const lines = code.split('\n');
  return {
    placeOf(line) {
      const place = sources.findEntry(line - 1, Math.max(0, (lines[line - 1] ?? '').search(/\S/)));
      return 'originalSource' in place
        ? `${fileOf(place.originalSource)}:${place.originalLine + 1}`
        : 'the kernel';
    },
    code: parts.join('') + code.slice(edits.at(-1)?.at ?? 0),
    branches: new Branches(
      list.map((probe) => probe ?? filler),
      [...constants],
    ),
  };
}
