/** Interns short sequences of words, so that an offset can stand for a sequence. */
import { hashOf } from './table';

export class WordPool {
  /** Each sequence is preceded by its length, so none has the offset 0. */
  words = new Int32Array(1024);
  private used = 0;
  private count = 0;
  private slots = new Int32Array(256);

  placeOf(from: Int32Array, length: number): number {
    const slot = this.slotOf(from, 0, length);
    if (this.slots[slot] !== 0) return this.slots[slot];
    if (this.used + length + 1 > this.words.length) {
      const larger = new Int32Array((this.used + length + 1) * 2);
      larger.set(this.words);
      this.words = larger;
    }
    this.words[this.used++] = length;
    const place = (this.slots[slot] = this.used);
    for (let at = 0; at < length; at++) this.words[this.used++] = from[at];
    if (++this.count * 2 > this.slots.length) this.growSlots();
    return place;
  }

  private slotOf(from: Int32Array, start: number, length: number): number {
    const { slots, words } = this;
    const last = slots.length - 1;
    for (let slot = hashOf(from, start, length) & last; ; slot = (slot + 1) & last) {
      const place = slots[slot];
      if (place === 0) return slot;
      let differences = words[place - 1] ^ length;
      for (let at = 0; at < length && differences === 0; at++)
        differences = words[place + at] ^ from[start + at];
      if (differences === 0) return slot;
    }
  }

  private growSlots(): void {
    const old = this.slots;
    this.slots = new Int32Array(old.length * 4);
    for (const place of old)
      if (place !== 0) this.slots[this.slotOf(this.words, place, this.words[place - 1])] = place;
  }
}
