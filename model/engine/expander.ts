/** Computes the successors of stored states. */
import { Batch } from './batch';
import { Codec } from './codec';
import { Effect } from './effect';
import { RecentStates } from './recent';
import { notWorthIt, StepCache, unknown } from './step-cache';
import { Canonicaliser } from './symmetry';
import type { Cacheable, System } from './system';
import type { StateTable } from './table';
import type { Widths } from './widths';

/** A level is first closed under internal steps; its calls then lead to the next level. */
export type Phase = 'internal' | 'calls';

export interface Method {
  readonly symmetry: boolean;
  /** Steps are cached once the table has this many states. In a small search few would be met twice. */
  readonly cacheFrom?: number;
}

/** Where an alert was first raised: by the check of a state, or by one of its steps. */
export interface AlertPlace {
  readonly state: number;
  readonly by: Phase | 'state';
}

/**
 * The numbers under which the cache knows its steps. Checking a state counts as a step that changes nothing, with
 * one number for settled states and one for the others. The kinds of call come next, and then the internal steps.
 */
const [checkOfUnsettled, checkOfSettled, firstKind] = [0, 1, 2];

/** The inner loop, which each thread runs on its own copy of the system. */
export class Expander<Step> {
  readonly codec: Codec;
  table!: StateTable;
  readonly alertPlaces = new Map<number, AlertPlace>();
  /** The state being expanded. */
  current = 0;
  private readonly canonicaliser: Canonicaliser | null;
  private readonly steps: Step[] = [];
  /** The state being expanded, and one of its successors. */
  private readonly source: Int32Array;
  private readonly packed: Int32Array;
  private isUnpacked = false;
  private isRigid = false;
  private readonly recent: RecentStates;
  private readonly batch: Batch;
  private readonly cacheFrom: number;
  private cache: StepCache | null = null;
  private readonly effect: Effect;
  /** Whether the step that is running is being recorded for the cache. */
  private isRecording = false;

  constructor(
    readonly system: System<Step>,
    widths: Widths,
    { symmetry, cacheFrom = 4000 }: Method,
  ) {
    const { store } = system;
    this.codec = new Codec(store, widths);
    const { words } = this.codec;
    this.canonicaliser = symmetry ? new Canonicaliser(store, this.codec, system.symmetry) : null;
    this.cacheFrom = system.cacheable === undefined ? Infinity : cacheFrom;
    this.source = new Int32Array(words);
    this.packed = new Int32Array(words);
    this.recent = new RecentStates(words);
    this.batch = new Batch(words);
    this.effect = new Effect(words);
  }

  /** The store's state as the table would hold it. The array is used again by the next call. */
  packWhole(): Int32Array {
    this.codec.pack(this.packed);
    this.canonicaliser?.rename(this.packed);
    return this.packed;
  }

  /** As `packWhole`, for a state that is one step from the current one. */
  packSuccessor(): Int32Array {
    this.packUnrenamed();
    this.canonicaliser?.rename(this.packed);
    return this.packed;
  }

  load(index: number): void {
    this.select(index);
    this.unpack();
  }

  /** Gives the number of transitions. After a throw, the same range can simply be expanded again. */
  expand(from: number, to: number, phase: Phase): number {
    const { system, table } = this;
    if (table.count >= this.cacheFrom) {
      this.cache ??= new StepCache(this.codec.words);
      this.cache.mostEntries = Math.max(1 << 19, table.count >> 4);
    }
    const { cache } = this;
    let transitions = 0;
    try {
      for (let index = from; index < to; index++) {
        this.select(index);
        if (cache === null) transitions += this.runAll(phase);
        else if (phase === 'calls') transitions += this.callsByCache(cache, system.cacheable!);
        else transitions += this.internalStepsByCache(cache, system.cacheable!);
      }
      this.batch.flush(table);
    } catch (error) {
      system.store.undo();
      system.store.choices.reset();
      this.isRecording = false;
      // The most recent successors may not have reached the table, so they must not count as seen.
      this.batch.clear();
      this.recent.forget();
      throw error;
    }
    return transitions;
  }

  private select(index: number): void {
    const { source } = this;
    const { states, stride, words } = this.table;
    this.current = index;
    for (let word = 0; word < words; word++) source[word] = states[index * stride + word];
    this.isUnpacked = false;
    this.isRigid = this.canonicaliser !== null && this.canonicaliser.isRigid(source);
  }

  private unpack(): void {
    if (this.isUnpacked) return;
    this.isUnpacked = true;
    this.codec.unpack(this.source, 0);
    this.system.enter();
  }

  private runAll(phase: Phase): number {
    const { system, steps } = this;
    this.unpack();
    const count = phase === 'internal' ? system.internalSteps(steps) : system.calls(steps);
    if (phase === 'internal') this.inspect(count === 0);
    let outcomes = 0;
    for (let at = 0; at < count; at++) outcomes += this.follow(steps[at], phase);
    return outcomes;
  }

  private callsByCache(cache: StepCache, cacheable: Cacheable<Step>): number {
    const { steps } = this;
    let total = 0;
    for (let kind = 0; kind < cacheable.kinds; kind++) {
      let outcomes = this.tryCache(cache, firstKind + kind);
      if (outcomes < 0) {
        const count = cacheable.callsOf(kind, steps);
        outcomes = 0;
        for (let at = 0; at < count; at++) outcomes += this.follow(steps[at], 'calls');
        this.remember(cache, firstKind + kind, outcomes);
      }
      total += outcomes;
    }
    return total;
  }

  private internalStepsByCache(cache: StepCache, cacheable: Cacheable<Step>): number {
    const { steps } = this;
    this.unpack();
    const count = this.system.internalSteps(steps);
    const check = count === 0 ? checkOfSettled : checkOfUnsettled;
    if (this.tryCache(cache, check) < 0) {
      this.inspect(count === 0);
      this.remember(cache, check, 0);
    }
    let total = 0;
    for (let at = 0; at < count; at++) {
      const number = firstKind + cacheable.kinds + cacheable.numberOf(steps[at]);
      let outcomes = this.tryCache(cache, number);
      if (outcomes < 0) this.remember(cache, number, (outcomes = this.follow(steps[at], 'internal')));
      total += outcomes;
    }
    return total;
  }

  /**
   * On a cache hit, adds the successors and gives the number of outcomes. On a miss, unpacks the state so that the
   * caller can run the step, and gives -1. A hit raises no alerts: each is raised once, and the run that filled
   * the cache has done so.
   */
  private tryCache(cache: StepCache, number: number): number {
    const { source, packed } = this;
    const known = cache.effectOf(number, source);
    if (known === unknown || known === notWorthIt) {
      this.unpack();
      this.isRecording = known === unknown;
      if (!this.isRecording) return -1;
      this.system.store.touched.fill(0);
      this.effect.clear();
      return -1;
    }
    const effects = cache.effects.words;
    for (let at = known + 1, end = known + effects[known - 1]; at < end;) {
      for (let word = 0; word < source.length; word++) packed[word] = source[word] ^ effects[at++];
      this.addSuccessor();
    }
    return effects[known];
  }

  private remember(cache: StepCache, number: number, outcomes: number): void {
    if (!this.isRecording) return;
    this.isRecording = false;
    this.codec.maskTouched(this.packed);
    cache.remember(number, this.source, this.packed, this.effect.placeIn(cache.effects, outcomes));
  }

  private inspect(settled: boolean): void {
    this.system.inspect(settled);
    if (this.system.alerts.fresh.length > 0) this.record('state');
  }

  private follow(step: Step, phase: Phase): number {
    const { system } = this;
    const { store, alerts } = system;
    let outcomes = 0;
    do {
      system.take(step);
      outcomes++;
      if (alerts.fresh.length > 0) this.record(phase);
      if (store.journalLength === 0) continue;
      this.packUnrenamed();
      if (!this.isRecording || this.effect.add(this.source, this.packed)) this.addSuccessor();
      store.undo();
    } while (store.choices.next());
    return outcomes;
  }

  private addSuccessor(): void {
    const { packed, canonicaliser } = this;
    if (canonicaliser !== null) {
      if (this.recent.repeats(packed)) return;
      if (!this.isRigid || this.changes(canonicaliser.references)) canonicaliser.rename(packed);
    }
    this.batch.add(this.table, packed, this.current);
  }

  private changes(mask: Int32Array): boolean {
    const { packed, source } = this;
    let changed = 0;
    for (let word = 0; word < source.length; word++) changed |= (packed[word] ^ source[word]) & mask[word];
    return changed !== 0;
  }

  private packUnrenamed(): void {
    const { packed, source } = this;
    for (let word = 0; word < source.length; word++) packed[word] = source[word];
    this.codec.packChanges(packed);
  }

  private record(by: AlertPlace['by']): void {
    const { alerts } = this.system;
    for (const id of alerts.fresh) this.alertPlaces.set(id, { state: this.current, by });
    alerts.fresh = [];
  }
}
