/** Says whether a variant allows a trace. */
import type { Line, Trace } from '../../traces/trace';
import type { ClauseId } from '../../spec/clauses';
import { NoVerdictError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';
import { blame } from './blame';
import { failuresIn } from './failure';
import { hasRun, alongTrace, withSymmetry } from './follow';
import { standardEffort } from './limits';
import type { RunOptions } from './options';
import { agrees, Run } from './run';

export interface Forbidden {
  verdict: 'forbidden';
  /** The number of the first forbidden line. */
  line: number;
  /** Its index in `trace.lines`. */
  index: number;
  clause: ClauseId;
  /** What the line could have shown: one result for each of its actions. Empty if it cannot happen at all. */
  allowed: string[][];
  reason: string;
}

export type Judgement = { verdict: 'allowed' } | Forbidden;

/**
 * The limits of the first, exact attempt, which few traces reach. If one does, cheap searches of a single order of
 * steps come next, since one agreeing run is enough to allow a trace. The full search comes last.
 */
const beforeShortCuts = { states: 20_000, shareOfWork: 1 / 8 };

export function isAllowed(trace: Trace, variant: Variant, options: RunOptions = {}): boolean {
  const { mostStates, mostWork } = { ...standardEffort, ...options };
  /** Searches with a share of the work limit. Gives undefined if the search reaches a limit. */
  const briefly = (shortCut: RunOptions): boolean | undefined =>
    withinEffort(() =>
      hasRun(trace, variant, { ...options, mostWork: mostWork * beforeShortCuts.shareOfWork, ...shortCut }),
    );
  return (
    briefly({ mostStates: Math.min(beforeShortCuts.states, mostStates) }) ??
    (briefly({ oneOrder: true, width: 2 }) || briefly({ oneOrder: true }) || hasRun(trace, variant, options))
  );
}

/** Gives the result of `work`, or undefined if the oracle reaches one of its limits. */
export function withinEffort<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch (error) {
    if (error instanceof NoVerdictError) return undefined;
    throw error;
  }
}

export function judge(trace: Trace, variant: Variant, options: RunOptions = {}): Judgement {
  // Blame needs a record of every step, so it follows the trace a second time, off the hot path.
  return isAllowed(trace, variant, options) ? { verdict: 'allowed' } : blame(trace, variant, options)!;
}

/** For each line up to the first that is forbidden, what it may show, given the arrows before it. */
export function allowedResults(
  trace: Trace,
  variant: Variant,
  options: RunOptions = {},
): { line: Line; allowed: string[][] }[] {
  return alongTrace(trace, variant, { ...withSymmetry, ...options }, (start) => {
    const lines: { line: Line; allowed: string[][] }[] = [];
    let run = start;
    for (const line of trace.lines) {
      const outcomes = run.outcomesOfNextLine();
      const agreeing = outcomes.filter(({ allowed: [results] }) => agrees(line.actions, results));
      // Leave out results that only a failed kernel would give, unless the trace itself shows them.
      const shown = outcomes.filter(
        (each) => agreeing.includes(each) || failuresIn(each).includes(undefined),
      );
      lines.push({ line, allowed: shown.map(({ allowed: [results] }) => [...results]).sort() });
      if (agreeing.length === 0) break;
      run = Run.join(agreeing);
    }
    return lines;
  });
}

/** The clauses that can fire while the trace runs, up to its first forbidden line. */
export function clausesFired(trace: Trace, variant: Variant): Set<ClauseId> {
  const fired = new Set<ClauseId>();
  hasRun(trace, variant, { onClause: (clause, _subject, acted) => void (acted && fired.add(clause)) });
  return fired;
}
