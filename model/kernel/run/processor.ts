/** Runs a kernel's threads in one world, a step at a time. A step lasts from one point at which another thread may run to the next. */
import { formatResult } from '../../../traces/results';
import { allLives, type Process, type Thread } from '../../../spec/state';
import { calls } from '../../../spec/vocabulary';
import { isReport, type Result } from '../../../spec/world';
import type { Row } from './tables';
import { contexts, type Context } from './context';
import { Core } from './core';
import { describe } from './memory';
import type { Program } from './program';
import { resultOf } from './results';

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

export class Processor extends Core {
  /** By slot: whether `stateOf` found the locks free after the last step. */
  readonly isVisible: boolean[] = [];
  /** The result of a call that has just got back to user mode. */
  private delivered: Result | undefined;

  /** Fills in the tables, and runs init until it sleeps in its first wait. If that goes wrong, init is left at the start, where a search finds the fault. */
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
    // A call's start can be merged with what follows, unless its time matters: slots are given out in the order
    // in which forks begin, and a process that has been stopped can begin no call.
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
        return point !== 'asleep' && point !== 'failed';
    }
  }

  /** Whether the thread sleeps, or its `until` condition is false. Waiting for a lock does not count as blocking. */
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

  /** Says how a thread has failed, if one has panicked or looped for ever. */
  get failure(): string | undefined {
    return this.contexts.find(({ cells }) => cells.point === 'failed')?.channel as string | undefined;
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

  private step(context: Context, mayBeginLater: boolean, work: () => void): void {
    this.misuse = this.probe = null;
    this.pending = this.delivered = undefined;
    this.resuming = this.paused = false;
    this.merging.begin(mayBeginLater);
    this.inMode('thread', context, work);
    this.showLives();
  }

  /** Copies what `stateOf` says into the specification's fields, which are all that the rest of the checker reads. */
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
    this.program.stack.isDirectCall = true;
    const value = code(...args);
    if (this.paused) this.stop();
    const call = this.routine.call!;
    if (!inTrap && calls[call].ends !== undefined) return this.end();
    this.checkLocks(inTrap ? 'leaves the trap' : `returns from ${call}`);
    if (inTrap) return this.leave();
    const result = resultOf(this.memory, call, value);
    if (context.thread.owner.index === 0) return this.waitAgain(result);
    const { newcomer } = context;
    if (newcomer !== undefined && result === 'ok') this.services.startThread(newcomer);
    context.newcomer = undefined;
    this.pending = value;
    this.leave();
  }

  /** init calls wait again after each child that it reaps. Once it has no child left, it can never be given one. */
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
    // If no trap is due now, deliver at once: a later trap has the same effect after the result as before it.
    if (this.merging.isOn && this.traps(context) === false) return this.deliver();
    context.save(this.pending, []);
    context.standAt('return');
  }

  private deliver(): void {
    const { pending } = this;
    if (pending !== undefined) this.delivered = resultOf(this.memory, this.routine.call!, pending);
    if (pending !== undefined && this.onAction) this.tell(`returns ${formatResult(this.delivered)}`, 0);
    this.clear(this.current!);
  }
}
