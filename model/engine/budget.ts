/** The limits of time and memory. */
import { totalmem } from 'node:os';
import { getHeapStatistics } from 'node:v8';

export type Shortage = 'time' | 'memory';

export class OutOfBudget extends Error {
  constructor(readonly shortage: Shortage) {
    super(`out of ${shortage}`);
  }
}

export interface Limits {
  /** Seconds. */
  readonly timeout?: number;
  /** Bytes, for the whole process. The default is three quarters of the machine's. */
  readonly maxMemory?: number;
}

/** The time and memory that one command's searches share. */
export class Budget {
  /** Asked with each look at the clock. It throws if the search is wanted no more. */
  interruption: (() => void) | null = null;
  private readonly deadline: number;
  private readonly maxMemory: number;

  constructor({ timeout = Infinity, maxMemory }: Limits = {}) {
    this.deadline = performance.now() + timeout * 1000;
    this.maxMemory = maxMemory ?? Math.min(totalmem(), process.constrainedMemory() || Infinity) * 0.75;
  }

  get spareMemory(): number {
    return this.maxMemory - process.memoryUsage.rss();
  }

  checkTime(): void {
    this.interruption?.();
    if (performance.now() > this.deadline) throw new OutOfBudget('time');
  }

  /** For searches that keep their states on the heap, which must be left before it is full. */
  checkHeap(): void {
    const heap = getHeapStatistics();
    if (this.spareMemory < 0 || heap.used_heap_size > heap.heap_size_limit * 0.7)
      throw new OutOfBudget('memory');
  }
}
