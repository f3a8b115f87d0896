/** Some faults show only in what a call leaves behind when it races with the end of its own process. */
import { patternsOf } from '../../../model/semantics/patterns';
import { processesOf, renameAction } from '../../../traces/actions';
import { lineOf } from '../../../traces/edits';
import { formatAction } from '../../../traces/format';
import { parseAction } from '../../../traces/parse';
import type { Trace } from '../../../traces/trace';
import { startsActor } from '../../../traces/traits';
import { scenariosOf } from '../../../model/semantics/model';
import type { Variant } from '../../../spec/variant';
import { calls } from '../../../spec/vocabulary';
import { withClosingLines } from './closing';

const opening = ['A fork B', 'B thread t'].map(lineOf);

/** A second thread makes each call of the scenarios while the first exits. */
export function* racesWithExit(variant: Variant): Generator<Trace> {
  const patterns = scenariosOf(variant).flatMap((scenario) => patternsOf(scenario, variant));
  const racers = patterns
    .filter((call) => processesOf(call).length === 1 && !startsActor(call) && !calls[call.name].modelOnly)
    .filter(({ name }) => calls[name].parameters[0] !== 'pipes' && calls[name].parameters[0] !== 'pipe-end')
    .map((call) => renameAction(call, { process: () => 'B', thread: () => 'B.t' }))
    .filter(({ name }) => !calls[name].firstThreadOnly);
  for (const racer of new Map(racers.map((call) => [formatAction(call), call])).values()) {
    const race = { actions: [parseAction('B _exit 7'), racer] };
    yield withClosingLines({ mode: 'settled', lines: [...opening, race] }, variant);
  }
}
