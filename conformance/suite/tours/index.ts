/** Tours are longer scripts within one family of calls, for the mistakes that show only some calls later. */
import type { Choose } from '../../../model/random/draw';
import { posix } from '../../../spec/profiles';
import { Variant } from '../../../spec/variant';
import { Runner } from '../run';
import { Ledger } from './ledger';
import { Theme, turns } from './theme';
import { Tour } from './tour';

export function* tours(choose: Choose): Generator<Tour> {
  const runner = new Runner(new Variant([posix]));
  runner.oracle.stepper.mostStates = 400;
  const ledger = new Ledger();
  for (let at = 0; ; at++)
    yield new Tour(runner.start(), new Theme(turns[at % turns.length], choose), ledger, choose);
}
