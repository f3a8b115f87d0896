/** Chooses few tests that meet every objective. */
import { formatAction } from '../../../traces/format';
import { actionsOf } from '../../../traces/trace';
import type { ClauseId } from '../../../spec/clauses';
import { profiles } from '../../../spec/profiles';
import type { Candidate } from './candidate';
import type { Objective } from './objectives';

/** A candidate that is in the suite, with what it is there for. */
export interface Choice {
  readonly name: string;
  readonly description: string;
  readonly candidate: Candidate;
  readonly objectives: readonly Objective[];
  /** The clauses that it shows besides those of its objectives. */
  readonly clauses: readonly ClauseId[];
}

function callsOf({ script }: Candidate): string[] {
  return actionsOf(script)
    .filter(({ kind }) => kind === 'call')
    .map(formatAction);
}

/** A witness can replace the shortest one if it is as short, or if it is that one with one more call. */
function canStandIn(witness: Candidate, shortest: Candidate): boolean {
  if (witness.penalty > shortest.penalty) return false;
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
  witnesses: ReadonlyMap<Objective, Candidate>,
  finish: (witness: Candidate) => Candidate,
): Choice[] {
  const objectives = [...witnesses.keys()];
  const offers = [...new Set(witnesses.values())].map((witness) => {
    const candidate = finish(witness);
    const own = objectives.filter((objective) => witnesses.get(objective) === witness);
    const serves = (objective: Objective): boolean => {
      const best = witnesses.get(objective)!;
      if (!canStandIn(witness, best)) return false;
      // A reader would not take a test that accepts either of two results for a test of a requirement.
      if (!own.some(({ open }) => open === objective.open)) return false;
      // If real systems are known to fail this test for one clause, it could say nothing about another.
      if (own.some(({ clause }) => clause !== objective.clause && oftenFailed.includes(clause!)))
        return false;
      return candidate.strength(objective) >= best.strength(objective);
    };
    return {
      candidate,
      own,
      served: objectives.filter((objective) => own.includes(objective) || serves(objective)),
    };
  });

  const chosen: typeof offers = [];
  const left = new Set(objectives);
  const gain = ({ served }: (typeof offers)[number]): number =>
    served.filter((objective) => left.has(objective)).length;
  while (left.size > 0) {
    const [best] = offers.toSorted(
      (one, other) => gain(other) - gain(one) || one.candidate.length - other.candidate.length,
    );
    chosen.push(best);
    for (const objective of best.served) left.delete(objective);
  }
  for (const offer of chosen.toReversed()) {
    const others = chosen.filter((other) => other !== offer);
    if (offer.served.every((objective) => others.some(({ served }) => served.includes(objective))))
      chosen.splice(chosen.indexOf(offer), 1);
  }
  return chosen.map(({ candidate, own: [first], served }) => ({
    name: first.name,
    description: first.description,
    candidate,
    objectives: [first, ...served.filter((objective) => objective !== first)],
    clauses: [],
  }));
}

/** Tests that were chosen for different objectives may make the same calls. The first then serves for both. */
export function withoutTwins(choices: readonly Choice[]): Choice[] {
  const kept: Choice[] = [];
  for (const choice of choices) {
    const { candidate, objectives, clauses } = choice;
    const at = kept.findIndex(
      ({ candidate: other }) =>
        callsOf(other).join() === callsOf(candidate).join() &&
        objectives.every((objective) => other.strength(objective) >= candidate.strength(objective)),
    );
    if (at < 0) kept.push(choice);
    else
      kept[at] = {
        ...kept[at],
        objectives: [...kept[at].objectives, ...objectives],
        clauses: [...kept[at].clauses, ...clauses],
      };
  }
  return kept;
}
