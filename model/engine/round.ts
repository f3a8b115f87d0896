/** Shares a range of states out among threads. */
import { TooNarrow } from './codec';
import type { Expander, Phase } from './expander';
import { TableFull } from './table';

export const chunk = 128;

const [cursor, active, failed, tooNarrow, transitions, redo, redoCount] = [0, 16, 17, 18, 19, 32, 20];
const mostThreads = 256;
const found = redo + mostThreads;

/** A chunk takes milliseconds. A thread that holds one for this long has probably died of a full heap. */
const patienceMilliseconds = 5000;

interface Hooks {
  /** If it throws, the round counts as failed. */
  readonly beforeChunk?: () => void;
  readonly onTooNarrow?: () => void;
}

/** One range of states, from which threads take chunks. They communicate only through the shared array `control`. */
export class Round {
  constructor(
    readonly control: Int32Array,
    readonly end: number,
    readonly phase: Phase,
  ) {}

  static open(from: number, to: number, phase: Phase, alertCount: number): Round {
    const control = new Int32Array(new SharedArrayBuffer((found + alertCount) * 4));
    control[cursor] = from;
    return new Round(control, to, phase);
  }

  work<Step>(expander: Expander<Step>, { beforeChunk, onTooNarrow }: Hooks): void {
    const { control, end } = this;
    Atomics.add(control, active, 1);
    let from = 0;
    try {
      while ((from = Atomics.add(control, cursor, chunk)) < end) {
        beforeChunk?.();
        Atomics.add(control, transitions, expander.expand(from, Math.min(from + chunk, end), this.phase));
      }
    } catch (error) {
      if (error instanceof TooNarrow) onTooNarrow?.();
      if (error instanceof TableFull) control[redo + Atomics.add(control, redoCount, 1)] = from;
      else Atomics.store(control, error instanceof TooNarrow ? tooNarrow : failed, 1);
    } finally {
      for (const id of expander.alertPlaces.keys()) control[found + id] = 1;
      Atomics.sub(control, active, 1);
      Atomics.notify(control, active);
    }
  }

  /** Lets no more work be taken, and waits for the threads that have some. */
  close(): {
    next: number;
    unfinished: number[];
    transitions: number;
    found: number[];
    tooNarrow: boolean;
    failed: boolean;
  } {
    const { control } = this;
    const next = Math.min(Atomics.exchange(control, cursor, this.end), this.end);
    for (let count; (count = Atomics.load(control, active)) > 0;) {
      if (Atomics.wait(control, active, count, patienceMilliseconds) !== 'timed-out') continue;
      // The search then starts again on one thread with a new table, so it does no harm if the other was only slow.
      Atomics.store(control, failed, 1);
      break;
    }
    return {
      next,
      unfinished: [...control.subarray(redo, redo + control[redoCount])],
      transitions: control[transitions],
      found: [...control.subarray(found).entries()].filter(([, seen]) => seen).map(([id]) => id),
      tooNarrow: control[tooNarrow] !== 0,
      failed: control[failed] !== 0,
    };
  }
}
