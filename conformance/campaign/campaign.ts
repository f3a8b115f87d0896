/** Runs traces on a real system, and judges what it did. */
import { hasRace } from '../../traces/edits';
import { formatTrace } from '../../traces/format';
import { InputError, NoVerdictError } from '../../spec/errors';
import { openTarget, type Target, type TargetOptions } from '../targets';
import { conclude } from './conclude';
import { overlapped } from './overlap';
import { Recorder, type Recording } from './recorder';
import type { ConformReport, Finding, System } from './report';
import { Tally, type Runs } from './tally';
import { Triage } from '../triage/triage';
import type { Item, Worklist } from './worklist';

export interface Progress {
  readonly done: number;
  readonly planned: number;
  readonly findings: number;
  readonly runs: number;
}

export interface CampaignOptions extends TargetOptions {
  /** How many copies of the target run traces at once. */
  readonly jobs?: number;
  onProgress?(progress: Progress): void;
  /** Told of a finding at once, without its readings, and again if a better trace is found. Some are told of only by the report. */
  onFinding?(finding: Finding, system: System): void;
}

/** A trace with a race is run this many times more often before its finding is called fixed. */
const baselineRepeats = 4;

class Campaign {
  private readonly recorders: Recorder[];
  private readonly triage: Triage;
  private readonly tally: Tally;
  private readonly system: System;

  constructor(
    private readonly worklist: Worklist,
    targets: readonly Target[],
    private readonly options: CampaignOptions,
  ) {
    const { variant } = worklist;
    this.system = { target: targets[0].name, description: targets[0].description };
    this.tally = new Tally(variant, worklist);
    this.recorders = targets.map((target) => new Recorder(target, variant, () => this.countRun()));
    this.triage = new Triage(variant, this.recorders[0], {
      baseline: worklist.baseline,
      planned: worklist.size,
      onFinding: (finding) => options.onFinding?.(finding, this.system),
    });
  }

  async run(start: number): Promise<ConformReport> {
    const { signal } = this.options;
    const { shard } = this.worklist;
    let stopped: string | undefined;
    try {
      await this.runAll();
    } catch (error) {
      if (!(error instanceof NoVerdictError)) throw error;
      stopped = signal?.aborted ? String(signal.reason) : error.message;
    }
    return conclude({
      ...(stopped !== undefined && { stopped }),
      system: this.system,
      plan: this.worklist.plan,
      ...(shard && { shard }),
      findings: this.triage.causes.findings(),
      ...this.tally.evidence(),
      seconds: Math.round(performance.now() - start) / 1000,
    });
  }

  private countRun(): void {
    const { totals } = this.tally;
    totals.runs++;
    const findings = this.triage.causes.count;
    this.options.onProgress?.({
      done: totals.traces,
      planned: totals.planned,
      findings,
      runs: totals.runs,
    });
  }

  /** The copies of the target run side by side, but their runs are examined in order. */
  private async runAll(): Promise<void> {
    const workers = this.recorders.map((recorder) => (item: Item) => this.record(item, recorder));
    // Until a hang has been examined, later traces cannot stop before it.
    const hangs = ({ recordings }: Runs): boolean => recordings.some(({ failure }) => failure !== undefined);
    for await (const [item, runs] of overlapped(this.worklist.items(), workers, hangs))
      await this.withinLimits(item, async () => this.examine(item, await runs));
  }

  private async record({ source, trace }: Item, recorder: Recorder): Promise<Runs> {
    const safe = source === 'suite' || source === 'random' ? this.triage.hangs.safePartOf(trace) : trace;
    const repeats = hasRace(safe)
      ? this.worklist.plan.repeats * (source === 'baseline' ? baselineRepeats : 1)
      : 1;
    const runs = new Map<string, Recording>();
    for (let run = 0; run < repeats; run++) {
      const recording = await recorder.record(safe);
      runs.set(`${formatTrace(recording.recorded)}${recording.failure?.kind}`, recording);
      if (recording.failure !== undefined || recording.refusal?.kind === 'unsupported') break;
    }
    return { recordings: [...runs.values()], shortened: safe !== trace };
  }

  private async examine(item: Item, runs: Runs): Promise<void> {
    const mismatches = await this.triage.examine(runs.recordings, item);
    for (const recording of item.source === 'baseline' ? [] : runs.recordings)
      await this.tally.noteOptions(item, recording, this.recorders[0]);
    this.tally.noteItem(item, runs, mismatches);
  }

  /** One trace that is too much for the oracle does not end the campaign, though it costs the verdict. */
  private async withinLimits(item: Item, work: () => Promise<void>): Promise<void> {
    try {
      await work();
    } catch (error) {
      const { line } = error as { line?: number };
      if (error instanceof InputError) error.message = `${item.name}: ${error.message}`;
      if (!(error instanceof NoVerdictError) || line === undefined) throw error;
      this.tally.totals.unjudged++;
      this.tally.totals.traces++;
    }
  }
}

/** On targets that are open already, and stay so. */
export function conformOn(
  targets: readonly Target[],
  worklist: Worklist,
  options: CampaignOptions,
  start = performance.now(),
): Promise<ConformReport> {
  return new Campaign(worklist, targets, options).run(start);
}

/** If `signal` aborts once the target has started, the report has what was found so far, and its reason. */
export async function conform(worklist: Worklist, options: CampaignOptions): Promise<ConformReport> {
  const start = performance.now();

  const targets: Target[] = [];
  try {
    const target = await openTarget(options);
    while (targets.length < (target.copies ?? 1)) targets.push(target);
    return await conformOn(targets, worklist, options, start);
  } catch (error) {
    throw options.signal?.aborted
      ? new NoVerdictError(`${options.signal.reason} before the target had started.`)
      : error;
  } finally {
    await Promise.all(targets.map((target) => target.close()));
  }
}
