/** One running agent, and the exchange with it. */
import { lastLines, panicIn, printable } from '../../traces/panics';
import type { Line, Trace } from '../../traces/trace';
import { NoVerdictError } from '../../spec/errors';
import { garbled, type Exchange, type NoReply, type Wire } from './exchange';
import { awaitGreeting } from './greeting';
import { GuardedProcess } from './guarded-process';
import { LineQueue, timedOut } from './line-queue';
import { brokenProtocol, ReplyReader, requestsFor, type Answer } from './protocol';
import type { Ending, Launcher, Run, Skip } from './target';

/** The run says nothing about the trace, which may be tried again. */
export class GarbledRun extends NoVerdictError {}

/** Stands for the ending of a trace's processes. */
const cleanUp: Line = { actions: [{ kind: 'settle', name: 'settle', args: [] }] };

/** One life of a target, with the watchdog that ends it. */
export class Connection {
  private readonly process: GuardedProcess;
  private readonly wire: Wire;
  private exchange!: Exchange;

  constructor(
    private readonly launcher: Launcher,
    timeout: number,
  ) {
    const process = (this.process = new GuardedProcess(launcher));
    const write = (text: string): unknown => process.input.write(text);
    this.wire = { lines: new LineQueue(process.output), write, noise: [], timeout };
  }

  get isOpen(): boolean {
    return !this.wire.lines.isClosed;
  }

  close(): Promise<void> {
    this.wire.lines.close();
    return this.process.stop();
  }

  /** Waits for the target to start, and gives the system that it names. */
  async greeting(): Promise<string> {
    const greeting = await awaitGreeting(this.wire, this.launcher.attach);
    if ('system' in greeting) {
      this.exchange = greeting.exchange;
      return printable(greeting.system);
    }
    await this.close();
    const said = printable(
      [...this.wire.noise.map((line) => line.slice(0, 200)), this.process.lastWords].join('\n'),
    );
    throw new NoVerdictError(
      `the target ${greeting.failure} ("exitspec-protocol 1 SYSTEM"). It said:\n${said}`,
    );
  }

  async run(trace: Trace, isLenient: boolean): Promise<Run> {
    if (await this.exchange.begin(trace.mode, requestsFor(trace), isLenient)) await this.failure(garbled);
    const reader = new ReplyReader(trace, isLenient);
    const [lines, unseen, skipped]: [Line[], NonNullable<Run['unseen']>, Skip[]] = [[], [], []];
    let ending: Ending = { kind: 'completed' };
    for (const [index, line] of trace.lines.entries()) {
      const answer = line.actions.length === 0 ? line : await this.answerTo(line, reader);
      if ('kind' in answer) {
        ending = { ...answer, line, index };
        break;
      }
      const { unseen: reason, skip, ...answered } = answer as Answer;
      if (reason !== undefined) unseen.push({ index, reason });
      if (skip !== undefined) skipped.push({ index, ...skip });
      lines.push(answered);
    }
    if (ending.kind === 'hung' || ending.kind === 'crashed') await this.close();
    else {
      const crash = await this.awaitEnd(trace.lines.length - lines.length);
      if (crash) ending = { kind: 'crashed', reason: crash, line: cleanUp, index: lines.length };
    }
    return {
      recorded: { mode: trace.mode, lines },
      ending,
      ...(unseen.length > 0 && { unseen }),
      ...(skipped.length > 0 && { skipped }),
    };
  }

  private async answerTo(line: Line, reader: ReplyReader) {
    const reply = await this.exchange.next();
    return typeof reply === 'string' ? reader.read(line, reply) : this.failure(reply);
  }

  private async failure(silence: NoReply): Promise<{ kind: 'hung' | 'crashed'; reason: string }> {
    const console = [...this.wire.noise, this.wire.lines.partial];
    await this.close();
    const { lastWords } = this.process;
    if (silence === garbled) {
      const said = lastLines([...console, ...lastWords.split('\n')]);
      throw new GarbledRun(`the target's console lost or damaged too much. ${said}`.trim());
    }
    const panic = panicIn([...console, ...lastWords.split('\n')]);
    if (panic) return { kind: 'crashed', reason: panic };
    const [kind, what] =
      silence === timedOut
        ? (['hung', `no reply within ${this.wire.timeout / 1000} s`] as const)
        : (['crashed', `the target ended: ${printable(lastWords)}`] as const);
    return { kind, reason: `${what}\n${lastLines(console)}`.trim() };
  }

  /** A simple model may go on answering after a line that ended the trace. Gives the reason for a crash. */
  private async awaitEnd(unanswered: number): Promise<string | undefined> {
    for (let surplus = 0; ; surplus++) {
      const reply = await this.exchange.next();
      if (reply === 'end') return;
      if (typeof reply === 'string' && surplus < unanswered) continue;
      if (typeof reply === 'string') throw brokenProtocol('end', reply, 'expected "end".');
      // The results stand even if the target fails in its clean-up; the next trace gets a new one.
      if (reply === garbled || !this.exchange.isReliable) return void (await this.close());
      const { kind, reason } = await this.failure(reply);
      return kind === 'crashed' ? `as the trace's processes were being killed, ${reason}` : undefined;
    }
  }
}
