/** Follows every outcome of every line, and writes the main process's side of a test with as few branches as it can. */
import { wordsOf } from '../../language/format';
import type { Line, Trace } from '../../language/trace';
import type { State } from '../../model/oracle/oracle';
import { NoVerdictError } from '../../spec/errors';
import { withResults, type Checks } from './checks';
import { anyOf } from './settling';
import { indented, quoted } from './text';

const mostBranches = 500;

/** The states that the results so far leave possible. */
interface Branch {
  readonly states: readonly State[];
  /** One way to get here. */
  readonly past: readonly Line[];
  statements: readonly string[];
  readonly next: Map<string, Branch>;
  /** Branches of one line that do the same from here on share a path. */
  path: number;
}

const branchOf = (states: readonly State[], past: readonly Line[]): Branch => ({
  states,
  past,
  statements: [],
  next: new Map(),
  path: 0,
});

function explore(trace: Trace, checks: Checks): Branch[][] {
  const levels = [[branchOf(checks.initial, [])]];
  for (const [position, line] of trace.lines.entries()) {
    const level = new Map<string, Branch>();
    for (const branch of levels[position]) {
      const { statements, outcomes } = checks.at(position, branch.states, branch.past);
      branch.statements = statements;
      for (const { seen, results } of outcomes) {
        const alike = outcomes.filter((outcome) => outcome.seen === seen);
        const states = [...new Set(alike.flatMap((outcome) => outcome.states))].sort();
        const key = JSON.stringify(states);
        if (!level.has(key)) level.set(key, branchOf(states, [...branch.past, withResults(line, results)]));
        branch.next.set(seen, level.get(key)!);
      }
    }
    if (level.size > mostBranches) {
      const tooMany = new NoVerdictError(
        `a C test would need more than ${mostBranches} branches here, which is the limit`,
      );
      throw Object.assign(tooMany, { line: line.number });
    }
    levels.push([...level.values()]);
  }
  return levels;
}

function numberPaths(levels: readonly Branch[][]): void {
  for (const level of levels.toReversed()) {
    const paths = new Map<string, number>();
    for (const branch of level) {
      const key = JSON.stringify([
        branch.statements,
        [...branch.next].map(([seen, { path }]) => [seen, path]).sort(),
      ]);
      if (!paths.has(key)) paths.set(key, paths.size);
      branch.path = paths.get(key)!;
    }
  }
}

const pathsOf = (level: readonly Branch[]): Branch[] => [
  ...new Map(level.map((each) => [each.path, each])).values(),
];

function moveOn({ next, path }: Branch, hasRivals: boolean): string[] {
  const paths = [...new Set([...next.values()].map((branch) => branch.path))];
  if (paths.length === 0 || (hasRivals && paths.length === 1 && paths[0] === path)) return [];
  const leadingTo = (target: number): string[] =>
    [...next.keys()].filter((seen) => next.get(seen)!.path === target);
  const choices = paths.slice(0, -1).map((target) => `saw(${anyOf(leadingTo(target))}) ? ${target} : `);
  return [`path = ${choices.join('')}${paths.at(-1)};`];
}

function lineCode(here: readonly Branch[], splits: boolean): string[] {
  const bodies = new Map<string, number[]>();
  for (const branch of here) {
    const body = [...branch.statements, ...(splits ? moveOn(branch, here.length > 1) : [])].join('\n');
    bodies.set(body, [...(bodies.get(body) ?? []), branch.path]);
  }
  const linesOf = (body: string): string[] => body.split('\n').filter(Boolean);
  if (bodies.size === 1) return linesOf([...bodies.keys()][0]);
  const code = [...bodies].flatMap(([body, paths], at) => {
    const test = `if (${paths.map((path) => `path == ${path}`).join(' || ')}) {`;
    return [
      at === 0 ? test : at < bodies.size - 1 ? `} else ${test}` : '} else {',
      ...indented(linesOf(body)),
    ];
  });
  return [...code, '}'];
}

export function testFunction(trace: Trace, checks: Checks): string {
  const explored = explore(trace, checks);
  numberPaths(explored);
  const levels = explored.map(pathsOf);
  const steps = trace.lines.flatMap(({ actions, number }, position) => {
    if (levels[position].length === 0) return [];
    const text = actions.map((action) => wordsOf(action).join(' ')).join(' || ');
    return [
      '',
      `line(${number}, ${quoted(text)});`,
      ...lineCode(levels[position], levels[position + 1].length > 1),
    ];
  });
  const branches = levels.some((level) => level.length > 1);
  const body = branches
    ? ['int path; /* where several results are allowed, what follows depends on the one seen */', ...steps]
    : steps.slice(1);
  return ['static void test(void) {', ...indented(body), '}'].join('\n');
}
