/** The one shrinker: it takes the first simpler trace that is still the same failure, until none is. */
import type { Trace } from '../traces/trace';

export interface Shrinking<Failure, Answer> {
  /** The candidates, most promising first; simplifications.ts has the usual ones. */
  simpler(failure: Failure): Iterable<Trace>;
  /** The failure as the candidate shows it, or undefined if it shows none, or another. */
  stillFails(candidate: Trace, failure: Failure): Answer;
}

type Steps<Failure> = Generator<[Trace, Failure], Failure, Failure | undefined>;

/** It asks and is answered, so that it serves a test that waits for a target as well as one that does not. */
function* steps<Failure>(best: Failure, simpler: (failure: Failure) => Iterable<Trace>): Steps<Failure> {
  for (;;) {
    let next: Failure | undefined;
    for (const candidate of simpler(best)) if ((next = yield [candidate, best]) !== undefined) break;
    if (next === undefined) return best;
    best = next;
  }
}

export function shrink<Failure>(start: Failure, how: Shrinking<Failure, Failure | undefined>): Failure {
  const asking = steps(start, how.simpler);
  let step = asking.next();
  while (!step.done) step = asking.next(how.stillFails(...step.value));
  return step.value;
}

export async function shrinkOnTarget<Failure>(
  start: Failure,
  how: Shrinking<Failure, Promise<Failure | undefined>>,
): Promise<Failure> {
  const asking = steps(start, how.simpler);
  let step = asking.next();
  while (!step.done) step = asking.next(await how.stillFails(...step.value));
  return step.value;
}
