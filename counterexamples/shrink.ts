/** The one shrinking loop. It takes the first simpler trace that still shows the failure, until there is none. */
import type { Trace } from '../traces/trace';

export interface Shrinking<Failure, Answer, Candidate = Trace> {
  /** The candidates, most promising first; simplifications.ts has the usual ones. */
  simpler(failure: Failure): Iterable<Candidate>;
  /** The failure as the candidate shows it, or undefined if it shows none, or another. */
  stillFails(candidate: Candidate, failure: Failure): Answer;
}

/** A generator, so that the synchronous and the asynchronous shrinker share one loop. */
function* steps<Failure, Candidate>(
  best: Failure,
  simpler: (failure: Failure) => Iterable<Candidate>,
): Generator<[Candidate, Failure], Failure, Failure | undefined> {
  for (;;) {
    let next: Failure | undefined;
    for (const candidate of simpler(best)) if ((next = yield [candidate, best]) !== undefined) break;
    if (next === undefined) return best;
    best = next;
  }
}

export function shrink<Failure, Candidate = Trace>(
  start: Failure,
  how: Shrinking<Failure, Failure | undefined, Candidate>,
): Failure {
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
