/** Moves processes between slots in a saved state, with all that refers to them. */
import { renameResult, reportIn } from '../../traces/results';
import type { Observation } from '../../traces/trace';
import { decode, encode } from '../../spec/declare/sparse';
import { loggedText } from './logs';
import { ObservedWorld, type State } from './observed-world';

/** For each slot, the one that its process moves to. */
export type Permutation = readonly number[];

const [plain, reference, text] = [0, 1, 2];

/** Logged texts are parsed as results of this observation, unless they are bare process names. */
const loggedResult: Observation = { kind: 'observation', name: 'returns', args: [] };

export class Permutations {
  readonly identity: Permutation;
  private readonly start: number;
  private readonly stride: number;
  private readonly kinds: Uint8Array;
  private readonly cells: Int32Array;
  private readonly moved: Int32Array;

  constructor(private readonly observed: ObservedWorld) {
    const { store, processes } = observed.world;
    ({ start: this.start, stride: this.stride } = store.extentOf('processes'));
    const kinds = store.columns.map(({ field }) =>
      field === loggedText
        ? text
        : field.kind === 'reference' && field.table === 'processes'
          ? reference
          : plain,
    );
    this.kinds = Uint8Array.from(store.columnOf, (column) => kinds[column]);
    this.cells = new Int32Array(store.cells.length);
    this.moved = new Int32Array(store.cells.length);
    this.identity = processes.map(({ index }) => index);
  }

  swap(one: number, other: number): Permutation {
    return this.identity.with(one, other).with(other, one);
  }

  /** The name of the slot that this name's process moves to. */
  rename(name: string, to: Permutation): string {
    const { names } = this.observed;
    const slot = names.knows(name) ? names.process(name).index : 0;
    return to[slot] === slot ? name : names.nameOf('processes', to[slot]);
  }

  apply(state: State, to: Permutation): State {
    const { cells, moved, kinds, stride } = this;
    const targets = decode(state, cells).map((cell) => {
      const slot = this.slotAt(cell);
      const target = slot < 0 ? cell : cell + (to[slot] - slot) * stride;
      const value = cells[cell];
      moved[target] =
        kinds[cell] === plain
          ? value
          : kinds[cell] === reference
            ? to[value - 1] + 1
            : this.renameText(value, to);
      return target;
    });
    return encode(moved, Array.from(Int32Array.from(targets).sort()));
  }

  /**
   * Gives a key for each slot, made of its contents and the references to it. Swapping two slots with equal keys
   * leaves the state unchanged.
   */
  keys(state: State): string[] {
    const { cells, kinds, start, stride } = this;
    const own = this.identity.map(() => '');
    const incoming = own.slice();
    for (const cell of decode(state, cells)) {
      const slot = this.slotAt(cell);
      const value = cells[cell];
      const named =
        kinds[cell] === plain ? -1 : kinds[cell] === reference ? value - 1 : this.slotInText(value);
      const isSelf = named === slot && kinds[cell] === reference;
      if (slot >= 0) own[slot] += `${cell - start - slot * stride}=${isSelf ? 'self' : value} `;
      if (named >= 0 && !isSelf) incoming[named] += `<${cell}`;
    }
    return own.map((key, slot) => key + incoming[slot]);
  }

  /** Gives the process slot that the cell belongs to, or -1 for a cell of another table. */
  private slotAt(cell: number): number {
    const slot = Math.floor((cell - this.start) / this.stride);
    return slot >= 0 && slot < this.identity.length ? slot : -1;
  }

  private slotInText(number: number): number {
    const { names, texts } = this.observed;
    const logged = texts.textOf(number);
    const name = reportIn(loggedResult, logged)?.child ?? logged;
    return names.knows(name) ? names.process(name).index : -1;
  }

  private renameText(number: number, to: Permutation): number {
    const { texts } = this.observed;
    const rename = (name: string): string => this.rename(name, to);
    const logged = texts.textOf(number);
    const renamed = this.observed.names.knows(logged)
      ? rename(logged)
      : renameResult(loggedResult, logged, rename);
    return renamed === logged ? number : texts.numberOf(renamed);
  }
}
