/** Version 2 of the protocol: every line is tagged, numbered and checksummed, and a lost one is sent again. */
import { randomInt } from 'node:crypto';
import { tellsOfPanic } from '../../traces/panics';
import { sealed, SealReader, withoutControls } from '../../traces/seals';
import { garbled, keptNoise, pauseAfterPanic, type Exchange, type NoReply, type Wire } from './exchange';
import { ended, timedOut } from './line-queue';

const pauses = { afterDamage: 40, usual: 300, longest: 1000 };
/** How many lines are sent at once. A console that loses some gets fewer. */
const widestWindow = 64;
/** A console that echoes is a terminal. Its input queue may hold only 255 bytes, and may not recover from more. */
const terminalWindow = 5;
const mostAttempts = 200;

export const helloRequest = `\n${sealed('exitspec> 0 hello', 0)}\n`;
export const isHello = (text: string): boolean => text === 'exitspec< 0 hello 2';
const looksLikeReply = (line: string): boolean => /spec<| #\d+:[0-9a-f]{4}/.test(line) && !/c> \d/.test(line);

export class SealedExchange implements Exchange {
  private readonly reader = new SealReader();
  /** An agent that was running before we came may still hold an earlier exchange. */
  private tag = randomInt(1, 900);
  private widest = widestWindow;
  private window = widestWindow;
  private requests: readonly string[] = [];
  private sent = 0;
  private acknowledged = 0;
  private attempts = 0;
  private hasAskedSinceSending = false;
  private replies = new Map<number, string>();
  private taken = 0;
  private isDamaged = false;

  constructor(private readonly wire: Wire) {}

  describe(): Promise<string | NoReply> {
    this.open(['describe']);
    return this.next();
  }

  async begin(mode: string, requests: readonly string[], isLenient: boolean): Promise<NoReply | undefined> {
    // The agent gives up a little earlier than we do, since it knows the line for certain.
    const first = `begin ${mode} ${Math.ceil(this.wire.timeout * 0.9)}`;
    this.open([first, ...(isLenient ? ['lenient'] : []), ...requests, 'end']);
    const reply = await this.next();
    return typeof reply === 'string' ? undefined : reply;
  }

  async next(): Promise<string | NoReply> {
    let [deadline, pause] = [performance.now() + this.wire.timeout, pauses.usual];
    const hasGap = this.replies.size > this.taken;
    let askAt = performance.now() + (hasGap ? pauses.afterDamage : pause);
    while (!this.replies.has(this.taken)) {
      if (this.attempts > mostAttempts) return garbled;
      const line = await this.wire.lines.next(Math.max(Math.min(askAt, deadline) - performance.now(), 0));
      const now = performance.now();
      if (line === ended) return this.silence(line);
      if (line !== timedOut && this.take(withoutControls(line))) {
        deadline = now + this.wire.timeout;
        askAt = now + (pause = pauses.usual);
        continue;
      }
      if (line !== timedOut && tellsOfPanic(line)) deadline = Math.min(deadline, now + pauseAfterPanic);
      if (line !== timedOut && this.isDamaged) askAt = Math.min(askAt, now + (pause = pauses.afterDamage));
      // If we were the slow one, the reply may be among the lines that wait.
      if (now >= deadline + (line === timedOut ? 0 : pauses.longest)) return this.silence(timedOut);
      if (now < askAt) continue;
      this.ask();
      askAt = now + (pause = Math.min(2 * pause, pauses.longest));
    }
    this.attempts = 0;
    return this.replies.get(this.taken++)!;
  }

  /** If a reply may have been lost, it is not known at which line the target fell silent. */
  private silence(kind: NoReply): NoReply {
    const mayBeLost = this.isDamaged || this.replies.size > this.taken;
    return mayBeLost && !this.wire.noise.some(tellsOfPanic) ? garbled : kind;
  }

  private open(requests: readonly string[]): void {
    this.tag = (this.tag % 999) + 1;
    this.requests = requests;
    this.replies = new Map();
    this.taken = this.acknowledged = this.attempts = 0;
    this.isDamaged = false;
    this.sendFrom(0);
  }

  private frame(text: string, number: number): string {
    return `${sealed(`exitspec> ${this.tag} ${text}`, number)}\n`;
  }

  private sendFrom(first: number): void {
    const part = this.requests.slice(first, first + Math.min(this.window, this.widest));
    this.sent = first + part.length;
    this.hasAskedSinceSending = false;
    const frames = part.map((text, at) => this.frame(text, first + at));
    this.wire.write(frames.join('') + (this.sent < this.requests.length ? this.frame('ask', 0) : ''));
  }

  /** The newline ends whatever is left of a damaged line. */
  private ask(): void {
    this.hasAskedSinceSending = true;
    this.wire.write(`\n${this.frame('ask', this.taken)}`);
  }

  /** A slow target answers every ask. To send again for each answer would multiply the lines, and flood its console. */
  private resend(needed: number): void {
    if (needed <= this.acknowledged && !this.hasAskedSinceSending) return;
    this.window = needed < this.sent ? Math.ceil(this.window / 2) : Math.min(this.window + 1, this.widest);
    this.attempts = needed > this.acknowledged ? 0 : this.attempts + 1;
    this.acknowledged = needed;
    this.sendFrom(needed);
  }

  /** Whether the line shows that the agent is alive. */
  private take(line: string): boolean {
    const found = this.reader.read(line);
    const isEcho = /c> \d/.test(line);
    if (isEcho) this.widest = terminalWindow;
    if (found.length === 0 && !isEcho) {
      if (this.wire.noise.push(line) > keptNoise) this.wire.noise.splice(1, 1);
      this.isDamaged ||= looksLikeReply(line);
    }
    const prefix = `exitspec< ${this.tag} `;
    const own = found.filter(({ text }) => text.startsWith(prefix));
    for (const { text, number } of own) {
      const reply = text.slice(prefix.length);
      if (reply === 'need') this.resend(number);
      else this.replies.set(number, reply);
      if (reply !== 'end' || this.replies.has(this.taken)) continue;
      this.attempts++;
      this.ask();
    }
    if (own.length > 0) [this.isDamaged, this.wire.noise.length] = [false, 0];
    return own.length > 0;
  }
}
