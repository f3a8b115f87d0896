/** Selects the scripts of the standard suite. It takes minutes, so `make suite` does it, and the result is shipped. */
import { formatAction } from '../../traces/format';
import type { Action, Call } from '../../traces/trace';
import { choicesFrom } from '../../model/random/walk';
import { Chooser } from './situations/choose';
import { Search, type Target } from './situations/search';
import { Trials } from './situations/situations';
import { tours } from './tours';

/** Counts, never seconds, so that every machine selects the same. */
export const effort = { seed: 1, steps: 160_000, tours: 720, tests: 1215, attempts: 45 };

export interface Selection {
  /** The lines of `standard.tsv`. */
  readonly lines: string[];
  /** Each situation that the search reached, and whether a test meets it. */
  readonly situations: { target: Target; isMet: boolean }[];
}

const lineOf = (kind: string, event: string, fact: string, script: readonly (readonly Action[])[]): string =>
  [kind, event, fact, ...script.map((line) => line.map(formatAction).join(' || '))].join('\t');

export function selectScripts(onProgress: (text: string) => void, spent = effort): Selection {
  const choose = choicesFrom(spent.seed);
  const search = new Search(new Trials(), choose);
  const chooser = new Chooser(search, choose, spent.attempts);
  for (let step = 1; step <= spent.steps; step++) {
    search.step(step > spent.steps / 3);
    if (step % 10_000 === 0) onProgress(`${step} scripts reach ${search.targets.size} situations`);
  }

  // The tours come first, since they make many calls that then need no test of their own.
  const lines: string[] = [];
  for (const { script, theme } of tours(choose)) {
    if (lines.length === spent.tours) break;
    const made = script.filter((action): action is Call => action.kind === 'call');
    if (!chooser.keep(made.map((call) => [call]))) continue;
    const beside = theme.beside.length > 0 ? `, with ${theme.beside.toSorted().join(' and ')}` : '';
    lines.push(
      lineOf(
        'tour',
        theme.family + beside,
        '',
        script.map((action) => [action]),
      ),
    );
    if (lines.length % 200 === 0) onProgress(`${lines.length} tours meet ${chooser.met.size}`);
  }

  while (chooser.chosen.length < spent.tests && chooser.addTest()) {
    if (chooser.chosen.length % 200 === 0)
      onProgress(`${chooser.chosen.length} tests meet ${chooser.met.size}`);
  }
  for (const {
    script,
    target: { event, fact },
  } of chooser.chosen)
    lines.push(lineOf(event.kind, event.text, fact?.text ?? '', script));
  const situations = [...search.targets.values()].map((target) => ({
    target,
    isMet: chooser.met.has(target.key),
  }));
  return { lines: lines.sort(), situations };
}
