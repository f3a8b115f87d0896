/** Packs a state into as few bits as its values need. */
import type { Store } from '../../spec/declare/store';

/** Thrown when a value does not fit. The search then starts again, with the widths as they are now. */
export class TooNarrow extends Error {}

export function widen(widths: Int32Array, store: Store, cell: number): void {
  const column = store.columnOf[cell];
  widths[column] = Math.max(widths[column], 32 - Math.clz32(store.cells[cell]));
}

/**
 * Packs a state into words. Each field gets as many bits as its values have needed so far, so the
 * fields that a scenario never touches get none.
 */
export class Codec {
  readonly words: number;
  readonly wordOf: Int32Array;
  readonly shiftOf: Int32Array;
  readonly maskOf: Int32Array;
  /** Writes the state at `offset` into the store. */
  readonly unpack: (from: Int32Array, offset: number) => void;

  constructor(
    private readonly store: Store,
    readonly widths: Int32Array,
  ) {
    const { cells, columnOf } = store;
    this.wordOf = new Int32Array(cells.length);
    this.shiftOf = new Int32Array(cells.length);
    this.maskOf = new Int32Array(cells.length);
    const used: number[] = [0];
    const lines: string[] = [];
    columnOf.forEach((column, cell) => {
      const width = widths[column];
      if (width === 0) return;
      let word = used.findIndex((bits) => bits + width <= 32);
      if (word < 0) word = used.push(0) - 1;
      this.wordOf[cell] = word;
      this.shiftOf[cell] = used[word];
      this.maskOf[cell] = width === 32 ? -1 : 2 ** width - 1;
      lines.push(`cells[${cell}] = (w${word} >> ${used[word]}) & ${this.maskOf[cell]};`);
      used[word] += width;
    });
    this.words = used.length;
    const loads = used.map((_, word) => `const w${word} = from[offset + ${word}];`);
    const source = `return (from, offset) => { ${loads.join(' ')} ${lines.join('\n')} };`;
    this.unpack = new Function('cells', source)(cells) as Codec['unpack'];
  }

  pack(into: Int32Array): void {
    into.fill(0);
    for (let cell = 0; cell < this.store.cells.length; cell++) this.packCell(into, cell);
  }

  /** Brings a packed state up to date with the journal, which costs far less than packing it again. */
  packChanges(into: Int32Array): void {
    const { journal, journalLength } = this.store;
    for (let at = 0; at < journalLength; at += 2) this.packCell(into, journal[at]);
  }

  private packCell(into: Int32Array, cell: number): void {
    const value = this.store.cells[cell];
    const mask = this.maskOf[cell];
    if ((value & ~mask) !== 0) {
      widen(this.widths, this.store, cell);
      throw new TooNarrow();
    }
    const word = this.wordOf[cell];
    const shift = this.shiftOf[cell];
    into[word] = (into[word] & ~(mask << shift)) | (value << shift);
  }
}
