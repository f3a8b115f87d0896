/** A line that must survive a console starts with "exitspec" and ends in a seal: ` #NUMBER:CHECKSUM`. */
import { stripVTControlCharacters } from 'node:util';
import { crc32 } from 'node:zlib';

const start = 'exitspec';
const seals = / #(\d{1,10}):([0-9a-f]{8})/g;
/**
 * A line that a kernel message has cut in two is joined again only if the message has at most so many lines, and
 * comes within so many characters.
 */
const mostInterruption = { lines: 8, characters: 500 };

export interface Sealed {
  readonly text: string;
  readonly number: number;
}

/** Only printable ASCII counts, since a console may recode anything else. */
const checksum = (text: string): string =>
  crc32(text.replace(/[^ -~]/g, ''))
    .toString(16)
    .padStart(8, '0');

export function sealed(text: string, number: number): string {
  return `${text} #${number}:${checksum(`${text} #${number}`)}`;
}

export const hasSeal = (line: string): boolean => line.search(seals) >= 0;

/** Removes the escape sequences and padding that a terminal adds to a line. */
export const withoutControls = (line: string): string =>
  stripVTControlCharacters(line).replace(/[\r\0]/g, '');

/**
 * The sealed lines within one line of the console. There are several if a newline was lost, and noise may surround
 * them.
 */
function sealedIn(line: string): Sealed[] {
  const found: Sealed[] = [];
  let from = 0;
  for (const { 0: seal, 1: number, 2: sum, index } of line.matchAll(seals)) {
    for (let at = line.indexOf(start, from), tries = 0; at >= 0 && at < index && tries < 8; tries++) {
      if (checksum(`${line.slice(at, index)} #${number}`) === sum) {
        found.push({ text: line.slice(at, index), number: Number(number) });
        from = index + seal.length;
      }
      at = line.indexOf(start, Math.max(at + 1, from));
    }
    if (from < index - mostInterruption.characters * 20) from = index;
  }
  return found;
}

/** Finds the sealed lines among a console's, and joins one that a kernel's message has cut in two. */
export class SealReader {
  private head = '';
  private age = 0;

  read(line: string): Sealed[] {
    const whole = sealedIn(line);
    const found = whole.length > 0 ? whole : this.rejoined(line);
    const at = line.lastIndexOf(start);
    if (found.length > 0 || ++this.age > mostInterruption.lines) this.head = '';
    if (found.length === 0 && at >= 0)
      [this.head, this.age] = [line.slice(at, at + mostInterruption.characters), 0];
    return found;
  }

  /** Where the message began is not known, but only the right cut fits the checksum. */
  private rejoined(rest: string): Sealed[] {
    if (rest.length > 10 * mostInterruption.characters || !(hasSeal(rest) || /^#?\d*:?[0-9a-f]*$/.test(rest)))
      return [];
    const head = this.head || start;
    for (let cut = head.length; cut > 0; cut--) {
      const found = sealedIn(head.slice(0, cut) + rest);
      if (found.length > 0) return found;
    }
    return [];
  }
}
