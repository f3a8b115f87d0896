/** Some faults show only in what a call leaves behind when it races with the end of its own process. */
import { parseAction } from '../../language/parse';
import type { Trace } from '../../language/trace';
import { patternsOf } from '../../model/transition-system/alphabet';
import { processesOf, renameAction } from '../../language/actions';
import { scenariosOf } from '../../model/model';
import type { Variant } from '../../spec/variant';
import { calls } from '../../spec/vocabulary';
import { formatAction } from '../../language/format';
import { withProbe } from './probe';

const opening = ['A fork B', 'B thread t'].map((text) => ({ actions: [parseAction(text)] }));

/** A second thread makes each call of the scenarios while the first exits. */
export function* racesWithExit(variant: Variant): Generator<Trace> {
  const patterns = scenariosOf(variant).flatMap((scenario) => patternsOf(scenario, variant));
  const racers = patterns
    .filter((call) => processesOf(call).length === 1 && call.name !== 'thread' && !calls[call.name].modelOnly)
    .filter(({ name }) => !calls[name].parameters.some((parameter) => /^pipe/.test(parameter)))
    .map((call) => renameAction(call, { process: () => 'B', thread: () => 'B.t' }))
    .filter(({ name }) => name !== 'return');
  for (const racer of new Map(racers.map((call) => [formatAction(call), call])).values()) {
    const race = { actions: [parseAction('B _exit 7'), racer] };
    yield withProbe({ mode: 'settled', lines: [...opening, race] }, variant);
  }
}
