/** Successors that wait to be looked up together. */
import { hashOf, type StateTable } from './table';

const capacity = 64;

/**
 * Collects successors before they go into the table. A look-up mostly waits for a cache miss, and prefetching a
 * whole batch lets those misses overlap.
 */
export class Batch {
  private readonly states: Int32Array;
  private readonly hashes = new Int32Array(capacity);
  private readonly parents = new Int32Array(capacity);
  private count = 0;
  /** Kept so that the early reads are not optimised away. */
  fetched = 0;

  constructor(private readonly words: number) {
    this.states = new Int32Array(capacity * words);
  }

  add(table: StateTable, state: Int32Array, parent: number): void {
    const { states, words, count } = this;
    for (let word = 0; word < words; word++) states[count * words + word] = state[word];
    this.hashes[count] = hashOf(state, 0, words);
    this.parents[count] = parent;
    if (++this.count === capacity) this.flush(table);
  }

  flush(table: StateTable): void {
    const { states, hashes, parents, words, count } = this;
    this.count = 0;
    this.fetched = table.prefetch(hashes, count);
    for (let at = 0; at < count; at++) table.internAt(states, at * words, hashes[at], parents[at]);
  }

  clear(): void {
    this.count = 0;
  }
}
