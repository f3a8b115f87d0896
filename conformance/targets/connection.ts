/** One running agent, and the exchange with it. */
import { lastLines, panicIn, printable } from '../../traces/panics';
import type { Line, Trace } from '../../traces/trace';
import { NoVerdictError } from '../../spec/errors';
import { garbled, type Exchange, type NoReply, type Wire } from './exchange';
import { awaitGreeting } from './greeting';
import { GuardedProcess } from './guarded-process';
import { ended, LineQueue, timedOut } from './line-queue';
import { brokenProtocol, ReplyReader, requestsFor, type Answer } from './protocol';
import {
  cleanUp,
  deathIn,
  type Death,
  type Ending,
  type Launcher,
  type TargetRun,
  type Skip,
} from './target';

/** The console lost so much that the run says nothing about the trace, which may be tried again. */
export class GarbledRun extends NoVerdictError {
  constructor(
    message: string,
    /** Set if the target also ended, at a line that is not known. */
    readonly death?: Death,
  ) {
    super(message);
  }
}

/** One life of a target, with the watchdog that ends it. */
export class Connection {
  private readonly process: GuardedProcess;
  private readonly wire: Wire;
  private exchange!: Exchange;
  private isClosedByUs = false;
  /** Whether the target has said anything about the latest trace. If not, it may have been dead before it. */
  hasReplied = false;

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
    this.isClosedByUs = true;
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

  async run(trace: Trace, isLenient: boolean): Promise<TargetRun> {
    this.hasReplied = false;
    const silence = await this.exchange.begin(trace.mode, requestsFor(trace), isLenient);
    if (silence !== undefined) {
      const ending = { ...(await this.deathAt(silence)), line: trace.lines[0] ?? cleanUp, index: 0 };
      return { recorded: { mode: trace.mode, lines: [] }, ending };
    }
    const reader = new ReplyReader(trace, isLenient);
    const lines: Line[] = [];
    const unseen: NonNullable<TargetRun['unseen']> = [];
    const skipped: Skip[] = [];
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
      const death = await this.awaitEnd(trace.lines.length - lines.length);
      if (death) ending = { ...death, line: cleanUp, index: lines.length };
    }
    return {
      recorded: { mode: trace.mode, lines },
      ending,
      ...(unseen.length > 0 && { unseen }),
      ...(skipped.length > 0 && { skipped }),
    };
  }

  /** How the target died, if it has ended by itself since its last run. */
  async deathWhileIdle(): Promise<Death | undefined> {
    return this.isOpen || this.isClosedByUs ? undefined : this.deathAt(ended);
  }

  /**
   * Gives the target so many milliseconds to die. A kernel that has halted may keep its console open, so it must then
   * still run the first line of a trace that it has run before.
   */
  async deathWithin(milliseconds: number, { mode, lines }: Trace): Promise<Death | undefined> {
    await this.wire.lines.awaitClose(milliseconds);
    if (!this.isOpen) return this.deathWhileIdle();
    try {
      return deathIn(await this.run({ mode, lines: lines.slice(0, 1) }, false));
    } catch (error) {
      if (error instanceof GarbledRun) return error.death;
      throw error;
    }
  }

  private async answerTo(line: Line, reader: ReplyReader) {
    const reply = await this.exchange.next();
    if (typeof reply !== 'string') return this.deathAt(reply);
    this.hasReplied = true;
    return reader.read(line, reply);
  }

  /** Closes the connection, and says why no reply came. Throws a `GarbledRun` if one may have been lost. */
  private async deathAt(silence: NoReply): Promise<Death> {
    const console = [...this.wire.noise, ...this.wire.lines.unread];
    const hasEnded = !this.isOpen;
    await this.close();
    const { lastWords } = this.process;
    const said = [...console, ...lastWords.split('\n')];
    const withConsole = (what: string): string => `${what}\n${lastLines(console)}`.trim();
    const panic = panicIn(said);
    const crash: Death = {
      kind: 'crashed',
      reason: panic ?? withConsole(`the target ended: ${printable(lastWords)}`),
    };
    if (silence === garbled) {
      const message = `the target's console lost or damaged too much. ${lastLines(said)}`.trim();
      throw new GarbledRun(message, hasEnded ? crash : undefined);
    }
    if (panic !== undefined || silence !== timedOut) return crash;
    return { kind: 'hung', reason: withConsole(`no reply within ${this.wire.timeout / 1000} s`) };
  }

  /** Reads up to `end`. A simple target may go on answering after a line that ended the trace. */
  private async awaitEnd(unanswered: number): Promise<Death | undefined> {
    for (let surplus = 0; ; surplus++) {
      const reply = await this.exchange.next();
      if (reply === 'end') return undefined;
      if (typeof reply === 'string' && surplus < unanswered) continue;
      if (typeof reply === 'string') throw brokenProtocol('end', reply, 'expected "end".');
      // Only the word "end" was lost. The results stand, and the next trace gets a new target.
      if (reply === garbled && this.isOpen) return void (await this.close());
      const { kind, reason } = await this.deathAt(reply === garbled ? ended : reply);
      return { kind, reason: `as the trace's processes were being killed, ${reason}` };
    }
  }
}
