/** The world on which rules act. */
import type { ClauseId } from './clauses';
import { extension, type AnyExtension, type Extension, type Fields } from './declare/fields';
import { Store } from './declare/store';
import type { OptionOf, PointId } from './open-points';
import type { Rules } from './variant/rules';
import type * as State from './state';
import { tables, type Process, type Report, type Thread } from './state';
import type { TeardownStep } from './variant/teardown';
import type { Variant } from './variant';
import type { Effect, ResourceKind, Signal } from './words';

/** What a call gives: a word such as `ok`, `blocks` or an errno name, or a value. Null is `none`. */
export type Result = string | number | Process | Report | readonly Signal[] | null;

export function isReport(result: Result | void): result is Report {
  return typeof result === 'object' && result !== null && 'kind' in result;
}

/** What a step did that leaves no mark in the state. Observers and properties read these. */
export type Event =
  | { kind: 'sent'; process: Process; signal: Signal; report: Report | null }
  | { kind: 'handled'; process: Process; signal: Signal; report: Report | null; thread?: Thread }
  | { kind: 'effect'; process: Process; effect: Effect }
  | { kind: 'cancelled'; process: Process }
  | { kind: 'returned'; process: Process; thread: Thread; result: Result };

/** How many of each thing a world has room for. `processes` does not count init. */
export type Sizes = { processes: number; threads: number; childSignals: number } & Partial<
  Record<ResourceKind, number>
>;

/** Is told of each clause that a rule applies (`acted`), or considers and finds not to apply. */
export type CitationListener = (clause: ClauseId, subject: Process | null, acted: boolean) => void;

/** The whole system, as rules and properties see it. */
export class World {
  /**
   * Every slot of the process table, init's first. One whose life is `gone` holds no process, but may still
   * name a group.
   */
  readonly processes: readonly Process[];
  readonly init: Process;
  readonly terminals: readonly State.Terminal[];
  readonly pipes: readonly State.Pipe[];
  readonly files: readonly State.File[];
  readonly regions: readonly State.Named[];
  readonly segments: readonly State.Segment[];
  readonly semaphores: readonly State.Semaphore[];
  readonly namedSemaphores: readonly State.Named[];
  readonly queues: readonly State.Queue[];
  readonly disks: readonly State.Disk[];
  readonly traceStreams: readonly State.TraceStream[];
  readonly mutexes: readonly State.Mutex[];
  /** The rules in force. Rules call each other through this, so that a model can replace any. */
  readonly rules: Rules;

  /** @internal */ readonly limits: State.Limits;
  /** @internal */ readonly store: Store;
  /** @internal */ readonly variant: Variant;
  /** @internal */ readonly $extensions: unknown;
  /** @internal */ events: Event[] = [];
  /** @internal */ teardownSteps: { steps: readonly TeardownStep[]; bits: number } | null = null;
  /** @internal */ listener: CitationListener | null = null;

  /** @internal */
  constructor(variant: Variant, sizes: Sizes, extensions: readonly AnyExtension[] = []) {
    const store = new Store({
      tables,
      sizes: { ...sizes, processes: sizes.processes + 1, system: 1 },
      extensions: [...variant.state, ...extensions],
      notesReads: true,
    });
    this.store = store;
    this.variant = variant;
    this.rules = variant.rules;
    this.$extensions = store.rows<{ $extensions: unknown }>('system')[0].$extensions;
    this.limits = store.rows<State.Limits>('system')[0];
    this.processes = store.rows('processes');
    this.init = this.processes[0];
    this.terminals = store.rows('terminals');
    this.pipes = store.rows('pipes');
    this.files = store.rows('files');
    this.regions = store.rows('regions');
    this.segments = store.rows('segments');
    this.semaphores = store.rows('semaphores');
    this.namedSemaphores = store.rows('namedSemaphores');
    this.queues = store.rows('queues');
    this.disks = store.rows('disks');
    this.traceStreams = store.rows('traceStreams');
    this.mutexes = store.rows('mutexes');
    Object.seal(this);
  }

  /** Says that a clause is being applied, and to whom. */
  cite(clause: ClauseId, subject: Process | null = null): void {
    if (this.listener !== null) this.listener(clause, subject, true);
  }

  /** Says that a clause was considered and does not apply, so that a wrong effect can be blamed on it. */
  decline(clause: ClauseId, subject: Process | null = null): void {
    if (this.listener !== null) this.listener(clause, subject, false);
  }

  /**
   * Gives one of the options that are allowed at this open point. The step is run again for each of the
   * others.
   */
  choose<P extends PointId>(point: P): OptionOf<P> {
    return this.anyOf(this.variant.options[point]) as OptionOf<P>;
  }

  /** Whether this option is allowed at the point. Unlike `choose`, it makes no choice. */
  permits<P extends PointId>(point: P, option: OptionOf<P>): boolean {
    return this.variant.options[point].includes(option);
  }

  /** Gives one of the items. The step is run again for each of the others, so that every outcome is explored. */
  anyOf<T>(items: readonly T[]): T {
    if (items.length === 0) throw new RangeError('anyOf was given nothing to choose from');
    return items[this.store.choices.pick(items.length)];
  }

  /** Sends a signal. A SIGCHLD comes with its report. */
  send(process: Process, signal: Signal, report: Report | null = null): void {
    this.events.push({ kind: 'sent', process, signal, report });
    this.rules.generateSignal(this, process, signal, report);
  }

  /**
   * Records something that happened and that no field shows. A handler whose event names no thread may have
   * run in any thread, and so may interrupt a blocked call.
   */
  note(event: Event): void {
    this.events.push(event);
    if (event.kind === 'handled' && !event.thread && !event.process.interrupting.isEmpty)
      this.rules.interruptCall(this, event.process, event.signal);
  }

  childrenOf(parent: Process): Process[] {
    return this.processes.filter((process) => process.parent === parent);
  }

  /** Zombies are members too. */
  membersOf(group: State.Group): Process[] {
    return this.processes.filter((process) => process.group === group);
  }
}

/** Declares further fields that a model keeps once, for the whole system. */
export function worldState<F extends Fields>(fields: F): Extension<World, F> {
  return extension('system', fields);
}
