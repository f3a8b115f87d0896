/** Splits text into lines and words. */
import { arrow } from './words';

const race = '||';
const token = /->|→|\|\|?|\*|(?:[^\s→|*-]|-(?!>))+/g;

const invisible = /[\u200b\u2060]|\p{Cc}\[[\d;]*m/gu;

/** Undoes typographic dashes, hidden spaces and colour codes. The length stays, so that columns are true. */
export function plain(code: string): string {
  return code.replace(/[\u2010-\u2015\u2212]/g, '-').replace(invisible, (found) => ' '.repeat(found.length));
}

/** Each line with its number, whichever way lines end. */
export function* splitLines(text: string): Generator<[text: string, number: number]> {
  const ending = /\r?\r?\n|[\r\u2028\u2029]/g;
  let start = text.startsWith('\ufeff') ? 1 : 0;
  for (let number = 1; start < text.length; number++) {
    const found = ending.exec(text);
    yield [text.slice(start, found?.index), number];
    start = found ? ending.lastIndex : text.length;
  }
}

/** The words of each action on a line that has lost its comment. */
export function tokenize(code: string): string[][] {
  const tokens = plain(code).match(token);
  if (!tokens) return [];
  const actions: string[][] = [[]];
  for (const word of tokens) {
    if (word === race) actions.push([]);
    else actions[actions.length - 1].push(word === '→' ? arrow : word);
  }
  return actions;
}

/** Where a word of `tokenize` stands, or should have stood. */
export function columnOf(code: string, action: number, word: number): number {
  const before = tokenize(code)
    .slice(0, action)
    .reduce((count, words) => count + words.length + 1, 0);
  return ([...plain(code).matchAll(token)][before + word]?.index ?? code.trimEnd().length) + 1;
}
