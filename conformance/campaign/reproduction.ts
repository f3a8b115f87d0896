/** Finds out whether a mismatch recurs, and how short it can be. */
import { shrinkOnTarget } from '../../counterexamples/shrink';
import { deletions, simplifications } from '../../counterexamples/simplifications';
import { hasRace, textOf, wellFormed, withCanonicalNames } from '../../language/edits';
import type { Trace } from '../../language/trace';
import type { Variant } from '../../spec/variant';
import { mismatchesIn, review, type Mismatch } from './mismatch';
import { compareDirectness, isMoreDirect, probings } from './probes';
import type { Recorder } from './recorder';
import type { Finding } from './report';
import { symptomOf } from './symptom';

/** Runs on the target, for one mismatch. One that hangs costs a time-out and a restart, so it counts for more. */
const budget = { runs: 400, perHang: 25 };
const reruns = { steady: 2, settled: 10, racing: 60 };

/** Runs one mismatch again, and shrinks it on the target. What it has reached stands if it is interrupted. */
export class Reproduction {
  recurs: Finding['recurs'] = 'once';
  minimal = false;
  private tries = 1;
  private spent = 0;
  private readonly tried = new Set<string>();

  constructor(
    public best: Mismatch,
    private readonly recorder: Recorder,
    private readonly variant: Variant,
  ) {}

  /** A few runs that are often enough to show that the mismatch has a known cause. */
  async glance(): Promise<void> {
    // The oracle alone can tell which lines a missing effect needs. It cannot tell what sets off a stray one.
    let { trace } = this.best;
    for (let next; (next = this.promising(deletions(trace), true).next().value);) trace = next;
    if (trace !== this.best.trace) await this.attempt(trace, (found) => this.isAlike(found));
    await this.lookCloser();
    this.tried.clear();
  }

  async run(): Promise<void> {
    await this.confirm();
    if (this.recurs === 'once') return;
    do await this.simplify(simplifications, true);
    while ((await this.lookCloser()) || (await this.simplify(deletions, false)));
    this.minimal = this.spent < budget.runs;
    // Shrinking may have taken away what made it vary.
    if (this.recurs === 'sometimes' && (await this.countRecurrences(reruns.settled)) === reruns.settled)
      this.recurs = 'always';
  }

  private async confirm(): Promise<void> {
    const racing = hasRace(this.best.trace);
    const steady = this.best.kind !== 'forbidden' ? 1 : racing ? reruns.settled : reruns.steady;
    let [runs, seen] = [steady, await this.countRecurrences(steady)];
    for (; seen === 0 && runs < (racing ? reruns.racing : reruns.settled); runs++)
      seen += await this.countRecurrences(1);
    if (seen > 0) this.recurs = seen === runs ? 'always' : 'sometimes';
    this.tries = this.recurs === 'always' ? 1 : Math.min(Math.ceil((3 * runs) / seen), 30);
    this.spent = 0;
  }

  private async countRecurrences(runs: number): Promise<number> {
    let seen = 0;
    for (let run = 0; run < runs; run++)
      if (await this.find(this.best.trace, (found) => this.isAlike(found))) seen++;
    return seen;
  }

  private isAlike(found: Mismatch): boolean {
    return symptomOf(found) === symptomOf(this.best);
  }

  private async find(trace: Trace, wanted: (found: Mismatch) => boolean): Promise<Mismatch | undefined> {
    const recording = await this.recorder.record(trace);
    this.spent += recording.failure?.kind === 'hung' ? budget.perHang : 1;
    return [...mismatchesIn(recording, this.variant)].filter(wanted).sort(compareDirectness)[0];
  }

  private async attempt(trace: Trace, wanted: (found: Mismatch) => boolean): Promise<boolean> {
    this.tried.add(textOf(trace));
    for (let run = 0; run < this.tries && this.spent < budget.runs; run++) {
      const found = await this.find(trace, wanted);
      if (found === undefined) continue;
      const lostRace = hasRace(this.best.trace) && !hasRace(found.trace);
      this.best = found;
      if (lostRace && this.recurs === 'sometimes') await this.confirm();
      return true;
    }
    return false;
  }

  /** The oracle is far quicker than a target: it tells when the same result would be no mismatch any more. */
  private isPromising(candidate: Trace, strictly: boolean): boolean {
    const last = candidate.lines.length - 1;
    const { wrong, impossible } = review(candidate, this.variant);
    if (impossible !== undefined) return impossible === last && this.best.allowed.length === 0;
    return !strictly || this.best.kind !== 'forbidden' || wrong.includes(last);
  }

  private *promising(steps: Iterable<Trace>, strictly: boolean): Generator<Trace, undefined> {
    for (const step of steps) {
      if (this.spent >= budget.runs) return;
      const kept = wellFormed(step);
      if (kept.lines.at(-1)?.actions[0] !== step.lines.at(-1)!.actions[0]) continue;
      const candidate = withCanonicalNames(kept);
      if (!this.tried.has(textOf(candidate)) && this.isPromising(candidate, strictly)) yield candidate;
    }
  }

  private async simplify(steps: (trace: Trace) => Iterable<Trace>, strictly: boolean): Promise<boolean> {
    const start = this.best;
    await shrinkOnTarget(start, {
      simpler: ({ trace }) => {
        this.tried.add(textOf(withCanonicalNames(trace)));
        return this.promising(steps(trace), strictly);
      },
      stillFails: async (candidate) =>
        (await this.attempt(candidate, (found) => this.isAlike(found))) ? this.best : undefined,
    });
    return this.best !== start;
  }

  private async lookCloser(): Promise<boolean> {
    if (this.best.kind !== 'forbidden') return false;
    for (const probing of probings(this.best)) {
      if (this.tried.has(textOf(probing))) continue;
      if (!(await this.attempt(probing, (found) => isMoreDirect(found, this.best)))) continue;
      // What failed to show the old symptom may show the new one.
      this.tried.clear();
      return true;
    }
    return false;
  }
}
