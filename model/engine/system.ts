/** What the engine asks of the system that it searches. */
import type { Store } from '../../spec/declare/store';

/** What the engine searches. It knows steps, states and numbered alerts, and nothing of their meaning. */
export interface System<Step> {
  /** Holds the initial state when the search starts. */
  readonly store: Store;
  /** The rows of this table, from `first` on, differ only in name. */
  readonly symmetry: { readonly table: string; readonly first: number };
  readonly alerts: Alerts;
  /** Called whenever the engine has loaded another state into the store. */
  enter(): void;
  /** Writes the enabled calls into the array, and gives their number. Only calls count in the length of a path. */
  calls(into: Step[]): number;
  /** The same for the enabled internal steps. */
  internalSteps(into: Step[]): number;
  /**
   * Present if steps can be cached: the store records what is read, and no step or guard depends on anything else.
   */
  readonly cacheable?: Cacheable<Step>;

  /** Changes the store, and may raise alerts. */
  take(step: Step): void;
  /** Checks a state, and may raise alerts. A state is settled if no internal step is enabled. */
  inspect(settled: boolean): void;
}

export interface Cacheable<Step> {
  /** The number of kinds of call. All calls of one kind share a cache entry, since most of them change nothing. */
  readonly kinds: number;
  callsOf(kind: number, into: Step[]): number;
  /** A small number for each internal step. */
  numberOf(step: Step): number;
}

/**
 * The events that a search reports with a path, such as a broken property or a premise reached. Each is raised
 * once.
 */
export class Alerts {
  readonly seen: Uint8Array;
  /** Raised since the engine last looked. */
  fresh: number[] = [];

  constructor(count: number) {
    this.seen = new Uint8Array(count);
  }

  raise(id: number): void {
    if (this.seen[id] !== 0) return;
    this.seen[id] = 1;
    this.fresh.push(id);
  }

  forget(): void {
    this.seen.fill(0);
    this.fresh = [];
  }
}

/** One outcome of one step. */
export interface Move<Step> {
  readonly step: Step;
  readonly answers: readonly number[];
}

/** A step threw. The path leads to it and ends with it. */
export class StepFailure<Step> extends Error {
  constructor(
    readonly path: readonly Move<Step>[],
    cause: unknown,
  ) {
    super('a step failed', { cause });
  }
}
