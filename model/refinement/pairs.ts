/**
 * Pairs of runs, one for each side of a comparison, whose results have been equal so far. One more line either
 * keeps them equal or tells them apart.
 */
import type { Run } from '../oracle/run';

export type Side = 0 | 1;

export interface Together {
  readonly runs: readonly [Run, Run];
}

/** A run of one side whose last line has a result that the other side cannot give. */
export interface Apart {
  readonly allowedBy: Side;
  readonly run: Run;
  /** What the other side can show there. */
  readonly others: readonly Run[];
}

export const isApart = (pair: Together | Apart): pair is Apart => 'allowedBy' in pair;

const showTheSame = ({ allowed: [one] }: Run, { allowed: [other] }: Run): boolean =>
  one.every((result, at) => result === other[at]);

/** Matches up the outcomes that the two sides have for one line. */
export function pairsAfter({ runs }: Together, outcomesOf: (run: Run) => Run[]): (Together | Apart)[] {
  const outcomes = [outcomesOf(runs[0]), outcomesOf(runs[1])];
  const pairs: (Together | Apart)[] = [];
  for (const side of [0, 1] as const) {
    const others = outcomes[1 - side];
    for (const run of outcomes[side]) {
      const match = others.find((other) => showTheSame(run, other));
      if (match === undefined) pairs.push({ allowedBy: side, run, others });
      else if (side === 0) pairs.push({ runs: [run, match] });
    }
  }
  return pairs;
}
