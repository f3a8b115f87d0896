/** Thrown when the table must grow, which only the main thread does, between rounds. */
export class TableFull extends Error {}

export interface TableMemory {
  readonly words: number;
  /** Each state in the order of discovery: its words, then the index of the state that led to it. */
  readonly states: Int32Array;
  /**
   * A hash table with open addressing. A slot's low bits hold a state's index plus one, and its high bits those of
   * the hash.
   */
  readonly slots: Int32Array;
  readonly count: Int32Array;
}

const shared = (length: number): Int32Array => new Int32Array(new SharedArrayBuffer(length * 4));

/** Room past the limit for the threads that are inserting when it is reached. */
const slack = 256;
/**
 * Above this size, address space is reserved far ahead, since the system commits the pages only as they are used.
 * It is reserved in two stages, because a process that holds a few of the largest reservations cannot fork.
 */
const largeStates = 1 << 22;
const reservations = [2 ** 28, 2 ** 31 - 1];
const mostSlots = 2 ** 30;

export function hashOf(from: Int32Array, offset: number, words: number): number {
  let hash = 0;
  for (let word = 0; word < words; word++) {
    hash = Math.imul(hash ^ from[offset + word], 0x9e3779b1);
    hash ^= hash >>> 15;
  }
  hash = Math.imul(hash, 0x85ebca6b);
  return hash ^ (hash >>> 13);
}

/** The set of states seen, whole and not just their hashes. Several threads may insert at once. */
export class StateTable {
  readonly words: number;
  readonly stride: number;
  readonly states: Int32Array;
  private readonly slots: Int32Array;
  private readonly counter: Int32Array;
  private readonly limit: number;
  concurrent = false;

  constructor(readonly memory: TableMemory) {
    ({ words: this.words, states: this.states, slots: this.slots, count: this.counter } = memory);
    this.stride = this.words + 1;
    this.limit = Math.min(this.slots.length * 0.75, Math.floor(this.states.length / this.stride)) - slack;
  }

  static empty(words: number): StateTable {
    const slots = 1 << 12;
    return new StateTable({
      words,
      states: shared(slots * (words + 1)),
      slots: shared(slots),
      count: shared(1),
    });
  }

  get count(): number {
    return this.counter[0];
  }

  parentOf(index: number): number {
    return this.states[index * this.stride + this.words];
  }

  equals(index: number, state: Int32Array, start = 0): boolean {
    const { states, words } = this;
    const offset = index * this.stride;
    for (let word = 0; word < words; word++) {
      if (states[offset + word] !== state[start + word]) return false;
    }
    return true;
  }

  /** The state's index. If it is new it is added, unless `parent` is -1, which gives -1. */
  intern(state: Int32Array, parent: number): number {
    return this.internAt(state, 0, hashOf(state, 0, this.words), parent);
  }

  /** Reads what looking these hashes up will read, to bring it into the processor's cache. */
  prefetch(hashes: Int32Array, count: number): number {
    const { slots, states, stride } = this;
    const mask = slots.length - 1;
    let sum = 0;
    for (let at = 0; at < count; at++) sum ^= slots[hashes[at] & mask];
    for (let at = 0; at < count; at++) {
      const slot = slots[hashes[at] & mask];
      const index = (slot & mask) - 1;
      if (((slot ^ hashes[at]) & ~mask) === 0 && index >= 0 && index < this.limit)
        sum ^= states[index * stride];
    }
    return sum & 1;
  }

  internAt(state: Int32Array, start: number, hash: number, parent: number): number {
    const { slots } = this;
    const mask = slots.length - 1;
    const tag = hash & ~mask;
    for (let at = hash & mask; ; at = (at + 1) & mask) {
      let slot = slots[at];
      if (slot === 0) {
        if (parent < 0) return -1;
        if (this.counter[0] >= this.limit) throw new TableFull();
        // All index bits set means that another thread is still writing the state.
        if (this.concurrent) slot = Atomics.compareExchange(slots, at, 0, tag | mask);
        if (slot === 0) return this.append(state, start, parent, at, tag);
      }
      if ((slot & ~mask) !== tag) continue;
      while ((slot & mask) === mask) slot = Atomics.load(slots, at);
      if (this.equals((slot & mask) - 1, state, start)) return (slot & mask) - 1;
    }
  }

  /**
   * A table with more room, which takes this one's place; or null if that would take more than `spare` further bytes.
   * If `checkTime` throws, this table is no longer usable.
   */
  grown(spare: number, checkTime?: () => void): StateTable | null {
    const { stride, words, count } = this;
    const length = this.slots.length * (this.slots.length < 1 << 21 ? 8 : 2);
    const wanted = Math.ceil(length * 0.75) * stride;
    const affordable = count * stride + Math.floor(spare / 4) - length;
    const least = (count + (count >> 3) + 2 * slack) * stride;
    if (length > mostSlots || affordable < least) return null;
    try {
      let { states } = this;
      if (states.length < wanted) {
        const ahead = reservations.find((size) => size >= wanted) ?? reservations[1];
        // The states are in memory twice while they are copied.
        const size = Math.min(wanted < largeStates ? wanted : ahead, affordable - count * stride);
        if (size < Math.max(states.length + 1, least)) return null;
        states = shared(size);
        states.set(this.states.subarray(0, count * stride));
      }
      const usable = new Int32Array(states.buffer, 0, Math.min(states.length, affordable));
      const slots = this.emptySlots(length, states.length < largeStates ? 0 : usable.length / stride);
      return new StateTable({
        words,
        states: usable,
        slots: this.rehashed(slots, checkTime),
        count: this.counter,
      });
    } catch (error) {
      if (error instanceof RangeError) return null;
      throw error;
    }
  }

  /**
   * A new buffer has room to grow to `mostStates`, and is used again. An outgrown buffer would stay in memory
   * until every thread had collected it.
   */
  private emptySlots(length: number, mostStates: number): Int32Array {
    const { buffer } = this.slots;
    if (buffer.byteLength >= length * 4) return new Int32Array(buffer, 0, length).fill(0);
    return shared(Math.min(mostSlots, Math.max(length, Math.ceil(3 * mostStates)))).subarray(0, length);
  }

  private rehashed(slots: Int32Array, checkTime?: () => void): Int32Array {
    const { states, stride, words, count } = this;
    const mask = slots.length - 1;
    for (let index = 0; index < count; index++) {
      if ((index & 0xffff) === 0) checkTime?.();
      const hash = hashOf(states, index * stride, words);
      let at = hash & mask;
      while (slots[at] !== 0) at = (at + 1) & mask;
      slots[at] = (hash & ~mask) | (index + 1);
    }
    return slots;
  }

  private append(state: Int32Array, start: number, parent: number, at: number, tag: number): number {
    const { states, words } = this;
    const index = this.concurrent ? Atomics.add(this.counter, 0, 1) : this.counter[0]++;
    const offset = index * this.stride;
    for (let word = 0; word < words; word++) states[offset + word] = state[start + word];
    states[offset + words] = parent;
    if (this.concurrent) Atomics.store(this.slots, at, tag | (index + 1));
    else this.slots[at] = tag | (index + 1);
    return index;
  }
}
