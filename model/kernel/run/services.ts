/** Carries out the primitives that a kernel's code calls: locks, sleep and wakeup, and the rest. */
import { signals, type Signal } from '../../../spec/vocabulary';
import { LockInRow, Row } from './tables';
import type { Context } from './context';
import type { Core } from './core';
import { describe } from './memory';
import { reportOf } from './results';

export class Services {
  constructor(private readonly core: Core) {}

  acquire(lock: unknown): void {
    if (this.core.mode === 'boot') return;
    if (this.isFirstEntry('acquire')) {
      const wanted = this.asLock(lock, 'acquire');
      this.core.pauseAt('acquire', wanted, undefined, () => this.core.memory.holderOf(wanted) === null);
    }
    this.takeLock();
  }

  release(lock: unknown): void {
    if (this.core.mode === 'boot' || !this.isFirstEntry('release')) return;
    const held = this.asLock(lock, 'release');
    this.core.tell(`release ${held}`);
    this.unlock(held);
    this.core.pauseAt('free');
  }

  sleep(channel: unknown, lock: unknown): void {
    if (this.isFirstEntry('sleep'))
      this.core.pauseAt(
        'sleep',
        lock === undefined ? lock : this.asLock(lock, 'sleep'),
        this.asChannel(channel),
      );
    const context = this.core.current!;
    const { point } = context.cells;
    if (point === 'acquire') this.takeLock();
    if (point !== 'sleep') return;
    this.core.act();
    this.core.tell(`sleep on ${context.channel}${context.lock ? `, releasing ${context.lock}` : ''}`);
    if (context.lock !== undefined) this.unlock(context.lock);
    this.core.pauseAt('asleep', context.lock, context.channel);
  }

  wake(how: 'wakeup' | 'wakeThread', given: unknown): void {
    if (this.isFirstEntry(how))
      this.core.pauseAt(
        how,
        undefined,
        how === 'wakeup' ? this.asChannel(given) : this.asThread(given, how).row,
      );
    const { channel, cells } = this.core.current!;
    if (cells.point === 'free') return;
    this.core.act();
    const sleepers = this.core.contexts.filter(
      (each) => each.cells.point === 'asleep' && (how === 'wakeup' ? each.channel : each.row) === channel,
    );
    for (const sleeper of sleepers) this.core.rouse(sleeper);
    if (this.core.onAction)
      this.core.tell(`${how} ${channel}: ${sleepers.map(({ row }) => row).join(', ') || 'nobody'} wakes`);
    this.core.pauseAt('free');
  }

  until(condition: () => boolean): void {
    const holds = (): boolean => Boolean(this.core.look(condition, this.core.current));
    if (this.isFirstEntry('until')) {
      if (typeof condition !== 'function') throw new TypeError('until takes a function: until(() => …)');
      this.core.pauseAt('until', undefined, undefined, holds);
    } else if (this.core.probe !== null) {
      this.core.probe.holds = holds();
      this.core.stop();
    } else {
      // It is known to hold, but it may also set variables of the thread.
      holds();
    }
    this.core.act();
    this.core.tell('until: it holds');
  }

  preempt(): void {
    if (!this.isFirstEntry('preempt')) return;
    this.core.tell('preempt');
    this.core.pauseAt('free');
  }

  startThread(thread: unknown): void {
    const context = this.threadOnly('startThread');
    const started = this.asThread(thread, 'startThread');
    if (started.row !== context.newcomer)
      throw new TypeError('startThread takes the new thread of this call to fork or thread, once');
    this.core.act();
    this.core.tell(`start ${started.row}`);
    this.core.start(started);
    context.newcomer = undefined;
  }

  endThread(): never {
    this.threadOnly('endThread');
    this.core.end();
    return this.core.stop();
  }

  runHandler(signal: Signal, given: unknown): void {
    const { thread } = this.threadOnly('runHandler');
    const report = given === undefined ? null : reportOf(this.core.memory, given);
    if (!signals.includes(signal) || report === undefined)
      throw new TypeError('runHandler takes a signal and, for SIGCHLD, a report as wait returns it');
    this.core.act();
    this.core.tell(`runs its ${signal} handler`);
    this.core.world.note({ kind: 'handled', process: thread.owner, signal, report, thread });
  }

  anyOf<T>(items: readonly T[]): T {
    this.threadOnly('anyOf');
    this.core.act();
    return this.core.world.anyOf(items);
  }

  panic(message: string): never {
    if (this.core.mode !== 'thread') throw new Error(`panic: ${message}`);
    this.threadOnly('panic');
    this.core.fail('no-panic', `panics: ${message}`);
    return this.core.stop();
  }

  private takeLock(): void {
    const { lock, row } = this.core.current!;
    if (this.core.onAction) this.core.tell(`acquire ${lock}`);
    this.core.memory.setHolder(lock!, row);
    this.core.merging.acquire();
  }

  private unlock(lock: LockInRow): void {
    const holder = this.core.memory.holderOf(lock);
    if (holder !== this.core.current!.row) {
      this.core.act();
      this.core.reportMisuse('locks-released', `releases ${lock}, which ${holder ?? 'nobody'} holds`);
    }
    this.core.memory.setHolder(lock, null);
    this.core.merging.release();
  }

  /** False if the thread paused in this call of the primitive, and is being resumed. */
  private isFirstEntry(name: string): boolean {
    this.threadOnly(name);
    this.core.program.stack.enterPrimitive(name);
    const { resuming } = this.core;
    this.core.resuming = false;
    return !resuming;
  }

  private threadOnly(name: string): Context {
    if (this.core.mode !== 'thread')
      throw new TypeError(
        `${name} is for calls and traps, and not for ${this.core.mode === 'boot' ? 'boot' : 'a condition'}`,
      );
    // Code that we have not compiled, such as a package's, has caught the exception that unwinds the stack.
    if (this.core.paused) this.core.stop();
    return this.core.current!;
  }

  private asLock(value: unknown, name: string): LockInRow {
    if (value instanceof LockInRow) return value;
    throw new TypeError(`${name} takes a lock of the tables, not ${describe(value)}`);
  }

  private asThread(value: unknown, name: string): Context {
    const context = this.core.contexts.find(({ row }) => row === value);
    if (context !== undefined) return context;
    throw new TypeError(
      `${name} takes a thread, not ${value instanceof Row ? 'the process ' : ''}${describe(value)}`,
    );
  }

  private asChannel(value: unknown): unknown {
    if (value instanceof Row || value instanceof LockInRow || typeof value === 'string') return value;
    if (value === (Number(value) | 0)) return value;
    throw new TypeError(
      `a channel is a process, a thread, a lock, a text or a whole number, not ${describe(value)}`,
    );
  }
}
