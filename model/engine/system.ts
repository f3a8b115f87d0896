/** What the engine asks of the system that it searches. */
import type { Store } from '../../spec/declare/store';

/** What the engine searches. It knows steps, states and numbered findings, and nothing of their meaning. */
export interface System<Step> {
  /** Holds the initial state when the search starts. */
  readonly store: Store;
  /** The rows of this table, from `first` on, differ only in name. */
  readonly symmetry: { readonly table: string; readonly first: number };
  readonly findings: Findings;
  /** The store has been given another state. */
  enter(): void;
  /** The enabled steps that add to a path's length. Gives how many it wrote. */
  calls(into: Step[]): number;
  /** The enabled steps that do not. */
  internalSteps(into: Step[]): number;
  /** Given if the store notes reads, and steps and their guards depend on nothing else. */
  readonly cacheable?: Cacheable<Step>;

  /** Changes the store, and may raise findings. */
  take(step: Step): void;
  /** Looks at a state once, and may raise findings. It is settled if no internal step is enabled. */
  inspect(settled: boolean): void;
}

export interface Cacheable<Step> {
  /** The calls fall into so many kinds. All of one kind are cached together, since most of them do nothing. */
  readonly kinds: number;
  callsOf(kind: number, into: Step[]): number;
  /** A small number for each internal step. */
  numberOf(step: Step): number;
}

/** Things worth a path, such as a broken property or a premise reached. Each is reported once. */
export class Findings {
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
