/** Follows every outcome of every line, and writes a test's rows with as few branches as it can. */
import { wordsOf } from '../../../traces/format';
import type { Line, Trace } from '../../../traces/trace';
import { Run } from '../../../model/oracle/run';
import { NoVerdictError } from '../../../spec/errors';
import { clauseMacro } from './blame';
import { anyOf, withResults, type Check, type Checks } from './checks';
import { indented, quoted } from './text';

const mostBranches = 500;

/** The states that the results so far leave possible. */
interface Branch {
  readonly run: Run;
  /** One way to get here. It is dropped once the branch has been followed. */
  past: readonly Line[];
  expectation: string;
  readonly next: Map<string, Branch>;
  /** Branches of one line that do the same from here on share a path. */
  path: number;
}

const branchOf = (run: Run, past: readonly Line[]): Branch => ({
  run,
  past,
  expectation: '',
  next: new Map(),
  path: 0,
});

/** A test cannot tell apart the outcomes that its runtime writes in the same way. */
function bySeen(outcomes: Check['outcomes']): Map<string, Check['outcomes']> {
  const groups = new Map<string, Check['outcomes']>();
  for (const outcome of outcomes) groups.set(outcome.seen, [...(groups.get(outcome.seen) ?? []), outcome]);
  return groups;
}

function explore(trace: Trace, checks: Checks): Branch[][] {
  const levels = [[branchOf(checks.start, [])]];
  for (const [position, line] of trace.lines.entries()) {
    const level = new Map<string, Branch>();
    for (const branch of levels[position]) {
      const { expectation, outcomes } = checks.at(branch.run, branch.past);
      branch.expectation = expectation;
      for (const [seen, alike] of bySeen(outcomes)) {
        const [{ results }] = alike;
        const run = Run.join(alike.map((outcome) => outcome.run));
        const states = run.states.toSorted();
        const key = JSON.stringify(states);
        if (!level.has(key))
          level.set(key, branchOf(run.withStates(states), [...branch.past, withResults(line, results)]));
        branch.next.set(seen, level.get(key)!);
      }
      branch.past = [];
      if (level.size > mostBranches) {
        const tooMany = new NoVerdictError(
          `a C test would need more than ${mostBranches} branches here, which is the limit`,
        );
        throw Object.assign(tooMany, { line: line.number });
      }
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
        branch.expectation,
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

function rowsOf({ expectation, next }: Branch): string {
  const paths = [...new Set([...next.values()].map(({ path }) => path))].filter((path) => path > 0);
  const leadingTo = (path: number): string[] =>
    [...next.keys()].filter((seen) => next.get(seen)!.path === path);
  return [expectation, ...paths.map((path) => `THEN(${anyOf(leadingTo(path))}, ${path})`)].join(' ');
}

function expectations(here: readonly Branch[]): string[] {
  const paths = new Map<string, string[]>();
  for (const branch of here)
    paths.set(rowsOf(branch), [...(paths.get(rowsOf(branch)) ?? []), `ON_PATH(${branch.path})`]);
  return [...paths].map(([rows, conditions]) =>
    paths.size === 1 ? rows : `${conditions.join(' ')} ${rows}`,
  );
}

/** Each line that can be reached, with what it may show. */
export function testRows(trace: Trace, checks: Checks): string[] {
  const explored = explore(trace, checks);
  numberPaths(explored);
  const blameRows = new Map<number, string[]>();
  for (const { line, pattern, clause } of checks.blame.others.values())
    blameRows.set(line, [
      ...(blameRows.get(line) ?? []),
      `BLAME(${quoted(pattern)}, ${clauseMacro(clause)})`,
    ]);
  return trace.lines.flatMap(({ actions, number }, position) => {
    const here = pathsOf(explored[position]);
    if (here.length === 0) return [];
    const text = actions.map((action) => wordsOf(action).join(' ')).join(' || ');
    const others = blameRows.get(number!) ?? [];
    return [`LINE(${number}, ${quoted(text)})`, ...indented([...expectations(here), ...others])];
  });
}
