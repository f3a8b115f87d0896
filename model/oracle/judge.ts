/** Says whether a variant allows a trace. */
import type { Line, Trace } from '../../language/trace';
import type { ClauseId } from '../../spec/clauses';
import { NoVerdictError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';
import { blame } from './blame';
import { oracleLimits } from './name-table';
import { withEnoughSlots } from './reading';
import type { Stepper } from './stepper';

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

/** Few traces get near this. One that does is first tried in one order, which is often enough to allow it. */
const statesBeforeShortCut = 20_000;

export function isAllowed(trace: Trace, variant: Variant): boolean {
  const attempt = (settings: Partial<Pick<Stepper, 'mostStates' | 'oneOrder'>>): boolean =>
    withEnoughSlots(trace, variant, (reading) => {
      Object.assign(reading.oracle.stepper, settings);
      return reading.readAll() < 0;
    });
  try {
    return attempt({ mostStates: Math.min(statesBeforeShortCut, oracleLimits.states) });
  } catch (error) {
    if (!(error instanceof NoVerdictError)) throw error;
    return attempt({ oneOrder: true }) || attempt({});
  }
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
