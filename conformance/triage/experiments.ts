/** Runs traces on the target to learn about a mismatch. Shrinking meets the same short traces again and again. */
import { hasRace, textOf } from '../../traces/edits';
import type { Trace } from '../../traces/trace';
import type { Variant } from '../../spec/variant';
import { mismatchesIn, type Mismatch } from '../campaign/mismatch';
import type { Recording } from '../campaign/recorder';

export interface Experiment extends Recording {
  readonly mismatches: readonly Mismatch[];
}

const mostKept = 20_000;
/** A run that hangs costs a time-out and a restart, so it counts as this many. */
const runsPerHang = 25;

export class Experiments {
  /** The cost so far, in runs on the target. */
  spent = 0;
  private readonly done = new Map<string, Experiment>();

  constructor(
    private readonly record: (trace: Trace) => Promise<Recording>,
    readonly variant: Variant,
  ) {}

  /** A trace without a race is run only once. */
  async run(trace: Trace): Promise<Experiment> {
    return (!hasRace(trace) && this.done.get(textOf(trace))) || this.runAgain(trace);
  }

  async runAgain(trace: Trace): Promise<Experiment> {
    const recording = await this.record(trace);
    this.spent += recording.failure?.kind === 'hung' ? runsPerHang : 1;
    const experiment = { ...recording, mismatches: mismatchesIn(recording, this.variant) };
    if (this.done.size === mostKept) this.done.clear();
    this.done.set(textOf(trace), experiment);
    return experiment;
  }
}
