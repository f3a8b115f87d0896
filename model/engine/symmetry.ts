/** Symmetry reduction: one state stands for all its renamings. */
import type { Store } from '../../spec/declare/store';
import type { Codec } from './codec';

type Signatures = (state: Int32Array, signatures: Int32Array, scratch: Int32Array) => void;
type RenamingPack = (order: Int32Array, renamed: Int32Array, into: Int32Array) => void;

/**
 * Gives all the states that differ only in the names of their rows (processes) one canonical packed form. Rows are
 * sorted by a signature, a hash that does not depend on names. Where signatures tie, every order is tried and the
 * smallest result is taken. The high half of a signature hashes only the references between rows, so a step that
 * changes no reference seldom changes the order.
 */
export class Canonicaliser {
  private readonly first: number;
  private readonly count: number;
  private readonly signatures: Int32Array;
  private readonly scratch: Int32Array;
  /** For each position in the canonical order, the row that moves there. */
  private readonly order: Int32Array;
  /** The new value of each reference. */
  private readonly renamed: Int32Array;
  private readonly candidate: Int32Array;
  private readonly sign: Signatures;
  private readonly packRenamed: RenamingPack;
  private readonly isTwin: (one: number, other: number) => boolean;
  /** The bits of the references in a packed state. */
  readonly references: Int32Array;
  private haveBest = false;

  constructor(store: Store, codec: Codec, { table, first }: { table: string; first: number }) {
    this.first = first;
    this.count = store.sizeOf(table);
    this.signatures = new Int32Array(this.count + 1);
    this.scratch = new Int32Array(this.count + 1);
    this.order = new Int32Array(this.count).map((_, row) => row);
    this.renamed = new Int32Array(this.count + 1).map((_, value) => value);
    this.candidate = new Int32Array(codec.words);
    const code = new SymmetryCode(store, codec, table, first);
    this.sign = code.compile('state, signatures, scratch', code.signatures());
    this.packRenamed = code.compile('order, renamed, into', code.renamingPack());
    this.isTwin = code.compile('one, other', code.twins());
    this.references = new Int32Array(codec.words);
    for (const cell of codec.packed)
      if (refersTo(store, cell, table))
        this.references[codec.wordOf[cell]] |= codec.maskOf[cell] << codec.shiftOf[cell];
  }

  /**
   * Whether the references alone decide the order of this canonical state. If so, a successor with the same
   * references is canonical already.
   */
  isRigid(state: Int32Array): boolean {
    const { signatures } = this;
    this.sign(state, signatures, this.scratch);
    for (let row = this.first + 1; row < this.count; row++)
      if (signatures[row] >> 16 === signatures[row + 1] >> 16) return false;
    return true;
  }

  /** Gives a packed state its canonical naming, in place. */
  rename(into: Int32Array): void {
    const { order, signatures, first, count } = this;
    this.sign(into, signatures, this.scratch);
    for (let row = first; row < count; row++) {
      let at = row;
      for (; at > first && signatures[order[at - 1] + 1] > signatures[row + 1]; at--)
        order[at] = order[at - 1];
      order[at] = row;
    }
    this.haveBest = false;
    this.tryOrders(first, into);
  }

  private tryOrders(from: number, best: Int32Array): void {
    const { order, signatures, count } = this;
    let at = from;
    while (at < count - 1 && signatures[order[at] + 1] !== signatures[order[at + 1] + 1]) at++;
    if (at >= count - 1) return this.consider(best);
    const row = order[at];
    this.tryOrders(at + 1, best);
    for (let next = at + 1; next < count && signatures[order[next] + 1] === signatures[row + 1]; next++) {
      if (this.isTwin(row, order[next])) continue;
      order[at] = order[next];
      order[next] = row;
      this.tryOrders(at + 1, best);
      order[next] = order[at];
      order[at] = row;
    }
  }

  private consider(best: Int32Array): void {
    const { order, renamed, candidate } = this;
    for (let at = this.first; at < this.count; at++) renamed[order[at] + 1] = at + 1;
    if (!this.haveBest) {
      this.haveBest = true;
      return this.packRenamed(order, renamed, best);
    }
    this.packRenamed(order, renamed, candidate);
    let word = 0;
    while (word < candidate.length && candidate[word] === best[word]) word++;
    if (word < candidate.length && candidate[word] < best[word])
      for (; word < best.length; word++) best[word] = candidate[word];
  }
}

export function refersTo(store: Store, cell: number, table: string): boolean {
  const { field } = store.columns[store.columnOf[cell]];
  return field.kind === 'reference' && field.table === table;
}

/**
 * Generates the code for one packing, without loops and over just the cells that are packed. Signatures are
 * indexed by the value of a reference, which is the row plus one.
 */
class SymmetryCode {
  private readonly start: number;
  private readonly stride: number;
  private readonly count: number;
  private readonly packed: readonly number[];
  /** The state being renamed. */
  private readonly cells: Int32Array;
  /** The packed cells of one row, as offsets. */
  private readonly offsets: number[];

  constructor(
    private readonly store: Store,
    private readonly codec: Codec,
    private readonly table: string,
    private readonly first: number,
  ) {
    ({ start: this.start, stride: this.stride } = store.extentOf(table));
    this.count = store.sizeOf(table);
    this.packed = codec.packed;
    this.cells = new Int32Array(store.cells.length);
    this.offsets = this.packed
      .filter((cell) => this.rowOf(cell) === first)
      .map((cell) => cell - this.base(first));
  }

  compile<F>(parameters: string, body: string): F {
    return new Function('cells', `const imul = Math.imul; return (${parameters}) => { ${body} };`)(
      this.cells,
    ) as F;
  }

  signatures(): string {
    const { codec } = this;
    const lines = [
      codec.loadCode('state'),
      ...this.packed.map((cell) => `const c${cell} = cells[${cell}] = ${codec.valueCode(cell)};`),
    ];
    const rows = [...Array(this.count).keys()].slice(this.first);
    const mixed = (value: string, salt: number): string => `imul(${value} ^ (${value} >>> 15), ${odd(salt)})`;
    for (let value = 0; value <= this.first; value++) lines.push(`scratch[${value}] = ${odd(value + 900)};`);
    const sum = (row: number, ofReferences: boolean): string => {
      const terms = this.offsets.flatMap((offset) => {
        const cell = this.base(row) + offset;
        const value = ofReferences ? `(c${cell} === ${row + 1} ? 1 : 0)` : `c${cell}`;
        return this.isReference(cell) === ofReferences ? `imul(${value}, ${odd(offset)})` : [];
      });
      return `((${terms.join(' + ') || 0}) | 0)`;
    };
    for (const row of rows) lines.push(`signatures[${row + 1}] = scratch[${row + 1}] = ${sum(row, true)};`);
    for (const cell of this.packed.filter((each) => this.isReference(each))) {
      const row = this.rowOf(cell);
      if (row < this.first) {
        lines.push(`signatures[c${cell}] += ${odd(cell + 2000)};`);
        continue;
      }
      const offset = cell - this.base(row);
      lines.push(`{ const target = c${cell}, from = scratch[${row + 1}] + 1, to = scratch[target] + 1;
        signatures[${row + 1}] += ${mixed('to', offset + 300)}; signatures[target] += ${mixed('from', offset + 600)}; }`);
    }
    for (const row of rows)
      lines.push(
        `signatures[${row + 1}] = (signatures[${row + 1}] & ~0xffff) | (${sum(row, false)} >>> 16);`,
      );
    return lines.join('\n');
  }

  renamingPack(): string {
    const bases = [...Array(this.count).keys()].map(
      (row) => `const b${row} = ${this.start} + order[${row}] * ${this.stride};`,
    );
    const words = Array.from({ length: this.codec.words }, () => ['0']);
    for (const cell of this.packed) {
      const row = this.rowOf(cell);
      const value = row < this.first ? `cells[${cell}]` : `cells[b${row} + ${cell - this.base(row)}]`;
      words[this.codec.wordOf[cell]].push(
        `(${this.isReference(cell) ? `renamed[${value}]` : value} << ${this.codec.shiftOf[cell]})`,
      );
    }
    return [
      ...bases.slice(this.first),
      ...words.map((terms, word) => `into[${word}] = ${terms.join(' | ')};`),
    ].join('\n');
  }

  /** Two equal rows that nothing refers to can be swapped without changing anything. */
  twins(): string {
    const equal = this.offsets.map((offset) => `cells[a + ${offset}] === cells[b + ${offset}]`);
    const unnamed = this.packed
      .filter((cell) => this.isReference(cell))
      .map((cell) => `cells[${cell}] !== one + 1 && cells[${cell}] !== other + 1`);
    return `const a = ${this.start} + one * ${this.stride}, b = ${this.start} + other * ${this.stride};
      return ${[...equal, ...unnamed, 'true'].join(' && ')};`;
  }

  private base(row: number): number {
    return this.start + row * this.stride;
  }

  /** -1 for a cell of another table. */
  private rowOf(cell: number): number {
    const row = Math.floor((cell - this.start) / this.stride);
    return row < this.count ? Math.max(row, -1) : -1;
  }

  private isReference(cell: number): boolean {
    return refersTo(this.store, cell, this.table);
  }
}

function odd(salt: number): number {
  const mixed = Math.imul(salt + 1, 0x9e3779b1);
  return Math.imul(mixed ^ (mixed >>> 16), 0x85ebca6b) | 1;
}
