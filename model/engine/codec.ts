/** Packs a state into as few bits as its values need. */
import type { Store } from '../../spec/declare/store';
import type { Widths } from './widths';

/** Thrown when a value does not fit. The search then starts again, with the widths as they are now. */
export class TooNarrow extends Error {}

export type Unpack = (from: Int32Array, offset: number) => void;

/**
 * Packs a state into words. Each field gets as many bits as its values have needed so far, so the
 * fields that a scenario never touches get none.
 */
export class Codec {
  readonly words: number;
  readonly wordOf: Int32Array;
  readonly shiftOf: Int32Array;
  readonly maskOf: Int32Array;
  /** The cells whose width is not zero. */
  readonly packed: readonly number[];
  /** Writes the state at `offset` into the store. */
  readonly unpack: Unpack;
  /** Writes a mask with the bits of every cell that the store has marked as touched. */
  readonly maskTouched: (into: Int32Array) => void;

  constructor(
    private readonly store: Store,
    readonly widths: Widths,
  ) {
    const { cells } = store;
    this.wordOf = new Int32Array(cells.length);
    this.shiftOf = new Int32Array(cells.length);
    this.maskOf = new Int32Array(cells.length);
    this.packed = [...cells.keys()].filter((cell) => widths.of(cell) > 0);
    const used: number[] = [0];
    // The widest go first, and the flags fill the gaps.
    for (const cell of this.packed.toSorted((one, other) => widths.of(other) - widths.of(one))) {
      const width = widths.of(cell);
      let word = used.findIndex((bits) => bits + width <= 32);
      if (word < 0) word = used.push(0) - 1;
      this.wordOf[cell] = word;
      this.shiftOf[cell] = used[word];
      this.maskOf[cell] = width === 32 ? -1 : 2 ** width - 1;
      used[word] += width;
    }
    this.words = used.length;
    const stores = this.packed.map((cell) => `cells[${cell}] = ${this.valueCode(cell)};`);
    const source = `return (from, offset) => { ${this.loadCode('from', 'offset')} ${stores.join('\n')} };`;
    this.unpack = new Function('cells', source)(cells) as Unpack;
    const bitsOf = (cell: number): string =>
      ` | (-touched[${cell}] & ${this.maskOf[cell] << this.shiftOf[cell]})`;
    const masks = used.map(
      (_, word) =>
        `into[${word}] = 0${this.packed
          .filter((cell) => this.wordOf[cell] === word)
          .map(bitsOf)
          .join('')};`,
    );
    this.maskTouched = new Function('touched', `return (into) => { ${masks.join('\n')} };`)(
      store.touched,
    ) as Codec['maskTouched'];
  }

  /** JavaScript source that reads a packed state into the variables that `valueCode` uses. */
  loadCode(array: string, offset = '0'): string {
    return Array.from(
      { length: this.words },
      (_, word) => `const w${word} = ${array}[${offset} + ${word}];`,
    ).join(' ');
  }

  valueCode(cell: number): string {
    return `((w${this.wordOf[cell]} >> ${this.shiftOf[cell]}) & ${this.maskOf[cell]})`;
  }

  pack(into: Int32Array): void {
    const { cells } = this.store;
    into.fill(0);
    for (let cell = 0; cell < cells.length; cell++) {
      if (this.packCell(into, cell)) continue;
      cells.forEach((_, each) => this.widths.fit(each));
      throw new TooNarrow();
    }
  }

  /** Brings a packed state up to date with the journal, which costs far less than packing it again. */
  packChanges(into: Int32Array): void {
    const { journal, journalLength } = this.store;
    for (let at = 0; at < journalLength; at += 2) {
      if (this.packCell(into, journal[at])) continue;
      // Each restart of the search is costly, so all the fields that this step changed are widened at once.
      this.widths.fitChanges();
      throw new TooNarrow();
    }
  }

  /** False if the value does not fit. */
  private packCell(into: Int32Array, cell: number): boolean {
    const value = this.store.cells[cell];
    const mask = this.maskOf[cell];
    if ((value & ~mask) !== 0) return false;
    const word = this.wordOf[cell];
    const shift = this.shiftOf[cell];
    into[word] = (into[word] & ~(mask << shift)) | (value << shift);
    return true;
  }
}
