/** The lines of a stream, taken one at a time with a time limit. */
import type { Readable } from 'node:stream';

/** A longer line is cut, which no reply survives, so that a flood cannot fill the memory. */
const longestLine = 16_384;

export const timedOut = Symbol('timed out');
export const ended = Symbol('ended');

/** The lines of a stream, one at a time. */
export class LineQueue {
  private lines: string[] = [];
  private taken = 0;
  /** What has come since the last newline. */
  private partial = '';
  private closed = false;
  private wake?: () => void;

  constructor(private readonly stream: Readable) {
    stream.setEncoding('utf8').on('data', (text: string) => this.add(text));
    stream.on('close', () => this.close());
  }

  get isClosed(): boolean {
    return this.closed;
  }

  /** From now on, whatever comes is dropped. */
  close(): void {
    this.closed = true;
    this.stream.resume();
    this.wake?.();
  }

  async next(milliseconds: number): Promise<string | typeof timedOut | typeof ended> {
    if (this.taken === this.lines.length && !this.closed) {
      [this.lines, this.taken] = [[], 0];
      this.stream.resume();
      await this.awaitInput(milliseconds);
    }
    if (this.taken < this.lines.length) return this.lines[this.taken++];
    return this.closed ? ended : timedOut;
  }

  /** Waits so long, unless the stream ends first. */
  async awaitClose(milliseconds: number): Promise<void> {
    const deadline = performance.now() + milliseconds;
    while (!this.closed && performance.now() < deadline) await this.awaitInput(deadline - performance.now());
  }

  /** The lines that have come and were not taken, with any unfinished one. */
  get unread(): string[] {
    return [...this.lines.slice(this.taken), this.partial];
  }

  private async awaitInput(milliseconds: number): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    await new Promise<void>((done) => {
      this.wake = done;
      // Timers run before input is read: if we were the slow one, the reply may be there already.
      timer = setTimeout(() => setImmediate(done), milliseconds);
    });
    clearTimeout(timer);
  }

  private add(text: string): void {
    if (this.closed) return;
    const parts = (this.partial + text).split('\n');
    this.partial = parts.pop()!.slice(0, longestLine);
    for (const part of parts) this.lines.push(part.slice(0, longestLine));
    if (this.lines.length - this.taken > 1000) this.stream.pause();
    if (this.taken < this.lines.length) this.wake?.();
  }
}
