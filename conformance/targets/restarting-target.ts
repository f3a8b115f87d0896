/** A target that runs as several copies, each started when it is first needed and again after a hang or a crash. */
import type { Trace } from '../../traces/trace';
import { NoVerdictError } from '../../spec/errors';
import { Connection, GarbledRun } from './connection';
import {
  cleanUp,
  deathIn,
  type Death,
  type LateDeath,
  type Launcher,
  type TargetRun,
  type Target,
  type TargetName,
} from './target';

const attempts = 3;
/** How many milliseconds a target is watched after a run, to see whether it dies. */
const watchTime = { least: 25, most: 250 };

interface Copy {
  connection?: Connection;
  /** The last run that this connection outlived, and when it ended. */
  last?: { trace: Trace; run: TargetRun; endedAt: number };
}

const afterTheTrace = ({ kind, reason }: Death): Death => ({ kind, reason: `after the trace, ${reason}` });

export class RestartingTarget implements Target {
  description = '';
  private readonly all: Copy[];
  private readonly idle: Copy[];
  private readonly waiting: ((copy: Copy) => void)[] = [];
  private readonly deaths: LateDeath[] = [];
  /** Once a target has died between runs, it is watched this long after each, so that a run reports its own death. */
  private watchFor?: number;
  private closed = false;
  private readonly onAbort = () => void this.close();

  constructor(
    readonly name: TargetName,
    private readonly launcher: Launcher,
    private readonly timeout: number,
    readonly copies: number,
    private readonly signal?: AbortSignal,
  ) {
    this.all = Array.from({ length: copies }, () => ({}));
    this.idle = [...this.all];
    this.closed = signal?.aborted ?? false;
    signal?.addEventListener('abort', this.onAbort);
  }

  start(): Promise<void> {
    return this.inTurn(async (copy) => void (await this.connect(copy)));
  }

  run(trace: Trace): Promise<TargetRun> {
    return this.untilReadable(trace, false);
  }

  runLeniently(trace: Trace): Promise<TargetRun> {
    return this.untilReadable(trace, true);
  }

  async lateDeaths(): Promise<LateDeath[]> {
    const watch = async (copy: Copy): Promise<void> => {
      if (this.closed || copy.last === undefined) return;
      const { trace, endedAt } = copy.last;
      const left = endedAt + watchTime.most - performance.now();
      const death = await copy.connection!.deathWithin(left, trace);
      if (death !== undefined && !this.closed) this.noteLateDeath(death, copy.last);
    };
    await Promise.all(this.all.map(watch));
    return this.deaths.splice(0);
  }

  async close(): Promise<void> {
    this.closed = true;
    this.signal?.removeEventListener('abort', this.onAbort);
    await Promise.all(this.all.map(({ connection }) => connection?.close()));
  }

  private async untilReadable(trace: Trace, isLenient: boolean): Promise<TargetRun> {
    let unplaced: Death | undefined;
    for (let attempt = 1; ; attempt++) {
      try {
        const run = await this.inTurn((copy) => this.runOn(copy, trace, isLenient));
        if (unplaced !== undefined && !deathIn(run)) this.deaths.push({ ...unplaced, after: run });
        return run;
      } catch (error) {
        if (!(error instanceof GarbledRun) || attempt === attempts) throw error;
        unplaced ??= error.death;
      }
    }
  }

  private async runOn(copy: Copy, trace: Trace, isLenient: boolean): Promise<TargetRun> {
    const connection = await this.connect(copy);
    const before = copy.last;
    copy.last = undefined;
    const run = await connection.run(trace, isLenient);
    const ownDeath = deathIn(run);
    if (ownDeath) {
      if (before === undefined || connection.hasReplied) return run;
      // It never answered, so the trace before may have killed it. A fresh target tells which of the two did.
      const noticedAt = performance.now();
      const again = await this.runOn(copy, trace, isLenient);
      if (!deathIn(again) || copy.connection!.hasReplied) this.noteLateDeath(ownDeath, before, noticedAt);
      return again;
    }
    const death = this.watchFor && (await connection.deathWithin(this.watchFor, trace));
    if (death)
      return { ...run, ending: { ...afterTheTrace(death), line: cleanUp, index: run.recorded.lines.length } };
    copy.last = { trace, run, endedAt: performance.now() };
    return run;
  }

  private noteLateDeath(
    death: Death,
    { run, endedAt }: NonNullable<Copy['last']>,
    noticedAt = performance.now(),
  ): void {
    this.deaths.push({ ...afterTheTrace(death), after: run });
    this.watchFor = Math.min(
      Math.max(2 * (noticedAt - endedAt), this.watchFor ?? watchTime.least),
      watchTime.most,
    );
  }

  private checkOpen(): void {
    if (this.closed) throw new NoVerdictError('the target was closed.');
  }

  private async connect(copy: Copy): Promise<Connection> {
    this.checkOpen();
    if (copy.connection?.isOpen) return copy.connection;
    const death = await copy.connection?.deathWhileIdle();
    if (death !== undefined && copy.last !== undefined) this.noteLateDeath(death, copy.last);
    await copy.connection?.close();
    this.checkOpen();
    copy.last = undefined;
    copy.connection = new Connection(this.launcher, this.timeout);
    const system = await copy.connection.greeting();
    this.description ||= this.launcher.runtime ? `${this.launcher.runtime}: ${system}` : system;
    return copy.connection;
  }

  private async inTurn<Result>(work: (copy: Copy) => Promise<Result>): Promise<Result> {
    const copy = this.idle.pop() ?? (await new Promise<Copy>((take) => this.waiting.push(take)));
    try {
      const value = await work(copy);
      // Closing cuts a run short, which must not pass for a crash.
      this.checkOpen();
      return value;
    } catch (error) {
      if (error instanceof NoVerdictError) await copy.connection?.close();
      this.checkOpen();
      throw error;
    } finally {
      const next = this.waiting.shift();
      if (next) next(copy);
      else if (copy.connection?.isOpen) this.idle.push(copy);
      else this.idle.unshift(copy);
    }
  }
}
