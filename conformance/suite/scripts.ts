/** Selects the scripts of the standard suite. It takes minutes, so `make suite` does it, and the result is shipped. */
import { formatAction } from '../../traces/format';
import { isCall, traceOf } from '../../traces/edits';
import type { Line } from '../../traces/trace';
import { choicesFrom } from '../../model/random/choices';
import { Chooser } from './situations/choose';
import { Search, type Situation } from './situations/search';
import { Trials } from './situations/trials';
import { tours } from './tours';

/** The effort is given in counts and not in seconds, so that every machine selects the same scripts. */
export const effort = { seed: 1, steps: 160_000, tours: 720, tests: 1215, attempts: 45 };

export interface Selection {
  /** The lines of `standard.tsv`. */
  readonly lines: string[];
  /** Each situation that the search reached, and whether a test meets it. */
  readonly situations: { situation: Situation; isMet: boolean }[];
}

const lineOf = (kind: string, event: string, fact: string, lines: readonly Line[]): string =>
  [kind, event, fact, ...lines.map(({ actions }) => actions.map(formatAction).join(' || '))].join('\t');

export function selectScripts(onProgress: (text: string) => void, spent = effort): Selection {
  const choose = choicesFrom(spent.seed);
  const search = new Search(new Trials(), choose, spent.seed);
  const chooser = new Chooser(search, choose, spent.attempts);
  for (let step = 1; step <= spent.steps; step++) {
    search.step(step > spent.steps / 3);
    if (step % 10_000 === 0) onProgress(`${step} scripts reach ${search.situations.size} situations`);
  }

  // The tours come first, since they make many calls that then need no test of their own.
  const lines: string[] = [];
  for (const source = tours(spent.seed); lines.length < spent.tours;) {
    const { script, theme } = source.next().value;
    const tour = traceOf('settled', script).lines;
    if (!chooser.keep(tour.filter(isCall))) continue;
    const beside = theme.beside.length > 0 ? `, with ${theme.beside.toSorted().join(' and ')}` : '';
    lines.push(lineOf('tour', theme.family + beside, '', tour));
    if (lines.length % 200 === 0) onProgress(`${lines.length} tours meet ${chooser.met.size}`);
  }

  while (chooser.chosen.length < spent.tests && chooser.addTest()) {
    if (chooser.chosen.length % 200 === 0)
      onProgress(`${chooser.chosen.length} tests meet ${chooser.met.size}`);
  }
  for (const { lines: script, situation } of chooser.chosen)
    lines.push(lineOf(situation.event.kind, situation.event.text, situation.fact?.text ?? '', script));
  const situations = [...search.situations.values()].map((situation) => ({
    situation,
    isMet: chooser.met.has(situation.key),
  }));
  return { lines: lines.sort(), situations };
}
