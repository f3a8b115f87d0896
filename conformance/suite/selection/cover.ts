/** Chooses few tests that meet every goal. */
import { formatAction } from '../../../traces/format';
import { actionsOf } from '../../../traces/trace';
import type { ClauseId } from '../../../spec/clauses';
import { profiles } from '../../../spec/profiles';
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

function callsOf({ script }: Candidate): string[] {
  return actionsOf(script)
    .filter(({ kind }) => kind === 'call')
    .map(formatAction);
}

/** As long as the shortest, or the shortest with one more call in it, and so its near-duplicate. */
function canStandIn(witness: Candidate, shortest: Candidate): boolean {
  if (witness.handicap > shortest.handicap) return false;
  if (witness.length !== shortest.length + 1) return witness.length === shortest.length;
  const [longer, shorter] = [witness, shortest].map(callsOf);
  return longer.some((_, at) => longer.toSpliced(at, 1).join() === shorter.join());
}

const oftenFailed = profiles.flatMap(({ deviations = [] }) => deviations.map(({ clause }) => clause));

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
      if (!canStandIn(witness, best)) return false;
      // A test that accepts either of two results reads as no test of anything else.
      if (!own.some(({ open }) => open === goal.open)) return false;
      // A test that real systems are known to fail for one clause would hide the verdict on another.
      if (own.some(({ clause }) => clause !== goal.clause && oftenFailed.includes(clause!))) return false;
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

/** Tests that were chosen for different ends may make the same calls. The first then serves for both. */
export function withoutTwins(choices: readonly Choice[]): Choice[] {
  const kept: Choice[] = [];
  for (const choice of choices) {
    const { candidate, goals, clauses } = choice;
    const at = kept.findIndex(
      ({ candidate: other }) =>
        callsOf(other).join() === callsOf(candidate).join() &&
        goals.every((goal) => other.strength(goal) >= candidate.strength(goal)),
    );
    if (at < 0) kept.push(choice);
    else
      kept[at] = {
        ...kept[at],
        goals: [...kept[at].goals, ...goals],
        clauses: [...kept[at].clauses, ...clauses],
      };
  }
  return kept;
}
