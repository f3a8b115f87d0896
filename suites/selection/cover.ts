import type { ClauseId } from '../../spec/clauses';
import type { Candidate } from './candidate';
import type { Goal } from './goals';

/** A candidate that is in the suite, with what it is there for. */
export interface Choice {
  readonly name: string;
  readonly description: string;
  readonly candidate: Candidate;
  readonly goals: readonly Goal[];
  /** Besides those of its goals. */
  readonly clauses: readonly ClauseId[];
}

/** A test may stand in for one that is this many calls shorter. With more, a failure would say less. */
const slack = 1;

/**
 * Greedy set cover. `finish` gives the test that a witness grows into, which is what is weighed, since
 * its closing observations may show more.
 */
export function cover(
  witnesses: ReadonlyMap<Goal, Candidate>,
  finish: (witness: Candidate) => Candidate,
): Choice[] {
  const goals = [...witnesses.keys()];
  const offers = [...new Set(witnesses.values())].map((witness) => {
    const candidate = finish(witness);
    const own = goals.filter((goal) => witnesses.get(goal) === witness);
    const serves = (goal: Goal): boolean => {
      const best = witnesses.get(goal)!;
      if (Math.abs(witness.length - best.length) > slack || witness.handicap > best.handicap) return false;
      // An open result is a poor test of anything else, so a point keeps to the tests that are made for it.
      if (goal.open && !own.some(({ open }) => open)) return false;
      return candidate.strength(goal) >= best.strength(goal);
    };
    return { candidate, own, served: goals.filter((goal) => own.includes(goal) || serves(goal)) };
  });

  const chosen: typeof offers = [];
  const left = new Set(goals);
  const gain = ({ served }: (typeof offers)[number]): number =>
    served.filter((goal) => left.has(goal)).length;
  while (left.size > 0) {
    const [best] = offers.toSorted(
      (one, other) => gain(other) - gain(one) || one.candidate.length - other.candidate.length,
    );
    chosen.push(best);
    for (const goal of best.served) left.delete(goal);
  }
  for (const offer of chosen.toReversed()) {
    const others = chosen.filter((other) => other !== offer);
    if (offer.served.every((goal) => others.some(({ served }) => served.includes(goal))))
      chosen.splice(chosen.indexOf(offer), 1);
  }
  return chosen.map(({ candidate, own: [lead], served }) => ({
    name: lead.name,
    description: lead.description,
    candidate,
    goals: [lead, ...served.filter((goal) => goal !== lead)],
    clauses: [],
  }));
}
