/** Tours are longer scripts within one family of calls, for the mistakes that show only some calls later. */
import { ScriptArbitrary } from '../../../model/random/arbitrary';
import { repeated } from '../../../model/random/choices';
import { SettledRuns } from '../../../model/random/settled';
import { actionsOf, type Action } from '../../../traces/trace';
import { posix } from '../../../spec/profiles';
import { Variant } from '../../../spec/variant';
import { families, type Family } from '../../../spec/vocabulary';
import { Scores } from './scores';
import { shares, suitsTours, type Theme } from './theme';
import { Tour } from './tour';

/** Tours without end. Each aims at the mutations that the earlier ones have not killed. */
export function* tours(
  seed: number,
  among: readonly Family[] = families,
): Generator<{ script: Action[]; theme: Theme }, never> {
  const runs = new SettledRuns(new Variant([posix]), {
    calls: 24,
    resources: 2,
    mostOpen: 3,
    admits: suitsTours,
  });
  const scores = new Scores();
  const round = among.flatMap((family) =>
    runs.calls.poolOf(family).names.length === 0 ? [] : repeated(shares[family] ?? 1, family),
  );
  for (let number = 0; ; number++) {
    const tour = new Tour(runs, round[number % round.length], scores);
    const script = new ScriptArbitrary(runs, tour).nth(seed, number);
    yield { script: actionsOf(script), theme: tour.theme };
  }
}
