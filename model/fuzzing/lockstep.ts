/**
 * Runs a model beside the specification. While the specification can take the very steps that the model
 * takes, and reach its state, that proves the line allowed. Otherwise the oracle judges it.
 */
import { noResult } from '../../traces/results';
import type { Call, Observation } from '../../traces/trace';
import { NoVerdictError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';
import type { World } from '../../spec/world';
import { Texts } from '../oracle/logs';
import type { State } from '../oracle/observed-world';
import { Run } from '../oracle/run';
import { specificationFor } from '../refinement/specification';
import { countUnjudged, type Unjudged } from '../refinement/unjudged';
import type { ScriptLine } from '../replay/scripts';
import { isHalted, type Step } from '../semantics/step';
import { fullRoom } from './run-names';
import { Simulation } from './simulation';

/** Where a run stands. */
export interface Position {
  readonly model: State;
  /** The specification's states that agree with all that was seen. Null if the model's own is one of them. */
  readonly spec: readonly State[] | null;
  readonly settled: boolean;
}

/**
 * `idle`: the line changed nothing. `parted`: it is allowed, but the model's state is none of the
 * specification's. `differs`: it showed something else than the specification can, from where they last agreed.
 */
export type Agreement = 'skipped' | 'idle' | 'agrees' | 'parted' | 'differs';

/** A line that needs more is given up: one such line costs as much as hundreds of runs. */
const mostStates = 250;

const bytesOf = ({ buffer }: Int32Array): Buffer => Buffer.from(buffer);
const sameTexts = (one: readonly string[], other: readonly string[]): boolean =>
  one.every((text, at) => text === other[at]);

export class Lockstep {
  readonly model: Simulation;
  private readonly twin: Simulation;
  private readonly spec: Run;
  /** How many steps the oracle has taken. */
  oracleSteps = 0;
  private specStates: readonly State[] | null = null;
  private readonly earlier: { cells: Int32Array; spec: readonly State[] | null; settled: boolean };
  /** The cells of the state that only the model has. */
  private readonly own: readonly number[];
  private readonly bytes: Record<'model' | 'twin' | 'earlier', Buffer>;
  private readonly twinSteps = new Map<Step, Step>();

  constructor(
    variant: Variant,
    private readonly unjudged: Unjudged = {},
  ) {
    const texts = new Texts();
    this.model = new Simulation(variant, fullRoom, texts);
    this.twin = new Simulation(specificationFor(variant, { sameOptions: true }), fullRoom, texts);
    this.spec = Run.start(specificationFor(variant), fullRoom, {
      texts,
      mostStates,
      onStep: () => this.oracleSteps++,
    });
    const { store } = this.model;
    const shared = variant.deviations.flatMap(({ state = [] }) => state);
    const fields = variant.state
      .filter((each) => !shared.includes(each))
      .flatMap((each) => Object.values(each.fields));
    this.own = store.cellsWhere(({ field }) => fields.includes(field));
    this.earlier = { cells: store.cells.slice(), spec: null, settled: true };
    this.bytes = {
      model: bytesOf(store.cells),
      twin: bytesOf(this.twin.store.cells),
      earlier: bytesOf(this.earlier.cells),
    };
    // A model's `boot` may differ too.
    if (this.common(store.cells) !== this.spec.states[0]) this.specStates = this.spec.states;
  }

  get position(): Position {
    return { model: this.model.store.save(), spec: this.specStates, settled: this.model.settled };
  }

  set position({ model, spec, settled }: Position) {
    this.model.store.load(model);
    this.model.settled = settled;
    this.specStates = spec;
  }

  /** `looks` is what an observer looks at after the line. */
  play(line: ScriptLine, looks: readonly Observation[]): Agreement {
    const { model, earlier } = this;
    earlier.cells.set(model.store.cells);
    earlier.spec = this.specStates;
    earlier.settled = model.settled;
    const result = model.play(line);
    if (result === undefined) return 'skipped';
    if (this.specStates === null && this.twinFollows(line, result)) {
      if (model.taken.length > 1 || model.observed.world.events.length > 0) model.look(looks);
    } else {
      const states = this.judged(line, result, looks);
      if (states === undefined) return (this.undo(), 'skipped');
      if (states.length === 0) return 'differs';
      this.specStates = states.includes(this.common(model.store.cells)) ? null : states;
    }
    // A call that does nothing in the model may have done something in the specification.
    if (this.bytes.model.equals(this.bytes.earlier) && String(this.specStates) === String(earlier.spec))
      return (this.undo(), 'idle');
    return this.specStates === null ? 'agrees' : 'parted';
  }

  /** Takes the last line back. */
  undo(): void {
    this.model.store.cells.set(this.earlier.cells);
    this.model.settled = this.earlier.settled;
    this.specStates = this.earlier.spec;
  }

  /** Reads the state that the last line started from. */
  before<T>(read: (world: World) => T): T {
    this.twin.store.cells.set(this.earlier.cells);
    return read(this.twin.observed.world);
  }

  /** The fields in which the model's state differs from the nearest of the specification's. */
  partedFields(): string {
    const { store } = this.spec.observed.world;
    const { cells } = this.model.store;
    const differences = this.specStates!.map((state) => {
      store.load(state);
      for (const cell of this.own) store.cells[cell] = cells[cell];
      return [...new Set(store.columnOf.filter((_, cell) => store.cells[cell] !== cells[cell]))];
    });
    return String(differences.reduce((least, each) => (each.length < least.length ? each : least)));
  }

  private twinFollows({ actions: [call], steps }: ScriptLine, result: string): boolean {
    const { twin, model } = this;
    const { cells } = twin.store;
    const [first, ...rest] = model.taken;
    cells.set(this.earlier.cells);
    try {
      const own = twin.call(call as Call, first.answers);
      if (
        own === undefined ||
        (own !== result &&
          !(result === noResult && isHalted(first.step) && steps === undefined && this.earlier.settled))
      )
        return false;
      for (const { step, answers } of rest) {
        const same = this.twinSteps.get(step) ?? twin.counterpart(step);
        if (same === undefined || !twin.isEnabled(same)) return false;
        this.twinSteps.set(step, same);
        twin.take(same, answers);
      }
      twin.proceed(() => 0, 0);
    } catch {
      // The state is one that only the model's rules can deal with.
      return false;
    }
    for (const cell of this.own) cells[cell] = model.store.cells[cell];
    return twin.settled === model.settled && this.bytes.twin.equals(this.bytes.model);
  }

  /** Undefined if there are too many. */
  private judged(
    line: ScriptLine,
    result: string,
    looks: readonly Observation[],
  ): readonly State[] | undefined {
    const { spec, earlier, model } = this;
    const seen = model.look(looks);
    const showing = (outcomes: Run[], results: readonly string[]): Run =>
      outcomes.find(({ allowed }) => sameTexts(results, allowed[0])) ?? spec.withStates([]);
    try {
      const before = earlier.spec
        ? spec.withStates(earlier.spec)
        : spec.withStates([this.common(earlier.cells)]).runningOn();
      const racing = !earlier.settled || line.steps !== undefined;
      // The states between a call and the end of its settling need not be listed.
      const mode = !racing ? 'settled' : model.settled && result !== noResult ? 'stepwise' : 'unsettled';
      const [call] = line.actions;
      const made = showing(
        before.outcomes([racing && result === noResult ? { ...call, result } : call], mode),
        [result],
      );
      return showing((racing && model.settled ? made.settled() : made).observe(looks, mode), seen).states;
    } catch (error) {
      if (!(error instanceof NoVerdictError)) throw error;
      countUnjudged(this.unjudged, 'tooLarge');
      return undefined;
    }
  }

  /** A state of the model, as the specification would hold it. */
  private common(cells: Int32Array): State {
    const { store } = this.twin;
    store.cells.set(cells);
    for (const cell of this.own) store.cells[cell] = 0;
    return store.save();
  }
}
