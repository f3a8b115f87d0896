/**
 * Properties state the page a second time, declaratively. They read the state and what a step did, but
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
  /** `way` is one of the property's `ways`. */
  fail(message: string, clause?: ClauseId, way?: string): void;
}

export interface Property {
  readonly id: string;
  readonly description: string;
  /** The clauses that it checks. A failure blames the first unless it names another. */
  readonly clauses?: readonly ClauseId[];
  /** Its reachability twin: a check fails if `reached` is never called. */
  readonly premise?: string;
  /** Notes of its own, from `processState` and `worldState`, which `afterStep` may write. */
  readonly state?: readonly AnyExtension[];

  always?(world: World, check: Check): void;
  /** In states where nothing is left to do but make a call. */
  whenSettled?(world: World, check: Check): void;
  afterStep?(step: Transition, check: Check): void;
  /**
   * Liveness: says what this thread, or its process, is still owed, or gives null. It must not stay owed for
   * ever in a run that is weakly fair to internal steps.
   */
  owed?(world: World, thread: Thread): string | null;

  /** @internal Changes its notes on a process so that it asks more, and fewer states differ. Only an abstraction does this. */
  tighten?(process: Process): void;
  /** @internal It is expected to fail, in each of these ways. */
  readonly ways?: Readonly<Record<string, string>>;
  /** @internal It can only fail in a scenario that has one of these resources or calls. */
  readonly needs?: readonly (ResourceKind | CallName)[];
  /** @internal Its premise occurs only where this option is open. */
  readonly assumes?: readonly (readonly [PointId, string])[];
  /** @internal `afterStep` is skipped unless the step gave a process such a life, wrote such a field, had such an event or has such a name. What `kill` sends is no event here. */
  readonly watches?: {
    lives?: readonly Process['life'][];
    fields?: readonly (keyof Process)[];
    events?: readonly Event['kind'][];
    steps?: readonly Transition['name'][];
  };
}
