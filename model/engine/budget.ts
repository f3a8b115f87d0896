/** The limits of time and memory, and the user's request to stop. */
import { totalmem } from 'node:os';
import { getHeapSpaceStatistics, getHeapStatistics } from 'node:v8';
import { resourceLimits } from 'node:worker_threads';

/** Why a search was cut short. */
export type Shortage = 'time' | 'memory' | 'interrupt';

export class OutOfBudget extends Error {
  constructor(readonly shortage: Shortage) {
    super(shortage === 'interrupt' ? 'the search was interrupted' : `the search ran out of ${shortage}`);
  }
}

/** What all the threads of one command agree on. It can be sent to a thread. */
export interface Clock {
  /** When the command began, by `process.uptime()`. The timeout counts from here. */
  readonly startedAt: number;
  /** A cell of shared memory, which is set to 1 when the user presses Ctrl-C. */
  readonly interrupted?: Int32Array;
}

export interface Limits {
  /** Seconds. */
  readonly timeout?: number;
  /** Bytes, for the whole process. The default is three quarters of the machine's. */
  readonly maxMemory?: number;
  /** By default the time counts from when the budget is made. */
  readonly clock?: Clock;
}

const secondsBetweenHeapChecks = 0.005;

/** V8's heap limit includes the young generation, but a program dies when the old one alone is full. */
const youngGeneration = (resourceLimits.maxYoungGenerationSizeMb ?? 48) * 1024 * 1024;

/** The time and memory that one command's searches share. Both checks are cheap enough for every state. */
export class Budget {
  /** Called at each check of the time. It throws if the search's result is no longer needed. */
  interruption: (() => void) | null = null;
  private readonly deadline: number;
  private readonly maxMemory: number;
  private readonly interrupted: Int32Array | undefined;
  private nextHeapCheck = 0;

  constructor({ timeout = Infinity, maxMemory, clock = { startedAt: process.uptime() } }: Limits = {}) {
    this.deadline = clock.startedAt + timeout;
    this.interrupted = clock.interrupted;
    this.maxMemory = maxMemory ?? Math.min(totalmem(), process.constrainedMemory() || Infinity) * 0.75;
  }

  get spareMemory(): number {
    return this.maxMemory - process.memoryUsage.rss();
  }

  reasonToStop(): Shortage | undefined {
    if (this.interrupted && Atomics.load(this.interrupted, 0) !== 0) return 'interrupt';
    return process.uptime() > this.deadline ? 'time' : undefined;
  }

  checkTime(): void {
    this.interruption?.();
    const reason = this.reasonToStop();
    if (reason !== undefined) throw new OutOfBudget(reason);
  }

  /** For searches that keep their states on the heap. They must stop while there is still room to report. */
  checkHeap(): void {
    const now = process.uptime();
    if (now < this.nextHeapCheck) return;
    const heap = getHeapStatistics();
    const room = heap.heap_size_limit - youngGeneration;
    if (this.spareMemory < 0 || heap.used_heap_size - youngHeapInUse() > room * 0.75)
      throw new OutOfBudget('memory');
    this.nextHeapCheck = now + secondsBetweenHeapChecks;
  }
}

function youngHeapInUse(): number {
  return getHeapSpaceStatistics().find(({ space_name }) => space_name === 'new_space')?.space_used_size ?? 0;
}
