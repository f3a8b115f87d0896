/** Computes the successors of stored states. */
import { Batch } from './batch';
import { Codec } from './codec';
import { RecentStates } from './recent';
import { Canonicaliser } from './symmetry';
import type { System } from './system';
import type { StateTable } from './table';

/** A level is first closed under internal steps; its calls then lead to the next level. */
export type Phase = 'internal' | 'calls';

export interface Reductions {
  readonly symmetry: boolean;
  readonly partialOrder: boolean;
}

/** Where a finding was raised: in a state, or by one of its steps. */
export interface Sighting {
  readonly state: number;
  readonly by: Phase | 'state';
}

/** The inner loop, which each thread runs on its own copy of the system. */
export class Expander<Step> {
  readonly codec: Codec;
  table!: StateTable;
  readonly sightings = new Map<number, Sighting>();
  /** The state being expanded. */
  current = 0;
  private readonly canonicaliser: Canonicaliser | null;
  private readonly reduces: boolean;
  private readonly steps: Step[] = [];
  private readonly packed: Int32Array;
  private readonly recent: RecentStates;
  private readonly batch: Batch;

  constructor(
    readonly system: System<Step>,
    widths: Int32Array,
    reductions: Reductions,
  ) {
    const { store, symmetry } = system;
    this.codec = new Codec(store, widths);
    this.canonicaliser = reductions.symmetry
      ? new Canonicaliser(store, this.codec, symmetry.table, symmetry.first)
      : null;
    this.reduces = reductions.partialOrder && system.independentStep !== undefined;
    this.packed = new Int32Array(this.codec.words);
    this.recent = new RecentStates(this.codec.words);
    this.batch = new Batch(this.codec.words);
  }

  /** The store's state as the table would hold it. The array is used again by the next call. */
  packWhole(): Int32Array {
    this.codec.pack(this.packed);
    this.canonicaliser?.pack(this.packed);
    return this.packed;
  }

  load(index: number): void {
    this.current = index;
    this.codec.unpack(this.table.states, index * this.table.stride);
    this.system.enter();
  }

  /** Gives the number of transitions. After a throw, the same range can simply be expanded again. */
  expand(from: number, to: number, phase: Phase): number {
    const { system, steps } = this;
    let transitions = 0;
    try {
      for (let index = from; index < to; index++) {
        this.load(index);
        const only = this.reduces ? system.independentStep!() : null;
        let count = 0;
        if (phase === 'internal') {
          count = system.internalSteps(steps);
          system.inspect(count === 0);
          if (system.findings.fresh.length > 0) this.record('state');
          if (only !== null) [steps[0], count] = [only, 1];
        } else if (only === null) {
          count = system.calls(steps);
        }
        for (let at = 0; at < count; at++) transitions += this.follow(steps[at], phase);
      }
      this.batch.flush(this.table);
    } catch (error) {
      system.store.undo();
      system.store.choices.reset();
      // The states remembered last may not have got into the table.
      this.batch.clear();
      this.recent.forget();
      throw error;
    }
    return transitions;
  }

  private follow(step: Step, phase: Phase): number {
    const { system } = this;
    const { store, findings } = system;
    let outcomes = 0;
    do {
      system.take(step);
      outcomes++;
      if (findings.fresh.length > 0) this.record(phase);
      if (store.journalLength === 0) continue;
      const packed = this.packUnrenamed();
      if (this.canonicaliser === null) this.batch.add(this.table, packed, this.current);
      else if (!this.recent.repeats(packed)) {
        this.canonicaliser.pack(packed);
        this.batch.add(this.table, packed, this.current);
      }
      store.undo();
    } while (store.choices.next());
    return outcomes;
  }

  /** As `packWhole`, for a state that is one step from the current one. */
  packSuccessor(): Int32Array {
    const packed = this.packUnrenamed();
    this.canonicaliser?.pack(packed);
    return packed;
  }

  private packUnrenamed(): Int32Array {
    const { packed } = this;
    const { states, stride, words } = this.table;
    const offset = this.current * stride;
    for (let word = 0; word < words; word++) packed[word] = states[offset + word];
    this.codec.packChanges(packed);
    return packed;
  }

  private record(by: Sighting['by']): void {
    const { findings } = this.system;
    for (const id of findings.fresh) this.sightings.set(id, { state: this.current, by });
    findings.fresh = [];
  }
}
