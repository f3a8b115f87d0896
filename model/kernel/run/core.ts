/**
 * Runs a kernel's code for one thread, and checks each field that it touches against the locks that it holds.
 * At a pause, the thread's stack is saved in the store and then unwound by an exception.
 */
import { journalLimit } from '../../../spec/declare/store';
import type { Thread } from '../../../spec/state';
import type { World } from '../../../spec/world';
import { messageOf, ModelError } from '../../semantics/model-error';
import { EndlessLoop, turn, Uncatchable, watched } from '../../semantics/watched';
import { runOn } from './running';
import { fieldName, type Column, type LockInRow, type Row } from './tables';
import { Context, contexts, type Point } from './context';
import { KernelMemory, type Watcher } from './memory';
import { Merging } from './merging';
import type { Program } from './program';
import { Services } from './services';

/** Something that a kernel's code must never do, whatever programs see. */
export interface Misuse {
  readonly property: 'locks-released' | 'fields-guarded' | 'no-panic' | 'no-endless-loop';
  readonly message: string;
}

/** Thrown to unwind a thread's stack. */
const pause = new Uncatchable('the thread has paused');

/** The search tries every prefix of a step's choices, which it cannot do for an endless loop that chooses. */
const mostChoicesInLoop = 64;

/** An access to a field takes as long as many turns of an empty loop, so it counts as many towards their limit. */
const turnsPerAccess = 50;

/** A step that fills the store's journal is taken to be endless. Some room is left for saying so in the thread's context. */
const mostJournalled = journalLimit - 4096;

const guarded = watched('the kernel', (work: () => unknown) => work());

export class Core implements Watcher {
  readonly memory: KernelMemory;
  readonly contexts: readonly Context[];
  readonly merging = new Merging();
  /** The first misuse in the last step. */
  misuse: Misuse | null = null;
  readonly services = new Services(this);
  /** These are set while a counterexample is narrated, and are told what the running thread does. */
  onAction: ((text: string, line: number) => void) | null = null;
  onChange: ((change: string) => void) | null = null;

  /** A `condition` is code that only reads: `stateOf`, `trap.when`, an invariant, or the argument of `until`. */
  mode: 'thread' | 'condition' | 'boot' = 'condition';
  current: Context | null = null;
  /** The thread's stack is being built again, and has not yet reached the primitive at which it paused. */
  resuming = false;
  paused = false;
  /** Set while a thread that is paused in `until` is resumed just to evaluate its condition. */
  probe: { holds: boolean } | null = null;
  /** The running condition has read a field whose lock another thread holds. */
  private readLockedField = false;
  /** How much of the store's journal had been written when the thread last passed a pause. */
  private journalAtPause = 0;
  /** The result of a call that is on its way back to user mode. */
  protected pending: unknown;

  constructor(
    readonly world: World,
    readonly program: Program,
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

  /** Evaluates a condition. Gives undefined if it read a field whose lock another thread holds. */
  look<T>(read: () => T, context: Context | null = null): T | undefined {
    return this.inMode('condition', context, () => {
      this.readLockedField = false;
      try {
        const value = read();
        return this.readLockedField ? undefined : value;
      } catch (error) {
        if (this.readLockedField) return undefined;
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
    turn(turnsPerAccess);
    if (writes && this.world.store.journalLength > mostJournalled)
      throw new EndlessLoop('it writes for ever');
    if (mode === 'boot') return;
    const lock = column.guard && program.schema.lockFor(row, column.guard);
    const holder = lock && this.memory.holderOf(lock);
    const isHeld = holder !== null && holder === current?.row;
    if (mode === 'condition') {
      if (writes)
        throw new TypeError(`a condition only looks, but this one writes ${fieldName(row, column)}`);
      this.readLockedField ||= holder !== null && !isHeld;
      return;
    }
    if (!isHeld || this.paused) this.act();
    if (lock !== null && !isHeld)
      this.reportMisuse(
        'fields-guarded',
        `${writes ? 'writes' : 'reads'} ${fieldName(row, column)} without ${lock}`,
      );
  }

  protected inMode<T>(mode: Core['mode'], context: Context | null, work: () => T): T {
    const { stack } = this.program;
    const { mode: outerMode, current } = this;
    const { line, calls } = stack;
    this.mode = mode;
    this.current = context;
    stack.calls = [];
    try {
      return guarded(() => {
        try {
          return runOn(this, work);
        } catch (error) {
          if (error === pause) return undefined;
          stack.toResume = [];
          if (error instanceof ModelError) throw error;
          const { position } = this.world.store.choices;
          if (error instanceof EndlessLoop && mode === 'thread' && position <= mostChoicesInLoop)
            return runOn(this, () =>
              this.fail('no-endless-loop', 'loops for ever, and lets no other thread run'),
            );
          const { place, problem } = error instanceof Uncatchable ? error : new Uncatchable(messageOf(error));
          throw new ModelError(`${place ?? stack.placeOf(stack.line)}:`, problem);
        }
      }) as T;
    } finally {
      this.mode = outerMode;
      this.current = current;
      stack.line = line;
      stack.calls = calls;
    }
  }

  protected clear(context: Context): void {
    context.save(undefined, []);
    context.standAt(null);
    context.newcomer = undefined;
    context.cells.routine = 0;
    context.thread.blockedIn = null;
    this.merging.steps++;
  }

  start({ thread, cells }: Context): void {
    thread.exists = cells.alive = true;
    if (contexts(thread.owner).born) return;
    contexts(thread.owner).born = true;
    thread.owner.life = 'running';
  }

  end(): void {
    const context = this.current!;
    this.tell('ends', 0);
    this.checkLocks('ends');
    this.clear(context);
    context.thread.exists = context.cells.alive = false;
  }

  protected checkLocks(what: string): void {
    const { memory, current } = this;
    const held = memory.locks.filter((lock) => memory.holderOf(lock) === current!.row);
    if (held.length > 0) this.reportMisuse('locks-released', `${what} while it holds ${held.join(' and ')}`);
  }

  /** Saves the thread, and ends the step unless what follows can be merged with it. */
  pauseAt(point: Point, lock?: LockInRow, channel?: unknown, isEnabled?: () => boolean): void {
    const context = this.current!;
    context.save(this.pending, this.program.stack.frames());
    context.standAt(point, lock, channel);
    if (!this.merging.passes(point, isEnabled)) this.stop();
    this.journalAtPause = this.world.store.journalLength;
  }

  /** Comes before anything that another thread could notice, or could have changed. */
  act(): void {
    if (this.paused) this.stop();
    if (this.merging.act()) return;
    // The thread will resume from the last pause that it passed, and will repeat what it has written since.
    this.world.store.undo(this.journalAtPause);
    this.stop();
  }

  stop(): never {
    this.paused = true;
    throw pause;
  }

  /** The running thread can never go on. It keeps the message in place of a channel, for `Processor.failure`. */
  fail(property: Misuse['property'], action: string): void {
    const context = this.current!;
    const message = this.reportMisuse(property, action);
    context.save(undefined, []);
    context.standAt('failed', undefined, message);
    this.merging.steps++;
  }

  reportMisuse(property: Misuse['property'], action: string): string {
    const { stack } = this.program;
    const message = `at ${stack.placeOf(stack.line)}, ${this.current!.row} ${action}`;
    this.tell(action);
    this.misuse ??= { property, message };
    return message;
  }

  tell(text: string, line = this.program.stack.line): void {
    this.onAction?.(text, line);
  }
}
