/** Reads the words of one action: keywords, numbers and names. */
import { limits } from './files/limits';
import { Mistake, quote } from './files/source-error';
import { didYouMean } from '../spec/suggest';
import { isReserved, type Keywords } from './keywords';

export const arrow = '->';

const identifier = /^[A-Za-z_]\w*$/;

export function integerOf(word: string): number | undefined {
  const parts = /^([+-]?)(\d+|0x[\da-f]+)$/i.exec(word);
  if (!parts) return undefined;
  return parts[1] === '-' ? 0 - Number(parts[2]) : Number(parts[2]);
}

/** A leading zero does not make a number octal here, though it does in C. */
export function octalWarning(word: string): string | undefined {
  if (!/^[+-]?0+[1-7][0-7]+$/.test(word)) return undefined;
  return `${quote(word)} is read as decimal ${Number(word)}. If it is octal, write ${parseInt(word, 8)}.`;
}

/** A cursor over the words of one action. Its errors point at the word that was taken last. */
export class Words {
  private taken = 0;

  constructor(private readonly words: readonly string[]) {}

  peek(ahead = 0): string | undefined {
    return this.words[this.taken + ahead];
  }

  /** Is there another word before the arrow or the end? */
  get more(): boolean {
    return this.taken < this.words.length && this.words[this.taken] !== arrow;
  }

  /** The words before the one last taken, and those from it on. */
  splitAtLast(): [string[], string[]] {
    return [this.words.slice(0, this.taken - 1), this.words.slice(this.taken - 1)];
  }

  skip(): string {
    return this.words[this.taken++];
  }

  take(what: string): string {
    const missing = !this.more;
    const word = this.skip();
    return missing ? this.fail(`${what} is missing after ${quote(this.words[this.taken - 2] ?? '')}.`) : word;
  }

  fail(reason: string): never {
    throw new Mistake(reason, this.taken - 1);
  }

  keyword<Word extends string>(set: Keywords<Word>, what: string): Word {
    const word = this.take(what);
    return set.find(word) ?? this.fail(`expected ${what}, not ${quote(word)}.${set.hint(word)}`);
  }

  integer(least: number, most: number): string {
    const word = this.take('a number');
    const value = integerOf(word);
    if (value === undefined) this.fail(`expected a decimal or 0x hexadecimal number, not ${quote(word)}.`);
    if (value < least || value > most) this.fail(`${quote(word)} is outside the range ${least} to ${most}.`);
    return String(value);
  }

  name(word: string, what: string): string {
    if (!identifier.test(word)) {
      const hint = didYouMean(word, word.match(/[A-Za-z_]\w*/) ?? []);
      this.fail(`${quote(word)} cannot name ${what}: use a letter, then letters, digits or "_".${hint}`);
    }
    if (word.length > limits.nameCharacters) {
      this.fail(`the name ${quote(word)} is longer than the limit of ${limits.nameCharacters} characters.`);
    }
    return word;
  }

  processName(word: string): string {
    if (word === 'init') this.fail('"init" is the system process: it can be a result, but nothing else.');
    if (isReserved(word)) this.fail(`${quote(word)} is a reserved word and cannot name a process.`);
    return this.name(word, 'a process');
  }

  /** `P` or `P.t`. */
  threadName(word: string): string {
    const dot = word.indexOf('.');
    if (dot < 0) return this.processName(word);
    this.processName(word.slice(0, dot));
    this.name(word.slice(dot + 1), 'a thread');
    return word;
  }
}
