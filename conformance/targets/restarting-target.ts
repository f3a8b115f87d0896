/** A target that runs as several copies, each started when it is first needed and again after a hang or a crash. */
import type { Trace } from '../../traces/trace';
import { NoVerdictError } from '../../spec/errors';
import { Connection, GarbledRun } from './connection';
import type { Launcher, Run, Target, TargetName } from './target';

const attempts = 3;

interface Copy {
  connection?: Connection;
}

export class RestartingTarget implements Target {
  description = '';
  private readonly all: Copy[];
  private readonly idle: Copy[];
  private readonly waiting: ((copy: Copy) => void)[] = [];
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
    return this.inTurn(async () => {});
  }

  run(trace: Trace): Promise<Run> {
    return this.untilReadable((connection) => connection.run(trace, false));
  }

  runLeniently(trace: Trace): Promise<Run> {
    return this.untilReadable((connection) => connection.run(trace, true));
  }

  async close(): Promise<void> {
    this.closed = true;
    this.signal?.removeEventListener('abort', this.onAbort);
    await Promise.all(this.all.map(({ connection }) => connection?.close()));
  }

  private async untilReadable(run: (connection: Connection) => Promise<Run>): Promise<Run> {
    for (let attempt = 1; ; attempt++) {
      try {
        return await this.inTurn(run);
      } catch (error) {
        if (!(error instanceof GarbledRun) || attempt === attempts) throw error;
      }
    }
  }

  private checkOpen(): void {
    if (this.closed) throw new NoVerdictError('the target was closed.');
  }

  private async connect(copy: Copy): Promise<Connection> {
    if (!copy.connection?.isOpen) await copy.connection?.close();
    this.checkOpen();
    if (copy.connection?.isOpen) return copy.connection;
    copy.connection = new Connection(this.launcher, this.timeout);
    const system = await copy.connection.greeting();
    this.description ||= this.launcher.runtime ? `${this.launcher.runtime}: ${system}` : system;
    return copy.connection;
  }

  private async inTurn<Result>(work: (connection: Connection) => Promise<Result>): Promise<Result> {
    const copy = this.idle.pop() ?? (await new Promise<Copy>((take) => this.waiting.push(take)));
    try {
      const value = await work(await this.connect(copy));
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
