/**
 * The effect of a step in one state: its number of outcomes, and for each distinct successor the bits that differ.
 */
import type { WordPool } from './word-pool';

export class Effect {
  private parts = new Int32Array(256);
  private length = 1;

  constructor(private readonly words: number) {}

  clear(): void {
    this.length = 1;
  }

  /** Says whether the successor is a new one. */
  add(source: Int32Array, successor: Int32Array): boolean {
    const { words, length } = this;
    if (length + words > this.parts.length)
      this.parts = Int32Array.from([...this.parts, ...this.parts, ...source]);
    const { parts } = this;
    let flipped = 0;
    for (let word = 0; word < words; word++) flipped |= parts[length + word] = source[word] ^ successor[word];
    if (flipped === 0) return false;
    for (let earlier = 1; earlier < length; earlier += words) {
      let word = 0;
      while (word < words && parts[earlier + word] === parts[length + word]) word++;
      if (word === words) return false;
    }
    this.length += words;
    return true;
  }

  placeIn(pool: WordPool, outcomes: number): number {
    this.parts[0] = outcomes;
    return pool.placeOf(this.parts, this.length);
  }
}
