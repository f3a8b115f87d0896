/** Says whether a variant allows a trace. */
import type { Line, Trace } from '../../traces/trace';
import type { ClauseId } from '../../spec/clauses';
import { NoVerdictError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';
import { blame } from './blame';
import { oracleLimits } from './name-table';
import { withEnoughSlots, type Reading } from './reading';

export interface Forbidden {
  verdict: 'forbidden';
  /** The number of the first line that cannot be. */
  line: number;
  /** Its index in `trace.lines`. */
  index: number;
  clause: ClauseId;
  /** What the line could have shown: one result for each of its actions. Empty if it cannot happen at all. */
  allowed: string[][];
  reason: string;
}

export type Judgement = { verdict: 'allowed' } | Forbidden;

/** Few traces get near these. One that does is first tried by short cuts, which are often enough to allow it. */
const beforeShortCuts = { states: 20_000, shareOfWork: 1 / 8 };

export function isAllowed(trace: Trace, variant: Variant, shareOfWork = 1): boolean {
  const attempt = (limit: (reading: Reading) => void): boolean =>
    withEnoughSlots(trace, variant, (reading) => {
      reading.mostWork *= shareOfWork;
      limit(reading);
      return reading.readAll() < 0;
    });
  /** Undefined if it ran into a limit. */
  const briefly = (limit: (reading: Reading) => void): boolean | undefined => {
    try {
      return attempt((reading) => ((reading.mostWork *= beforeShortCuts.shareOfWork), limit(reading)));
    } catch (error) {
      if (error instanceof NoVerdictError) return undefined;
      throw error;
    }
  };
  const inOneOrder = (width: number): boolean | undefined => briefly((reading) => reading.narrowed(width));
  return (
    briefly(
      ({ oracle }) => (oracle.stepper.mostStates = Math.min(beforeShortCuts.states, oracleLimits.states)),
    ) ??
    (inOneOrder(2) || inOneOrder(Infinity) || attempt(() => {}))
  );
}

export function judge(trace: Trace, variant: Variant): Judgement {
  // Blame needs a record of every step, so it is worked out by a second reading, off the hot path.
  return isAllowed(trace, variant) ? { verdict: 'allowed' } : withEnoughSlots(trace, variant, blame);
}

/** For each line up to the first that is forbidden, what it may show, given the arrows before it. */
export function allowedResults(trace: Trace, variant: Variant): { line: Line; allowed: string[][] }[] {
  return withEnoughSlots(trace, variant, (reading) => {
    const lines: { line: Line; allowed: string[][] }[] = [];
    reading.readAll((outcomes) => {
      const allowed = outcomes.map(({ results }) => [...results]);
      lines.push({ line: trace.lines[reading.position], allowed: allowed.sort() });
    });
    return lines;
  });
}

/** The clauses that can fire while the trace runs, up to its first forbidden line. */
export function clausesFired(trace: Trace, variant: Variant): Set<ClauseId> {
  return withEnoughSlots(trace, variant, (reading) => {
    const fired = new Set<ClauseId>();
    const { world } = reading.oracle;
    world.listener = (clause, _subject, acted) => acted && fired.add(clause);
    try {
      reading.readAll();
    } finally {
      world.listener = null;
    }
    return fired;
  });
}
