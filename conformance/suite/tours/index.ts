/** Tours are longer scripts within one family of calls, for the mistakes that show only some calls later. */
import type { Choose } from '../../../model/random/draw';
import { posix } from '../../../spec/profiles';
import { Variant } from '../../../spec/variant';
import { emptyRun } from '../survey';
import { Ledger } from './ledger';
import { Theme, turns } from './theme';
import { Tour } from './tour';

export function* tours(choose: Choose): Generator<Tour> {
  const start = emptyRun(new Variant([posix]), { mostStates: 400 });
  const ledger = new Ledger();
  for (let at = 0; ; at++) yield new Tour(start, new Theme(turns[at % turns.length], choose), ledger, choose);
}
