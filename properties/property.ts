/**
 * Properties state the standard a second time, declaratively. They read the state and what a step did, but
 * never call a rule: a wrong definition that both shared would hide itself.
 */
import type { ClauseId } from '../spec/clauses';
import type { AnyExtension } from '../spec/declare/fields';
import type { PointId } from '../spec/open-points';
import type { Process, Thread, WaitRequest } from '../spec/state';
import type { CallName, InternalName, ResourceKind } from '../spec/vocabulary';
import type { Event, Result, World } from '../spec/world';

/** One step, seen from after it. */
export interface Transition {
  readonly world: World;
  /** The same world before the step. Its processes are other objects, with the same indices. */
  readonly before: World;
  readonly name: CallName | InternalName;
  readonly args: readonly string[];
  /** The caller, or the process or group that an internal step is about. */
  readonly process: Process;
  readonly thread: Thread | null;
  /** The processes and groups among a call's arguments. */
  readonly targets: readonly Process[];
  /** The arguments, if the step is a wait call. */
  readonly request: WaitRequest | null;
  readonly result: Result | undefined;
  readonly events: readonly Event[];
  /** The processes in whose fields the step wrote. */
  readonly changed: readonly Process[];
  /** The process as it was before the step. */
  earlier(process: Process): Process;
}

export interface Check {
  /** The premise has occurred, so the property has been put to the test. */
  reached(): void;
  /** Reports a violation. If it is an expected one, `way` names its entry in the property's `ways`. */
  fail(message: string, clause?: ClauseId, way?: string): void;
}

export interface Property {
  readonly id: string;
  readonly description: string;
  /** The clauses that it checks. A failure blames the first unless it names another. */
  readonly clauses?: readonly ClauseId[];
  /**
   * The situation that puts it to the test. A check fails if that never occurs, which is if `reached` is
   * never called.
   */
  readonly premise?: string;
  /** Fields of its own, from `processState` and `worldState`, which `afterStep` may write. */
  readonly state?: readonly AnyExtension[];

  always?(world: World, check: Check): void;
  /** Checked in the states in which the system has nothing left to do until the next call. */
  whenSettled?(world: World, check: Check): void;
  afterStep?(step: Transition, check: Check): void;
  /**
   * Liveness: says what this thread, or its process, is still owed, or gives null. It must not stay owed for
   * ever in a run that is weakly fair to internal steps.
   */
  owed?(world: World, thread: Thread): string | null;

  /**
   * @internal Changes its own fields so that it demands more, and fewer states differ. Only the abstract
   * search calls this.
   */
  tighten?(process: Process): void;
  /** @internal It is expected to fail, in each of these ways. */
  readonly ways?: Readonly<Record<string, string>>;
  /** @internal It can only fail in a scenario that has one of these resources or calls. */
  readonly needs?: readonly (ResourceKind | CallName)[];
  /** @internal Its premise occurs only where this option is open. */
  readonly assumes?: readonly (readonly [PointId, string])[];
  /**
   * @internal For speed, `afterStep` runs only for a step that gives a process one of these `lives`, writes one of
   * these `fields`, has one of these `events` or is one of these `steps`. What `kill` sends is no event here.
   */
  readonly watches?: {
    lives?: readonly Process['life'][];
    fields?: readonly (keyof Process)[];
    events?: readonly Event['kind'][];
    steps?: readonly Transition['name'][];
  };
}
