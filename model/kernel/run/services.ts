/** Carries out the primitives that a kernel's code calls: locks, sleep and wakeup, and the rest. */
import { signals, type Signal } from '../../../spec/vocabulary';
import { LockInRow, Row } from '../tables';
import type { Context } from './context';
import type { Core } from './core';
import { describe } from './memory';
import { reportOf } from './results';

export class Services {
  constructor(private readonly core: Core) {}

  acquire(lock: unknown): void {
    if (this.core.mode === 'boot') return;
    if (this.isFresh('acquire')) {
      const wanted = this.asLock(lock, 'acquire');
      this.core.pauseAt('acquire', wanted, undefined, () => this.core.memory.holderOf(wanted) === null);
    }
    this.take();
  }

  release(lock: unknown): void {
    if (this.core.mode === 'boot' || !this.isFresh('release')) return;
    const held = this.asLock(lock, 'release');
    this.core.tell(`release ${held}`);
    this.letGo(held);
    this.core.pauseAt('free');
  }

  sleep(channel: unknown, lock: unknown): void {
    if (this.isFresh('sleep'))
      this.core.pauseAt(
        'sleep',
        lock === undefined ? lock : this.asLock(lock, 'sleep'),
        this.asChannel(channel),
      );
    const context = this.core.current!;
    const { point } = context.cells;
    if (point === 'acquire') this.take();
    if (point !== 'sleep') return;
    this.core.act();
    this.core.tell(`sleep on ${context.channel}${context.lock ? `, releasing ${context.lock}` : ''}`);
    if (context.lock !== undefined) this.letGo(context.lock);
    this.core.pauseAt('asleep', context.lock, context.channel);
  }

  wake(how: 'wakeup' | 'wakeThread', given: unknown): void {
    if (this.isFresh(how))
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
    if (this.isFresh('until')) {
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
    if (!this.isFresh('preempt')) return;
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
    this.core.complain('no-panic', `panics: ${message}`, this.threadOnly('panic'));
    return this.core.pauseAt('panicked') as never;
  }

  private take(): void {
    const { lock, row } = this.core.current!;
    if (this.core.onAction) this.core.tell(`acquire ${lock}`);
    this.core.memory.setHolder(lock!, row);
    this.core.merging.acquire();
  }

  private letGo(lock: LockInRow): void {
    const holder = this.core.memory.holderOf(lock);
    if (holder !== this.core.current!.row) {
      this.core.act();
      this.core.complain('locks-released', `releases ${lock}, which ${holder ?? 'nobody'} holds`);
    }
    this.core.memory.setHolder(lock, null);
    this.core.merging.release();
  }

  /** False if the thread has paused in this very call, and is now taken up again. */
  private isFresh(name: string): boolean {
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
    // The model has caught the pause.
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
