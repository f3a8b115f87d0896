/** Breadth-first search, one length at a time. */
import { Budget, OutOfBudget } from './budget';
import { TooNarrow } from './codec';
import { Expander, type Phase, type Method } from './expander';
import { PathFinder } from './paths';
import { chunk, Round } from './round';
import type { Move, System } from './system';
import { StateTable, TableFull } from './table';
import { guessWidths, type Widths } from './widths';
import { assign, type Assignment, type WorkerPool } from './worker-pool';

export interface SearchOptions extends Method {
  readonly pool?: WorkerPool;
  /** The pool is used once the table has this many states. */
  readonly shareFrom?: number;
  readonly budget?: Budget;
  readonly onProgress?: (states: number) => void;
}

/** Smaller ranges are not worth sharing. */
const smallestShared = 16 * chunk;
/** A worker must first compile the system and fill its own step cache. A smaller search is over before that pays. */
const statesBeforeSharing = 150_000;
/** Progress is reported between rounds. */
const largestRound = 512 * chunk;

let searchCount = 0;

/**
 * With several threads the order of states depends on timing, but a reported path must not. Whoever needs a path
 * throws this, and the search starts again with one thread.
 */
class NeedsOrder extends Error {}

/**
 * Breadth-first search, one level at a time. Level n holds the states that need n calls, so the first path to a
 * alert is a shortest one.
 */
export class Search<Step> {
  /** The last level that is complete. */
  depth = -1;
  transitions = 0;
  /** The level at which each alert was first raised. */
  readonly found = new Map<number, number>();
  expander!: Expander<Step>;
  /** Where each complete level ends. */
  private levelEnds: number[] = [];
  private readonly initial: string;
  private readonly widths: Widths;
  private readonly budget: Budget;
  private pool: WorkerPool | undefined;
  private assignment!: Omit<Assignment, 'round'>;
  private ordered = true;
  private orderedAlerts = new Set<number>();

  constructor(
    readonly system: System<Step>,
    private readonly options: SearchOptions,
  ) {
    this.initial = system.store.save();
    this.widths = guessWidths(system);
    this.budget = options.budget ?? new Budget();
    this.pool = options.pool !== undefined && options.pool.jobs > 1 ? options.pool : undefined;
    this.restart();
  }

  /** The states of the complete levels. */
  get states(): number {
    return this.levelEnds.at(-1) ?? 0;
  }

  /** No call leads to a new state, so the search has covered runs of every length. */
  get exhausted(): boolean {
    return this.depth > 0 && this.levelEnds[this.depth] === this.levelEnds[this.depth - 1];
  }

  /** Completes the next level, or throws OutOfBudget or StepFailure. */
  advance(): void {
    this.reach(this.depth + 1);
  }

  /** A shortest path to an alert. It is the same for any number of threads. */
  pathTo(alert: number): Move<Step>[] {
    if (!this.orderedAlerts.has(alert)) {
      const depth = this.depth;
      this.pool = undefined;
      this.restart();
      this.reach(depth);
    }
    return this.paths().toAlert(alert, this.expander.alertPlaces.get(alert)!);
  }

  paths(): PathFinder<Step> {
    return new PathFinder(this.expander, this.initial, this.levelEnds);
  }

  reach(depth: number): void {
    while (this.depth < depth) {
      try {
        this.completeLevel();
      } catch (error) {
        if (error instanceof NeedsOrder) this.pool = undefined;
        else if (!(error instanceof TooNarrow)) throw error;
        this.restart();
      }
    }
  }

  /** Forgets every state, but not how wide the fields are. */
  restart(): void {
    const { system, options, widths } = this;
    system.store.load(this.initial);
    system.alerts.forget();

    this.expander = new Expander(system, widths, options);
    this.expander.table = StateTable.empty(this.expander.codec.words);
    this.expander.table.intern(this.expander.packWhole(), 0);
    const wanted = new Int32Array(new SharedArrayBuffer(widths.bits.length * 4));

    this.assignment = {
      search: searchCount++,
      recipe: this.pool?.recipe,
      method: { symmetry: options.symmetry, cacheFrom: options.cacheFrom },
      widths: widths.bits.slice(),
      wanted,
    };
    this.depth = -1;
    this.transitions = 0;
    this.levelEnds = [];
    this.found.clear();
    this.ordered = true;
    this.orderedAlerts = new Set();
  }

  private completeLevel(): void {
    const start = this.states;
    const found = new Set<number>();
    let transitions = this.depth < 0 ? 0 : this.sweep(this.levelEnds.at(-2) ?? 0, start, 'calls', found);
    for (let from = start, to; from < (to = this.expander.table.count); from = to) {
      transitions += this.sweep(from, to, 'internal', found);
    }
    this.levelEnds.push(this.expander.table.count);
    this.depth++;
    this.transitions += transitions;
    for (const id of found) if (!this.found.has(id)) this.found.set(id, this.depth);
  }

  private sweep(start: number, end: number, phase: Phase, found: Set<number>): number {
    const { shareFrom = statesBeforeSharing } = this.options;
    let transitions = 0;
    for (let from = start; from < end;) {
      this.budget.checkTime();
      const count = this.expander.table.count;
      this.options.onProgress?.(count);
      const share = this.pool !== undefined && end - from >= smallestShared && count >= shareFrom;
      const to = Math.min(end, from + (share ? largestRound : chunk));
      transitions += share ? this.shareOut(from, to, phase, found) : this.expandAlone(from, to, phase);
      from = to;
    }
    for (const id of this.expander.alertPlaces.keys()) {
      found.add(id);
      if (this.ordered) this.orderedAlerts.add(id);
    }
    return transitions;
  }

  private expandAlone(from: number, to: number, phase: Phase): number {
    for (;;) {
      try {
        return this.expander.expand(from, to, phase);
      } catch (error) {
        if (error instanceof TooNarrow) throw error;
        if (error instanceof TableFull) this.grow();
        else
          throw this.ordered ? this.paths().toFailure(this.expander.current, phase, error) : new NeedsOrder();
      }
    }
  }

  private shareOut(start: number, end: number, phase: Phase, found: Set<number>): number {
    const { expander, assignment } = this;
    this.ordered = false;
    let transitions = 0;
    for (let from = start; from < end;) {
      const round = Round.open(from, end, phase, this.system.alerts.seen.length);
      const { table } = expander;
      assign(this.pool!, {
        ...assignment,
        round: { table: table.memory, control: round.control, end, phase },
      });
      table.concurrent = true;
      round.work(expander, { beforeChunk: () => this.budget.checkTime() });
      const result = round.close();
      table.concurrent = false;
      this.budget.checkTime();
      const { bits } = this.widths;
      assignment.wanted.forEach((width, kind) => (bits[kind] = Math.max(bits[kind], width)));
      if (result.tooNarrow) throw new TooNarrow();
      if (result.failed) throw new NeedsOrder();
      for (const id of result.found) found.add(id);
      transitions += result.transitions;
      for (const at of result.unfinished)
        transitions += this.expandAlone(at, Math.min(at + chunk, end), phase);
      from = result.next;
    }
    return transitions;
  }

  private grow(): void {
    const larger = this.expander.table.grown(this.budget.spareMemory, () => this.budget.checkTime());
    if (larger === null) throw new OutOfBudget('memory');
    this.expander.table = larger;
  }
}
