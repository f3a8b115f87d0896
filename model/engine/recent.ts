/** A small cache of the states met last. */
import { hashOf } from './table';

const entries = 1 << 12;

/**
 * The latest successors, as they were before symmetry reduction renamed them. Neighbouring states share many
 * successors, and a repeat need not be renamed or looked up again.
 */
export class RecentStates {
  private readonly cells: Int32Array;
  private readonly stride: number;

  constructor(private readonly words: number) {
    this.stride = words + 1;
    this.cells = new Int32Array(entries * this.stride);
  }

  /** Says whether the state was here, and remembers it in any case. */
  repeats(state: Int32Array): boolean {
    const { cells, words } = this;
    const offset = (hashOf(state, 0, words) & (entries - 1)) * this.stride;
    let differences = cells[offset + words] ^ 1;
    cells[offset + words] = 1;
    for (let word = 0; word < words; word++) {
      differences |= cells[offset + word] ^ state[word];
      cells[offset + word] = state[word];
    }
    return differences === 0;
  }

  forget(): void {
    this.cells.fill(0);
  }
}
