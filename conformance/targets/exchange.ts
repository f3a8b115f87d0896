/** How the lines of a trace go to a target, and its replies come back, in version 1 of the protocol. */
import { ended, timedOut, type LineQueue } from './line-queue';

/** The console lost so much that it is not known how far the target got. */
export const garbled = Symbol('garbled');
export type NoReply = typeof ended | typeof timedOut | typeof garbled;

export interface Exchange {
  /** Whether a target that dies while it cleans up is known to have done so because of the trace. */
  readonly isReliable: boolean;
  /** Gives nothing once the target has the trace. Only version 2 can be lenient. */
  begin(mode: string, requests: readonly string[], isLenient: boolean): Promise<NoReply | undefined>;
  next(): Promise<string | NoReply>;
}

export interface Wire {
  readonly lines: LineQueue;
  write(text: string): void;
  /** What the console has shown that is not the agent's, the latest last. */
  readonly noise: string[];
  /** Milliseconds that one line may take. */
  readonly timeout: number;
}

export class PlainExchange implements Exchange {
  readonly isReliable = false;

  constructor(private readonly wire: Wire) {}

  async begin(mode: string, requests: readonly string[]): Promise<undefined> {
    this.wire.write([`begin ${mode}`, ...requests, 'end', ''].join('\n'));
  }

  async next(): Promise<string | NoReply> {
    const deadline = performance.now() + this.wire.timeout;
    do {
      const line = await this.wire.lines.next(Math.max(deadline - performance.now(), 0));
      if (typeof line !== 'string') return line;
      if (!/^\s*(?:#|$)/.test(line)) return line.trim();
    } while (performance.now() < deadline);
    return timedOut;
  }
}
