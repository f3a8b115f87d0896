/** How the lines of a trace go to a target, and its replies come back, in version 1 of the protocol. */
import { tellsOfPanic } from '../../traces/panics';
import { ended, timedOut, type LineQueue } from './line-queue';

/** The console lost so much that it is not known how far the target got. */
export const garbled = Symbol('garbled');
export type NoReply = typeof ended | typeof timedOut | typeof garbled;

export interface Exchange {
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

/** A kernel that has printed a panic gets this many milliseconds to print the rest. */
export const pauseAfterPanic = 1500;
export const keptNoise = 100;

const isReply = (line: string): boolean =>
  /^(?:->|(?:end|unsupported|unseen|cannot|hung|error)\b)/.test(line);

export class PlainExchange implements Exchange {
  constructor(private readonly wire: Wire) {}

  async begin(mode: string, requests: readonly string[]): Promise<undefined> {
    this.wire.write([`begin ${mode}`, ...requests, 'end', ''].join('\n'));
  }

  async next(): Promise<string | NoReply> {
    const { lines, noise, timeout } = this.wire;
    let deadline = performance.now() + timeout;
    let hasPanicked = false;
    do {
      const raw = await lines.next(Math.max(deadline - performance.now(), 0));
      if (typeof raw !== 'string') return raw;
      const line = raw.trim();
      const isComment = line === '' || line.startsWith('#');
      if (!isComment && !isReply(line) && tellsOfPanic(line)) {
        hasPanicked = true;
        deadline = Math.min(deadline, performance.now() + pauseAfterPanic);
      }
      if (isReply(line) || !(isComment || hasPanicked)) {
        noise.length = 0;
        return line;
      }
      if (noise.push(line) > keptNoise) noise.splice(1, 1);
    } while (performance.now() < deadline);
    return timedOut;
  }
}
