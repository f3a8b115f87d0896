/** Selects the scripts of the standard suite. It takes minutes, so `make suite` does it, and the result is shipped. */
import { formatAction } from '../../language/format';
import { choicesFrom } from '../../model/random/walk';
import { calls, signals } from '../../spec/vocabulary';
import { Chooser } from './choose';
import type { Script } from './script';
import { Search, type Target } from './search';
import { Trials } from './situations';

/** Counts, never seconds, so that every machine selects the same. */
export const effort = { seed: 1, steps: 160_000, tests: 1880, attempts: 45 };

export interface Selection {
  /** The lines of `standard.tsv`. */
  readonly lines: string[];
  /** The places of the earlier tests that make room for these. */
  readonly dropped: ReadonlySet<number>;
  /** Each situation that the search reached, and whether a test meets it. */
  readonly situations: { target: Target; isMet: boolean }[];
}

const wordsOf = (script: Script): string[] =>
  script.flatMap((line) =>
    line.flatMap(({ name, args }) => [
      name,
      ...args
        .filter((word) => [...(calls[name].flags ?? []), ...signals].includes(word))
        .map((word) => `${name} ${word}`),
      ...(line.length > 1 && calls[name].blocks ? [`${name} racing`] : []),
    ]),
  );

/**
 * With `kept`, the tests of an earlier selection, it goes on from those and gives only the further ones. The calls and
 * flags that those lack take turns.
 */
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
  const known = new Set(kept.flatMap(wordsOf));
  const met = new Set([...search.targets.values()].flatMap(({ script }) => wordsOf(script)));
  const lacking = kept.length === 0 ? [] : [...met].filter((word) => !known.has(word));
  const hasItsTurn = ({ script }: Target): boolean =>
    wordsOf(script).includes(lacking[chooser.chosen.length % lacking.length]);
  while (chooser.chosen.length < tests && chooser.addTest(lacking.length > 0 ? hasItsTurn : undefined)) {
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
  const dropped = chooser.leastMissed(Math.max(0, kept.length + lines.length - effort.tests));
  return { lines: lines.filter((_, at) => !dropped.has(kept.length + at)).sort(), dropped, situations };
}
