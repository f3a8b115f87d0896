/** Selects the scripts of the standard suite. It takes minutes, so `make suite` does it, and the result is shipped. */
import { formatAction } from '../../language/format';
import { choicesFrom } from '../../model/random/walk';
import { Chooser } from './choose';
import type { Script } from './script';
import { Search, type Target } from './search';
import { Trials } from './situations';

/** Counts, never seconds, so that every machine selects the same. */
export const effort = { seed: 1, steps: 160_000, tests: 1840, attempts: 45 };

export interface Selection {
  /** The lines of `standard.tsv`. */
  readonly lines: string[];
  /** Each situation that the search reached, and whether a test meets it. */
  readonly situations: { target: Target; isMet: boolean }[];
}

/** With `kept`, the tests of an earlier selection, it goes on from those and gives only the further ones. */
export function selectScripts(
  onProgress: (text: string) => void,
  { seed, steps, tests, attempts } = effort,
  kept: readonly Script[] = [],
): Selection {
  const choose = choicesFrom(seed);
  const search = new Search(new Trials(), choose);
  const chooser = new Chooser(search, choose, attempts);
  for (const script of kept) chooser.keep(script);
  for (let step = 1; step <= steps; step++) {
    search.step(step > steps / 3);
    if (step % 10_000 === 0) onProgress(`${step} scripts reach ${search.targets.size} situations`);
  }
  while (chooser.chosen.length < tests && chooser.addTest()) {
    if (chooser.chosen.length % 200 === 0)
      onProgress(`${chooser.chosen.length} tests meet ${chooser.met.size}`);
  }
  const lines = chooser.chosen.map(({ script, target: { event, fact } }) =>
    [
      event.kind,
      event.text,
      fact?.text ?? '',
      ...script.map((line) => line.map(formatAction).join(' || ')),
    ].join('\t'),
  );
  const situations = [...search.targets.values()].map((target) => ({
    target,
    isMet: chooser.met.has(target.key),
  }));
  return { lines: lines.sort(), situations };
}
