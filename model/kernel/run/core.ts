/** The thread that is running: what it may touch, and how it pauses. There it is written into its cells, and its stack is unwound. */
import type { Thread } from '../../../spec/state';
import type { World } from '../../../spec/world';
import { messageOf, ModelError } from '../../semantics/model-error';
import { Uncatchable, watched } from '../../semantics/watched';
import { active, fieldName, type Column, type LockInRow, type Row } from '../tables';
import { Context, contexts, type Point } from './context';
import { KernelMemory, type Watcher } from './memory';
import { Merging } from './merging';
import type { Program } from './program';
import { running } from './running';
import { Services } from './services';

/** Something that a kernel's code must never do, whatever programs see. */
export interface Misuse {
  readonly property: 'locks-released' | 'fields-guarded' | 'no-panic';
  readonly message: string;
}

/** Thrown to unwind a thread's stack. */
const pause = new Uncatchable('the thread has paused');

const guarded = watched('the kernel', (work: () => unknown) => work());

export class Core implements Watcher {
  readonly memory: KernelMemory;
  readonly contexts: readonly Context[];
  readonly merging = new Merging();
  /** The first of the last step. */
  misuse: Misuse | null = null;
  readonly services = new Services(this);
  /** Is told what the running thread does, for a story. */
  onAction: ((text: string, line: number) => void) | null = null;
  onChange: ((change: string) => void) | null = null;

  mode: 'thread' | 'condition' | 'boot' = 'condition';
  current: Context | null = null;
  /** The thread is on its way back to where it paused, and has yet to do what it paused for. */
  resuming = false;
  paused = false;
  /** Set while a paused thread is only asked whether its condition holds. */
  probe: { holds: boolean } | null = null;
  private obscured = false;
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

  protected inMode<T>(mode: Core['mode'], context: Context | null, work: () => T): T {
    const { stack } = this.program;
    const { mode: outerMode, current } = this;
    const { line, calls } = stack;
    const [{ services }, { memory }] = [running, active];
    this.mode = mode;
    this.current = context;
    stack.calls = [];
    running.services = this.services;
    active.memory = this.memory;
    try {
      return guarded(() => {
        try {
          return work();
        } catch (error) {
          if (error === pause) return undefined;
          stack.toResume = [];
          if (error instanceof ModelError) throw error;
          const { place, problem } = error instanceof Uncatchable ? error : new Uncatchable(messageOf(error));
          throw new ModelError(`${place ?? stack.placeOf(stack.line)}:`, problem);
        }
      }) as T;
    } finally {
      this.mode = outerMode;
      this.current = current;
      stack.line = line;
      stack.calls = calls;
      running.services = services;
      active.memory = memory;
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
    if (held.length > 0) this.complain('locks-released', `${what} while it holds ${held.join(' and ')}`);
  }

  /** Writes the thread down, and ends the step unless what follows can be merged with it. */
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

  complain(property: Misuse['property'], deed: string, { row } = this.current!): void {
    const { stack } = this.program;
    this.tell(deed);
    this.misuse ??= { property, message: `at ${stack.placeOf(stack.line)}, ${row} ${deed}` };
  }

  tell(text: string, line = this.program.stack.line): void {
    this.onAction?.(text, line);
  }
}
