/**
 * Runs scripts on a model, beside the specification. While the specification can take the very steps that the model
 * takes, and reach the same state, that proves a line allowed. Otherwise the oracle judges the line, which is slower.
 */
import { noResult } from '../../../traces/results';
import type { Call, Observation } from '../../../traces/trace';
import { clauseIds } from '../../../spec/clauses';
import type { Variant } from '../../../spec/variant';
import type { CitationListener, World } from '../../../spec/world';
import { withinEffort } from '../../oracle/judge';
import { Texts } from '../../oracle/logs';
import type { State } from '../../oracle/observed-world';
import { roomForAny } from '../../oracle/room';
import { Run } from '../../oracle/run';
import { specificationFor } from '../../refinement/specification';
import { countUnjudged, type Unjudged } from '../../refinement/unjudged';
import type { ScriptLine } from '../../replay/scripts';
import { ModelError } from '../../semantics/model-error';
import { isAvailable } from '../../semantics/patterns';
import { branchesOf, recordingHits } from '../../semantics/probes';
import { isHalted } from '../../semantics/step';
import { CallSource, type View } from '../calls';
import type { ScriptNames } from '../names';
import type { Executor, Script } from '../script';
import { Simulation } from './simulation';

export const guidedBounds = { processes: 7, threads: 3, resources: 3, calls: 24 };

/** Where a run stands. */
export interface Position {
  readonly model: State;
  /** Null if the specification can be in the model's state. Otherwise they have diverged, and these are its states. */
  readonly spec: readonly State[] | null;
  readonly settled: boolean;
  /** Of the last line. `idle`: it changed nothing. `forbidden`: no state that was kept for the specification allows it. */
  readonly outcome: 'allowed' | 'idle' | 'forbidden';
}

/** A line that needs more states is given up, since it would cost as much as hundreds of runs. */
const mostStates = 250;

const clauseNumbers = new Map(clauseIds.map((id, at) => [id, 2 * at + 1]));
const sameCells = (one: Int32Array, other: Int32Array): boolean =>
  Buffer.from(one.buffer).equals(Buffer.from(other.buffer));

export class Lockstep implements Executor<Position> {
  readonly bounds = guidedBounds;
  readonly calls: CallSource;
  readonly initial: Position;
  readonly model: Simulation;
  /** How many lines have been run. */
  lines = 0;
  /** One for each line, and a half for each step of the oracle. A budget of time would differ between machines. */
  work = 0;
  /** Runs go on past an error in the model's code, since it may be the result of a mistake that a trace can show. */
  readonly errors: ModelError[] = [];
  /** The probes that the last line hit, and the clauses that it cited, each as a number. */
  hits: number[] = [];
  citations: number[] = [];

  /** The specification, with the model's options, taking the model's steps. */
  private readonly twin: Simulation;
  private readonly spec: Run;
  /** The cells of the state that only the model has. */
  private readonly own: readonly number[];
  /** The model's cells before the last line. */
  private readonly earlier: Int32Array;
  /** The state that the model's world is in, if it is known. */
  private loaded: State | undefined;

  constructor(
    private readonly variant: Variant,
    private readonly unjudged: Unjudged = {},
  ) {
    const { processes, threads, resources } = guidedBounds;
    const room = roomForAny({ processes, threads, childSignals: 6 }, resources);
    const texts = new Texts();
    const onClause: CitationListener = (clause, _subject, acted) =>
      void this.citations.push(clauseNumbers.get(clause)! + Number(acted));
    const constants = branchesOf(variant)?.constants ?? [];
    this.calls = new CallSource(
      (call) => isAvailable(call, variant),
      (choose) => [...constants, choose(256), -choose(4), choose(1 << 16) << choose(17)],
    );
    this.model = new Simulation(variant, room, { texts, onClause });
    this.twin = new Simulation(specificationFor(variant, { sameOptions: true }), room, { texts });
    this.spec = Run.start(specificationFor(variant), room, {
      texts,
      mostStates,
      onStep: () => (this.work += 0.5),
    });

    const { store, observed } = this.model;
    const shared = variant.deviations.flatMap(({ state = [] }) => state);
    const fields = variant.state
      .filter((each) => !shared.includes(each))
      .flatMap((each) => Object.values(each.fields));
    this.own = store.cellsWhere(({ field }) => fields.includes(field));
    this.earlier = store.cells.slice();
    // A model's `boot` may differ from the specification's too.
    const spec = this.asSpecState(this.earlier) === this.spec.states[0] ? null : this.spec.states;
    this.initial = { model: observed.initial, spec, settled: true, outcome: 'allowed' };
  }

  after(script: Script<Position>, line: ScriptLine, names: ScriptNames): Position | undefined {
    this.load(script.state);
    this.earlier.set(this.model.store.cells);
    this.loaded = undefined;
    this.lines++;
    this.work++;
    [this.hits, this.citations] = [[], []];
    try {
      return this.play(script.state, line, names.observations);
    } catch (error) {
      const modelError = ModelError.from(error, this.variant);
      if (modelError === null) throw error;
      const lines = [...script.lines, line];
      const mode = lines.some(({ steps }) => steps !== undefined) ? 'unsettled' : 'settled';
      this.errors.push(modelError.after({ mode, lines }));
      return undefined;
    }
  }

  view({ state, names }: Script<Position>): View {
    this.load(state);
    return this.model.view(names);
  }

  hasFailed({ outcome }: Position): boolean {
    return outcome === 'forbidden';
  }

  /** Reads the state that the last line started from. */
  before<T>(read: (world: World) => T): T {
    this.twin.store.cells.set(this.earlier);
    return read(this.twin.observed.world);
  }

  /** The fields in which the model's state differs from the nearest of the specification's. */
  divergentFields(position: Position): string {
    this.load(position);
    const { store } = this.spec.observed.world;
    const { cells } = this.model.store;
    const differences = position.spec!.map((state) => {
      store.load(state);
      for (const cell of this.own) store.cells[cell] = cells[cell];
      return [...new Set(store.columnOf.filter((_, cell) => store.cells[cell] !== cells[cell]))];
    });
    return String(differences.reduce((least, each) => (each.length < least.length ? each : least)));
  }

  private load({ model, settled }: Position): void {
    this.model.observed.claim();
    if (this.loaded !== model) this.model.store.load((this.loaded = model));
    this.model.settled = settled;
  }

  private play(from: Position, line: ScriptLine, looks: readonly Observation[]): Position | undefined {
    const { model } = this;
    const result = recordingHits(this.variant, this.hits, () => model.play(line));
    if (result === undefined) return undefined;
    let spec: Position['spec'] = null;
    if (from.spec === null && this.twinFollows(from, line, result)) {
      if (model.taken.length > 1 || model.observed.world.events.length > 0) model.look(looks);
    } else {
      const states = withinEffort(() => this.judged(from, line, result, looks));
      if (states === undefined) return void countUnjudged(this.unjudged, 'tooLarge');
      spec = states.includes(this.asSpecState(model.store.cells)) ? null : states;
    }
    // A call that does nothing in the model may have done something in the specification.
    const isIdle = sameCells(model.store.cells, this.earlier) && String(spec) === String(from.spec);
    const outcome = spec?.length === 0 ? 'forbidden' : isIdle ? 'idle' : 'allowed';
    this.loaded = isIdle ? from.model : model.store.save();
    return { model: this.loaded, spec, settled: model.settled, outcome };
  }

  private twinFollows(from: Position, { actions: [call], steps }: ScriptLine, result: string): boolean {
    const { twin, model } = this;
    const { cells } = twin.store;
    const [first, ...rest] = model.taken;
    // In a settled trace, a call has no result if its caller is stopped or dead once the system has settled.
    const hasNoResult = result === noResult && isHalted(first.step) && steps === undefined && from.settled;
    cells.set(this.earlier);
    try {
      const own = twin.call(call as Call, first.answers);
      if (own === undefined || (own !== result && !hasNoResult)) return false;
      for (const { step, answers } of rest) {
        const same = twin.counterpart(step);
        if (same === undefined) return false;
        twin.take(same, answers);
      }
      twin.proceed(() => 0, 0);
    } catch {
      // The state is one that only the model's rules can deal with.
      return false;
    }
    for (const cell of this.own) cells[cell] = model.store.cells[cell];
    return twin.settled === model.settled && sameCells(cells, model.store.cells);
  }

  /** The specification's states that agree with the line's result and with what is observed after it. */
  private judged(
    from: Position,
    line: ScriptLine,
    result: string,
    looks: readonly Observation[],
  ): readonly State[] {
    const { spec, model } = this;
    const seen = model.look(looks);
    const showing = (outcomes: Run[], results: readonly string[]): Run =>
      outcomes.find(({ allowed }) => results.every((text, at) => text === allowed[0][at])) ??
      spec.withStates([]);
    const before = from.spec
      ? spec.withStates(from.spec)
      : spec.withStates([this.asSpecState(this.earlier)]).runningOn();
    const racing = !from.settled || line.steps !== undefined;
    // If the system settles after a call, the states on the way there need not be listed.
    const mode = !racing ? 'settled' : model.settled && result !== noResult ? 'stepwise' : 'unsettled';
    const [call] = line.actions;
    const made = showing(
      before.outcomes([racing && result === noResult ? { ...call, result } : call], mode),
      [result],
    );
    return showing((racing && model.settled ? made.settled() : made).observe(looks, mode), seen).states;
  }

  private asSpecState(cells: Int32Array): State {
    const { store } = this.twin;
    store.cells.set(cells);
    for (const cell of this.own) store.cells[cell] = 0;
    return store.save();
  }
}
