/** A target that is started again after a hang or a crash. */
import type { Trace } from '../../language/trace';
import { NoVerdictError } from '../../spec/errors';
import { Connection } from './connection';
import type { Launcher, Run, Target, TargetName } from './target';

/** A target that outlives its hangs and crashes: each costs one connection. */
export class RestartingTarget implements Target {
  description = '';
  private connection?: Connection;
  private closed = false;
  private turn: Promise<unknown> = Promise.resolve();
  private readonly onAbort = () => void this.close();

  constructor(
    readonly name: TargetName,
    private readonly launcher: Launcher,
    private readonly timeout: number,
    private readonly signal?: AbortSignal,
  ) {
    this.closed = signal?.aborted ?? false;
    signal?.addEventListener('abort', this.onAbort);
  }

  start(): Promise<void> {
    return this.inTurn(async () => {});
  }

  run(trace: Trace): Promise<Run> {
    return this.inTurn((connection) => connection.run(trace));
  }

  async close(): Promise<void> {
    this.closed = true;
    this.signal?.removeEventListener('abort', this.onAbort);
    await this.connection?.close();
  }

  private checkOpen(): void {
    if (this.closed) throw new NoVerdictError('the target was closed.');
  }

  private async connect(): Promise<Connection> {
    if (!this.connection?.isOpen) await this.connection?.close();
    this.checkOpen();
    if (this.connection?.isOpen) return this.connection;
    this.connection = new Connection(this.launcher, this.timeout);
    const system = await this.connection.greeting();
    this.description = this.launcher.runtime ? `${this.launcher.runtime}: ${system}` : system;
    return this.connection;
  }

  private inTurn<Result>(work: (connection: Connection) => Promise<Result>): Promise<Result> {
    const result = this.turn.then(async () => {
      try {
        const value = await work(await this.connect());
        // Closing cuts a run short, which must not pass for a crash.
        this.checkOpen();
        return value;
      } catch (error) {
        if (error instanceof NoVerdictError) await this.connection?.close();
        this.checkOpen();
        throw error;
      }
    });
    this.turn = result.catch(() => {});
    return result;
  }
}
