/** One running agent, and the exchange with it. */
import type { Line, Trace } from '../../language/trace';
import { NoVerdictError } from '../../spec/errors';
import { GuardedProcess } from './guarded-process';
import { ended, LineQueue, timedOut } from './line-queue';
import { brokenProtocol, formatRequest, printable, readGreeting, ReplyReader } from './protocol';
import type { Ending, Launcher, Run } from './target';

/** An emulated kernel boots slowly on a busy machine. */
const startUpTimeouts = 12;
/** A login banner or a boot message may come before the greeting. */
const noiseLines = 10_000;

/** One life of a target, with the watchdog that ends it. */
export class Connection {
  private readonly process: GuardedProcess;
  private readonly replies: LineQueue;

  constructor(
    launcher: Launcher,
    private readonly timeout: number,
  ) {
    this.process = new GuardedProcess(launcher);
    this.replies = new LineQueue(this.process.output);
  }

  get isOpen(): boolean {
    return !this.replies.isClosed;
  }

  close(): Promise<void> {
    this.replies.close();
    return this.process.stop();
  }

  /** Waits for the target to start, and gives the system that it names. */
  async greeting(): Promise<string> {
    const limit = this.timeout * startUpTimeouts;
    const deadline = performance.now() + limit;
    let [why, noise] = ['sent no greeting', ''];
    for (let count = 0; count < noiseLines; count++) {
      const line = await this.replies.next(Math.max(deadline - performance.now(), 0));
      if (typeof line !== 'string') {
        why = line === ended ? 'ended before its greeting' : `sent no greeting within ${limit / 1000} s`;
        break;
      }
      const system = readGreeting(line);
      if (system !== undefined) return system;
      noise = `${line.slice(0, 200)}\n`;
    }
    await this.close();
    const said = printable(noise + this.process.lastWords);
    throw new NoVerdictError(`the target ${why} ("exitspec-protocol 1 SYSTEM"). It said:\n${said}`);
  }

  async run(trace: Trace): Promise<Run> {
    this.process.input.write(formatRequest(trace));
    const reader = new ReplyReader(trace);
    const lines: Line[] = [];
    let ending: Ending = { kind: 'completed' };
    for (const [index, line] of trace.lines.entries()) {
      const answer = line.actions.length === 0 ? line : await this.answerTo(line, reader);
      if ('kind' in answer) {
        ending = { ...answer, line, index };
        break;
      }
      lines.push(answer);
    }
    if (ending.kind === 'hung' || ending.kind === 'crashed') await this.close();
    else await this.awaitEnd(trace.lines.length - lines.length);
    return { recorded: { mode: trace.mode, lines }, ending };
  }

  private async answerTo(line: Line, reader: ReplyReader) {
    const reply = await this.replies.next(this.timeout);
    if (reply === timedOut)
      return { kind: 'hung', reason: `no reply within ${this.timeout / 1000} s` } as const;
    if (reply !== ended) return reader.read(line, reply);
    await this.close();
    return { kind: 'crashed', reason: `the target ended: ${printable(this.process.lastWords)}` } as const;
  }

  /** A simple model may go on answering after a line that ended the trace. */
  private async awaitEnd(unanswered: number): Promise<void> {
    for (let surplus = 0; ; surplus++) {
      const reply = await this.replies.next(this.timeout);
      if (reply === 'end') return;
      // The results stand even if the target fails in its clean-up; the next trace gets a new one.
      if (typeof reply !== 'string') return this.close();
      if (surplus >= unanswered) throw brokenProtocol('end', reply, 'expected "end".');
    }
  }
}
