/** Hints for a misspelt name. */
import { closest, distance } from 'fastest-levenshtein';
import { InputError } from './errors';

/** ` Did you mean "x"?` if one of the known words is near, else nothing. */
export function didYouMean(word: string, known: readonly string[]): string {
  if (known.length === 0 || word.length > 80) return '';
  const lowered = known.map((candidate) => candidate.toLowerCase());
  const best = closest(word.toLowerCase(), lowered);
  const near = distance(word.toLowerCase(), best) <= Math.max(2, word.length / 3);
  return near ? ` Did you mean "${known[lowered.indexOf(best)]}"?` : '';
}

export function unknownName(what: string, word: string, known: readonly string[]): InputError {
  const hint = didYouMean(word, known) || (known.length <= 12 ? ` Choose from: ${known.join(', ')}.` : '');
  return new InputError(`unknown ${what} "${word}".${hint}`);
}

export function findNamed<T>(
  what: string,
  word: string,
  items: readonly T[],
  nameOf: (item: T) => string,
): T {
  const found = items.find((item) => nameOf(item) === word);
  if (found === undefined) throw unknownName(what, word, items.map(nameOf));
  return found;
}
