/**
 * Runs a kernel's threads in one world, a step at a time. A step lasts from one point at which another thread
 * may run to the next. There the thread is written into its cells, and its stack is unwound.
 */
import { formatResult } from '../../../language/results';
import { allLives, type Process, type Thread } from '../../../spec/state';
import { calls, signals, type Signal } from '../../../spec/vocabulary';
import { isReport, type Result, type World } from '../../../spec/world';
import { watched } from '../../loading/guard';
import { messageOf, ModelError } from '../../model-error';
import { active, fieldName, LockInRow, Row, type Column } from '../tables';
import { Context, contexts, type Point } from './context';
import { describe, KernelMemory, type Watcher } from './memory';
import { Merging } from './merging';
import type { Program } from './program';
import { reportOf, resultOf } from './results';
import { running } from './running';

/** Something that a kernel's code must never do, whatever programs see. */
export interface Misuse {
  readonly property: 'locks-released' | 'fields-guarded' | 'no-panic';
  readonly message: string;
}

/** Thrown to unwind a thread's stack. */
const pause = Symbol('pause');

const lives: readonly string[] = allLives.filter((life) => life !== 'dying');
const initsWait = {
  child: null,
  group: null,
  exited: true,
  stopped: false,
  continued: false,
  noHang: false,
  noWait: false,
};

const guarded = watched('the kernel', (work: () => unknown) => work());

export class Processor implements Watcher {
  readonly memory: KernelMemory;
  readonly contexts: readonly Context[];
  readonly merging = new Merging();
  /** The first of the last step. */
  misuse: Misuse | null = null;
  /** By slot: whether `stateOf` found the locks free after the last step. */
  readonly isVisible: boolean[] = [];
  /** Is told what the running thread does, for a story. */
  onAction: ((text: string, line: number) => void) | null = null;
  onChange: ((change: string) => void) | null = null;

  private mode: 'thread' | 'condition' | 'boot' = 'condition';
  private current: Context | null = null;
  /** The thread is on its way back to where it paused, and has yet to do what it paused for. */
  private resuming = false;
  private paused = false;
  /** Set while a paused thread is only asked whether its condition holds. */
  private probe: { holds: boolean } | null = null;
  private obscured = false;
  /** The result of a call that is on its way back to user mode, and that of one that has just got there. */
  private pending: unknown;
  private delivered: Result | undefined;

  constructor(
    private readonly world: World,
    private readonly program: Program,
  ) {
    const memory = (this.memory = new KernelMemory(world, program.schema, this));
    const around = { world, memory, stack: program.stack, dictionary: program.dictionary };
    this.contexts = world.processes.flatMap(({ threads }) =>
      threads.map((thread) => new Context(thread, around)),
    );
  }

  contextOf({ owner, index }: Thread): Context {
    return this.contexts[owner.index * owner.threads.length + index];
  }

  /** init is left asleep in its first wait, unless something goes wrong on the way. A search then finds that. */
  boot(): void {
    const { world, memory, program } = this;
    const [init, first] = memory.processes;
    this.inMode('boot', null, () => program.kernel.boot(init as never, first as never));
    for (const { threads } of world.processes.slice(0, 2)) this.start(this.contextOf(threads[0]));
    const [context] = this.contexts;
    context.thread.blockedIn = 'call';
    context.cells.routine = (['wait', 'waitpid', 'waitid'] as const).flatMap(
      (name) => program.served.get(name) ?? [],
    )[0];
    context.standAt('begin');
    this.showLives();
    const { store } = world;
    const mark = store.journalLength;
    let isSound = true;
    for (let left = 16 * world.processes.length; isSound && this.canRun(context); left--) {
      this.resume(context);
      isSound = left > 0 && this.misuse === null && store.choices.position === 0;
    }
    if (!isSound) store.undo(mark);
    store.choices.reset();
  }

  /** The first step of a call. It gives `blocks` if there are more to come, and nothing if the call never returns. */
  call(thread: Thread, routine: number, args: readonly unknown[], newcomer?: Row): Result | undefined {
    const context = this.contextOf(thread);
    const ends = calls[this.program.routines[routine].call!].ends !== undefined;
    if (ends) thread.exists = false;
    else thread.blockedIn = 'call';
    context.cells.routine = routine;
    context.newcomer = newcomer;
    // The order in which calls begin gives newcomers their slots, and a process that is stopped begins none.
    const mayBeginLater = newcomer === undefined && !this.mayStop;
    this.step(context, mayBeginLater, () => this.run([context.row, ...args]));
    return thread.blockedIn === null ? this.delivered : 'blocks';
  }

  canRun(context: Context): boolean {
    const { point, alive } = context.cells;
    switch (point) {
      case null:
        return alive && context.thread.owner.index > 0 && this.traps(context) === true;
      case 'acquire':
        return this.memory.holderOf(context.lock!) === null;
      case 'until':
        return this.conditionHolds(context);
      case 'return':
        return this.traps(context) !== undefined;
      default:
        return point !== 'asleep' && point !== 'panicked';
    }
  }

  /** It sleeps, or its condition does not hold. To wait for a lock is not to block. */
  isWaiting(thread: Thread): boolean {
    const context = this.contextOf(thread);
    return context.cells.point === 'asleep' || (context.cells.point === 'until' && !this.canRun(context));
  }

  resume(context: Context): void {
    const { thread, cells, row } = context;
    this.step(context, true, () => {
      const { point } = cells;
      if (point === 'begin') return this.run([row, { call: this.routine.call, ...initsWait }]);
      if (point !== null && point !== 'return') return this.reenter(context);
      this.pending = context.load().result;
      if (point === 'return' && !this.traps(context)) return this.deliver();
      this.merging.act();
      thread.blockedIn ??= 'trap';
      this.tell('traps', 0);
      this.run([row], this.program.routines.at(-1)!.run, true);
    });
    const result = this.delivered;
    if (result !== undefined) this.world.note({ kind: 'returned', process: thread.owner, thread, result });
  }

  /** What a function that takes no locks gives, or undefined while another thread holds the lock of a field that it reads. */
  look<T>(read: () => T, context: Context | null = null): T | undefined {
    return this.inMode('condition', context, () => {
      this.obscured = false;
      try {
        const value = read();
        return this.obscured ? undefined : value;
      } catch (error) {
        if (this.obscured) return undefined;
        throw error;
      }
    });
  }

  rouse(context: Context): void {
    const { lock } = context;
    context.standAt(lock === undefined ? 'free' : 'acquire', lock);
  }

  touch(row: Row, column: Column, writes: boolean): void {
    const { mode, current, program } = this;
    if (mode === 'boot') return;
    const lock = column.guard && program.schema.lockFor(row, column.guard);
    const holder = lock && this.memory.holderOf(lock);
    const isHeld = holder !== null && holder === current?.row;
    if (mode === 'condition') {
      if (writes)
        throw new TypeError(`a condition only looks, but this one writes ${fieldName(row, column)}`);
      this.obscured ||= holder !== null && !isHeld;
      return;
    }
    if (!isHeld || this.paused) this.act();
    if (lock !== null && !isHeld)
      this.complain(
        'fields-guarded',
        `${writes ? 'writes' : 'reads'} ${fieldName(row, column)} without ${lock}`,
      );
  }

  acquire(lock: unknown): void {
    if (this.mode === 'boot') return;
    if (this.isFresh('acquire')) {
      const wanted = this.asLock(lock, 'acquire');
      this.pauseAt('acquire', wanted, undefined, () => this.memory.holderOf(wanted) === null);
    }
    this.take();
  }

  release(lock: unknown): void {
    if (this.mode === 'boot' || !this.isFresh('release')) return;
    const held = this.asLock(lock, 'release');
    this.tell(`release ${held}`);
    this.letGo(held);
    this.pauseAt('free');
  }

  sleep(channel: unknown, lock: unknown): void {
    if (this.isFresh('sleep'))
      this.pauseAt('sleep', lock === undefined ? lock : this.asLock(lock, 'sleep'), this.asChannel(channel));
    const context = this.current!;
    const { point } = context.cells;
    if (point === 'acquire') this.take();
    if (point !== 'sleep') return;
    this.act();
    this.tell(`sleep on ${context.channel}${context.lock ? `, releasing ${context.lock}` : ''}`);
    if (context.lock !== undefined) this.letGo(context.lock);
    this.pauseAt('asleep', context.lock, context.channel);
  }

  wake(how: 'wakeup' | 'wakeThread', given: unknown): void {
    if (this.isFresh(how))
      this.pauseAt(how, undefined, how === 'wakeup' ? this.asChannel(given) : this.asThread(given, how).row);
    const { channel, cells } = this.current!;
    if (cells.point === 'free') return;
    this.act();
    const sleepers = this.contexts.filter(
      (each) => each.cells.point === 'asleep' && (how === 'wakeup' ? each.channel : each.row) === channel,
    );
    for (const sleeper of sleepers) this.rouse(sleeper);
    if (this.onAction)
      this.tell(`${how} ${channel}: ${sleepers.map(({ row }) => row).join(', ') || 'nobody'} wakes`);
    this.pauseAt('free');
  }

  until(condition: () => boolean): void {
    const holds = (): boolean => Boolean(this.look(condition, this.current));
    if (this.isFresh('until')) {
      if (typeof condition !== 'function') throw new TypeError('until takes a function: until(() => …)');
      this.pauseAt('until', undefined, undefined, holds);
    } else if (this.probe !== null) {
      this.probe.holds = holds();
      this.stop();
    }
    this.act();
    this.tell('until: it holds');
  }

  preempt(): void {
    if (!this.isFresh('preempt')) return;
    this.tell('preempt');
    this.pauseAt('free');
  }

  startThread(thread: unknown): void {
    const context = this.threadOnly('startThread');
    const started = this.asThread(thread, 'startThread');
    if (started.row !== context.newcomer)
      throw new TypeError('startThread takes the new thread of this call to fork or thread, once');
    this.act();
    this.tell(`start ${started.row}`);
    this.start(started);
    context.newcomer = undefined;
  }

  endThread(): never {
    this.threadOnly('endThread');
    this.end();
    return this.stop();
  }

  runHandler(signal: Signal, given: unknown): void {
    const { thread } = this.threadOnly('runHandler');
    const report = given === undefined ? null : reportOf(this.memory, given);
    if (!signals.includes(signal) || report === undefined)
      throw new TypeError('runHandler takes a signal and, for SIGCHLD, a report as wait returns it');
    this.act();
    this.tell(`runs its ${signal} handler`);
    this.world.note({ kind: 'handled', process: thread.owner, signal, report, thread });
  }

  anyOf<T>(items: readonly T[]): T {
    this.threadOnly('anyOf');
    this.act();
    return this.world.anyOf(items);
  }

  panic(message: string): never {
    if (this.mode !== 'thread') throw new Error(`panic: ${message}`);
    this.complain('no-panic', `panics: ${message}`, this.threadOnly('panic'));
    return this.pauseAt('panicked') as never;
  }

  /** Where in the model's source a paused thread stands. */
  placeOf(context: Context): string | undefined {
    const { stack } = this.program;
    const frame = context.load().frames.at(-1);
    return frame && stack.placeOf(stack.sites[frame.site - 1].line);
  }

  private get routine(): Program['routines'][number] {
    return this.program.routines[this.current!.cells.routine];
  }

  private get mayStop(): boolean {
    return this.program.kernel.signals?.some((each) => each === 'SIGSTOP' || each === 'SIGTSTP') ?? true;
  }

  private inMode<T>(mode: Processor['mode'], context: Context | null, work: () => T): T {
    const { stack } = this.program;
    const { mode: outerMode, current } = this;
    const { mayPause, line, frames } = stack;
    const [{ processor }, { memory }] = [running, active];
    this.mode = mode;
    this.current = context;
    stack.mayPause = mode === 'thread';
    stack.frames = [];
    running.processor = this;
    active.memory = this.memory;
    try {
      return guarded(() => {
        try {
          return work();
        } catch (error) {
          if (error === pause) return undefined;
          stack.toResume = [];
          if (error instanceof ModelError) throw error;
          throw new ModelError(`${stack.placeOf(stack.line)}:`, messageOf(error));
        }
      }) as T;
    } finally {
      this.mode = outerMode;
      this.current = current;
      stack.mayPause = mayPause;
      stack.line = line;
      stack.frames = frames;
      running.processor = processor;
      active.memory = memory;
    }
  }

  private step(context: Context, mayBeginLater: boolean, work: () => void): void {
    this.misuse = this.probe = null;
    this.pending = this.delivered = undefined;
    this.resuming = this.paused = false;
    this.merging.begin(mayBeginLater);
    this.inMode('thread', context, work);
    this.showLives();
  }

  /** The rest of the checker reads these two fields. */
  private showLives(): void {
    for (const process of this.world.processes) {
      const { born, threads } = contexts(process);
      this.isVisible[process.index] = born && this.showLife(process);
      process.outstanding = Number(born && threads.some(({ alive }) => alive));
    }
  }

  private showLife(process: Process): boolean {
    const life = this.look(() => {
      const given = this.program.kernel.stateOf(this.memory.processes[process.index] as never);
      if (lives.includes(given)) return given;
      throw new TypeError(`stateOf returned ${describe(given)}, but must return one of ${lives.join(', ')}`);
    });
    if (life !== undefined) process.life = life;
    return life !== undefined;
  }

  private traps(context: Context): boolean | undefined {
    const { trap } = this.program.kernel;
    return trap !== undefined && this.look(() => Boolean(trap.when(context.row)), context);
  }

  private conditionHolds(context: Context): boolean {
    const probe = (this.probe = { holds: false });
    this.paused = false;
    this.inMode('thread', context, () => this.reenter(context));
    this.probe = null;
    return probe.holds;
  }

  private reenter(context: Context): void {
    const { result, frames } = context.load();
    const inTrap = result !== undefined || context.thread.blockedIn === 'trap';
    this.pending = result;
    this.program.stack.toResume = frames.reverse();
    this.resuming = true;
    this.run([], (inTrap ? this.program.routines.at(-1)! : this.routine).run, inTrap);
  }

  private run(args: readonly unknown[], code = this.routine.run, inTrap = false): void {
    const context = this.current!;
    this.program.stack.expected = true;
    const value = code(...args);
    if (this.paused) this.stop();
    const call = this.routine.call!;
    if (!inTrap && calls[call].ends !== undefined) return this.end();
    this.checkLocks(inTrap ? 'leaves the trap' : `returns from ${call}`);
    if (inTrap) return this.leave();
    const result = resultOf(this.memory, call, value);
    if (context.thread.owner.index === 0) return this.waitAgain(result);
    const { newcomer } = context;
    if (newcomer !== undefined && result === 'ok') this.startThread(newcomer);
    context.newcomer = undefined;
    this.pending = value;
    this.leave();
  }

  /** A process that has no child left can never be given one. */
  private waitAgain(result: Result): void {
    const context = this.current!;
    if (this.onAction) this.tell(`returns ${formatResult(result)}`, 0);
    context.save(undefined, []);
    context.standAt(isReport(result) ? 'begin' : null);
    this.merging.steps++;
  }

  private leave(): void {
    const context = this.current!;
    if (this.pending === undefined || this.program.kernel.trap === undefined) return this.deliver();
    this.merging.steps++;
    // To trap before the result is given does no more than to trap just after it.
    if (this.merging.isOn && this.traps(context) === false) return this.deliver();
    context.save(this.pending, []);
    context.standAt('return');
  }

  private deliver(): void {
    const { pending } = this;
    if (pending !== undefined) this.delivered = resultOf(this.memory, this.routine.call!, pending);
    this.clear(this.current!);
  }

  private clear(context: Context): void {
    context.save(undefined, []);
    context.standAt(null);
    context.newcomer = undefined;
    context.cells.routine = 0;
    context.thread.blockedIn = null;
    this.merging.steps++;
  }

  private start({ thread, cells }: Context): void {
    thread.exists = cells.alive = true;
    if (contexts(thread.owner).born) return;
    contexts(thread.owner).born = true;
    thread.owner.life = 'running';
  }

  private end(): void {
    const context = this.current!;
    this.tell('ends', 0);
    this.checkLocks('ends');
    this.clear(context);
    context.thread.exists = context.cells.alive = false;
  }

  private checkLocks(what: string): void {
    const { memory, current } = this;
    const held = memory.locks.filter((lock) => memory.holderOf(lock) === current!.row);
    if (held.length > 0) this.complain('locks-released', `${what} while it holds ${held.join(' and ')}`);
  }

  private take(): void {
    const { lock, row } = this.current!;
    if (this.onAction) this.tell(`acquire ${lock}`);
    this.memory.setHolder(lock!, row);
    this.merging.acquire();
  }

  private letGo(lock: LockInRow): void {
    const holder = this.memory.holderOf(lock);
    if (holder !== this.current!.row) {
      this.act();
      this.complain('locks-released', `releases ${lock}, which ${holder ?? 'nobody'} holds`);
    }
    this.memory.setHolder(lock, null);
    this.merging.release();
  }

  /** Writes the thread down, and ends the step unless what follows can be merged with it. */
  private pauseAt(point: Point, lock?: LockInRow, channel?: unknown, isEnabled?: () => boolean): void {
    const context = this.current!;
    context.save(this.pending, this.program.stack.frames);
    context.standAt(point, lock, channel);
    if (!this.merging.passes(point, isEnabled)) this.stop();
  }

  /** Comes before anything that another thread could notice, or could have changed. */
  private act(): void {
    if (this.paused || !this.merging.act()) this.stop();
  }

  private stop(): never {
    this.paused = true;
    throw pause;
  }

  /** False if the thread has paused in this very call, and is now taken up again. */
  private isFresh(name: string): boolean {
    this.threadOnly(name);
    this.program.stack.claim(name);
    const { resuming } = this;
    this.resuming = false;
    return !resuming;
  }

  private threadOnly(name: string): Context {
    if (this.mode !== 'thread')
      throw new TypeError(
        `${name} is for calls and traps, and not for ${this.mode === 'boot' ? 'boot' : 'a condition'}`,
      );
    // The model has caught the pause.
    if (this.paused) this.stop();
    return this.current!;
  }

  private complain(property: Misuse['property'], deed: string, { row } = this.current!): void {
    const { stack } = this.program;
    this.tell(deed);
    this.misuse ??= { property, message: `at ${stack.placeOf(stack.line)}, ${row} ${deed}` };
  }

  private tell(text: string, line = this.program.stack.line): void {
    this.onAction?.(text, line);
  }

  private asLock(value: unknown, name: string): LockInRow {
    if (value instanceof LockInRow) return value;
    throw new TypeError(`${name} takes a lock of the tables, not ${describe(value)}`);
  }

  private asThread(value: unknown, name: string): Context {
    const context = this.contexts.find(({ row }) => row === value);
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
