/**
 * A run is a prefix of a trace, with every state that agrees with it. It is immutable: each method gives new runs,
 * so a search can extend one run in many ways. This is the only interface through which other code drives the
 * oracle.
 */
import { processOf } from '../../traces/actions';
import type { Action, Call, Line, Mode, Observation, Trace } from '../../traces/trace';
import type { ClauseId } from '../../spec/clauses';
import type { Variant } from '../../spec/variant';
import type { CitationListener, World } from '../../spec/world';
import { startsActor, newcomerOf } from '../../traces/traits';
import { ModelError } from '../semantics/model-error';
import { withAllowedResults } from './annotate';
import { KnownTrace } from './known-trace';
import { logOf } from './logs';
import { nothingToSee, ObservedWorld, type State } from './observed-world';
import type { RunOptions } from './options';
import { agrees, Oracle, statesOf, type Outcome } from './oracle';
import { roomOf, type Room } from './room';
import { Symmetry, type Classes } from './symmetry';

export { agrees };

/** What all the runs from one start have in common. */
interface Shared {
  readonly oracle: Oracle;
  readonly mode: Mode;
  readonly known?: KnownTrace;
  /** Set if the rules treat all slots alike in the known trace. */
  readonly symmetry?: Symmetry;
  /** The clauses that have fired since the last line began. */
  readonly fired: Set<ClauseId>;
}

interface LastLine {
  /** How many lines there have been. */
  readonly length: number;
  readonly previous: Run | null;
  readonly actions: readonly Action[];
  readonly allowed: readonly (readonly string[])[];
  readonly fired: ReadonlySet<ClauseId>;
}

const noClauses: ReadonlySet<ClauseId> = new Set();
const noLine: LastLine = { length: 0, previous: null, actions: [], allowed: [], fired: noClauses };

const spread = <T>(items: readonly T[], count: number): T[] =>
  Array.from({ length: count }, (_, at) => items[Math.round((at * (items.length - 1)) / (count - 1 || 1))]);

export class Run {
  private knownThreads: readonly string[] | undefined;
  private knownCallers: readonly string[] | undefined;

  private constructor(
    private readonly shared: Shared,
    readonly states: readonly State[],
    private readonly last: LastLine,
    /** The processes that are interchangeable in the states. Null if none are looked for. */
    readonly classes: Classes | null,
  ) {}

  /** Gives the empty run, which can be extended by any lines that fit the room. */
  static start(variant: Variant, room: Room, options: RunOptions = {}): Run {
    return Run.create(variant, room, options);
  }

  /**
   * Gives the empty run for following one trace in order. Such a run keeps only the logs that the trace reads,
   * limits its work, and keeps no link to earlier runs. With fewer `slots` than processes, slots are reused, so the
   * caller must not backtrack.
   */
  static forTrace(trace: Trace, variant: Variant, options: RunOptions = {}, slots = Infinity): Run {
    const { sizes, resources } = roomOf(trace);
    const room = { sizes: { ...sizes, processes: Math.min(sizes.processes, slots) }, resources };
    return Run.create(variant, room, options, new KnownTrace(trace));
  }

  private static create(variant: Variant, room: Room, options: RunOptions, known?: KnownTrace): Run {
    const fired = new Set<ClauseId>();
    const note: CitationListener = (clause, _subject, acted) => void (acted && fired.add(clause));
    const onClause = options.notesClauses ? note : options.onClause;
    const observed = new ObservedWorld(variant, room, {
      texts: options.texts,
      isRead: known?.isRead,
      onClause,
    });
    const oracle = new Oracle(observed, options);
    const mode = options.mode ?? known?.trace.mode ?? 'settled';
    // Symmetry reduction needs rules that treat all slots alike. Those of the profiles do, but a model or a fault
    // may not.
    const symmetry = known && variant.isProfile ? new Symmetry(oracle) : undefined;
    const classes = symmetry && options.symmetryFrom !== undefined ? [] : null;
    return new Run({ oracle, mode, known, symmetry, fired }, [observed.initial], noLine, classes);
  }

  get variant(): Variant {
    return this.observed.world.variant;
  }

  /** The world and its names. Read its fields only within `inEachState`. */
  get observed(): ObservedWorld {
    return this.shared.oracle.observed;
  }

  /** Undefined unless the trace is known, and the rules treat all its slots alike. */
  get symmetry(): Symmetry | undefined {
    return this.shared.symmetry;
  }

  /** The number of lines in the run. */
  get length(): number {
    return this.last.length;
  }

  /** The run without its last line. Null at the start, and for a known trace. */
  get previous(): Run | null {
    return this.last.previous;
  }

  /** The actions of the last line. */
  get actions(): readonly Action[] {
    return this.last.actions;
  }

  /** What the last line may have shown: each entry has one result for each of its actions. */
  get allowed(): readonly (readonly string[])[] {
    return this.last.allowed;
  }

  /** The result of the last line's first action, or undefined unless the line has exactly one allowed outcome. */
  get result(): string | undefined {
    return this.allowed.length === 1 ? this.allowed[0][0] : undefined;
  }

  /** The clauses that fired in the last line, with the option `notesClauses`. */
  get fired(): ReadonlySet<ClauseId> {
    return this.last.fired;
  }

  /**
   * Every thread that the run has started, as `P` or `P.t`. It is not valid for runs from `forTrace`, which keep no
   * earlier lines.
   */
  get threads(): readonly string[] {
    if (this.knownThreads === undefined) {
      const earlier = this.previous?.threads ?? ['A'];
      const born = this.actions.filter(startsActor).map((action) => newcomerOf(action)!.name);
      this.knownThreads = born.length === 0 ? earlier : [...earlier, ...born];
    }
    return this.knownThreads;
  }

  get processes(): string[] {
    return this.threads.filter((name) => name === processOf(name));
  }

  /** The threads that can make a call in every state. */
  get callers(): readonly string[] {
    if (this.knownCallers === undefined) {
      const { observed } = this;
      let callers = this.threads;
      this.inEachState(
        () => (callers = callers.filter((name) => observed.canCall(observed.names.thread(name)))),
      );
      this.knownCallers = callers;
    }
    return this.knownCallers;
  }

  /** The empty run that this one started from. */
  get start(): Run {
    return new Run(this.shared, [this.observed.initial], noLine, null);
  }

  /** Gives the prefixes of this run that are longer than `earlier`, shortest first and ending with this run. */
  since(earlier: Run | null = null): Run[] {
    return this === earlier || this.previous === null ? [] : [...this.previous.since(earlier), this];
  }

  /** The run as a trace. A line gets an arrow where one result is allowed, and a comment where several are. */
  get trace(): Trace {
    const runs = this.since().flatMap(({ actions, allowed }) =>
      actions[0]?.kind !== 'observation'
        ? [{ actions, allowed }]
        : actions.flatMap((action, at) =>
            allowed[0][at] === nothingToSee
              ? []
              : { actions: [action], allowed: allowed.map((each) => [each[at]]) },
          ),
    );
    const lines = runs.map(({ actions }) => ({ actions: [...actions] }));
    return withAllowedResults({ mode: this.shared.mode, lines }, runs);
  }

  /** Gives one run for each outcome of the line, ignoring its arrows. The list is empty if the line cannot happen. */
  outcomes(actions: readonly Action[], mode = this.shared.mode): Run[] {
    return this.duringLine(actions, () => {
      const { outcomes, classes } = this.take(actions, mode);
      const all = classes === null ? outcomes : this.symmetry!.withAllResults(actions, outcomes, classes);
      return all.map(({ results, states }) => this.longer(actions, [results], states, classes));
    });
  }

  /**
   * Gives `outcomes` for the next line of the known trace. It may skip intermediate states that the following lines
   * do not need.
   */
  outcomesOfNextLine(): Run[] {
    const known = this.shared.known!;
    return this.outcomes(known.trace.lines[this.length].actions, this.modeOfNextLine);
  }

  /** Extends the run by the line, keeping the outcomes that agree with its arrows. Gives null if there are none. */
  after({ actions }: Line): Run | null {
    const { oracle } = this.shared;
    const { width = Infinity } = oracle.options;
    return this.duringLine(actions, () => {
      const { outcomes, classes } = this.take(actions, this.modeOfNextLine, true);
      const agreeing = outcomes.filter(({ results }) => agrees(actions, results));
      if (agreeing.length === 0) return null;
      const states = statesOf(agreeing);
      const allowed = agreeing.map(({ results }) => results);
      return this.longer(actions, allowed, states.length > width ? spread(states, width) : states, classes);
    });
  }

  /**
   * Extends the run by the line, keeping all its outcomes. Gives null if some state cannot take the line, as when
   * its caller is stopped, blocked or dead there.
   */
  always(...actions: Action[]): Run | null {
    const { mode } = this.shared;
    return this.duringLine(actions, () => {
      const each = this.states.map((state) => this.plainOutcomes([state], actions, mode, []));
      if (each.some((outcomes) => outcomes.length === 0)) return null;
      const outcomes = each.flat();
      const allowed = [...new Map(outcomes.map(({ results }) => [results.join(), results])).values()];
      return this.longer(actions, allowed.sort(), statesOf(outcomes), null);
    });
  }

  /** One run for each thing that these observations can show, all at one moment. */
  observe(observations: readonly Observation[], mode = this.shared.mode): Run[] {
    return this.duringLine(observations, () =>
      this.shared.oracle
        .observe(this.states, observations, mode)
        .map(({ results, states }) => this.longer(observations, [results], states, this.classes)),
    );
  }

  /**
   * Begins a call without finishing it. The call takes effect at any later moment, and its result goes into its
   * thread's log.
   */
  begin(call: Call): Run {
    const { oracle } = this.shared;
    const step = this.observed.bind(call);
    return this.where(() => (oracle.stepper.begin(step), true)).runningOn();
  }

  /** Adds every state that the system can reach without a new call. */
  runningOn(): Run {
    this.observed.claim();
    return this.withStates(this.shared.oracle.stepper.closure(this.states));
  }

  /** Runs the system on, and keeps the states in which it has nothing left to do. */
  settled(): Run {
    this.observed.claim();
    return this.withStates(this.shared.oracle.stepper.settle(this.states));
  }

  /** Keeps the states that pass the test. The test may change the state, and its changes are kept. */
  where(test: (world: World) => boolean): Run {
    this.observed.claim();
    return this.withStates(this.shared.oracle.where(this.states, () => test(this.observed.world)));
  }

  /** Gives the same lines with exactly these states. Symmetry reduction is off in the result. */
  withStates(states: readonly State[]): Run {
    return new Run(this.shared, states, this.last, null);
  }

  /** One run for each of the states. */
  split(): Run[] {
    return this.states.map((state) => this.withStates([state]));
  }

  /** Merges runs that extend one run by the same line. The merged run has all their states and all their results. */
  static join(runs: readonly Run[]): Run {
    const [{ shared, last, classes }] = runs;
    return new Run(
      shared,
      statesOf(runs),
      { ...last, allowed: runs.flatMap(({ allowed }) => allowed) },
      classes,
    );
  }

  inEachState<T>(read: (world: World) => T): T[] {
    const { world } = this.observed;
    this.observed.claim();
    return this.states.map((state) => (world.store.load(state), read(world)));
  }

  /** Takes the processes that the line names out of their symmetry classes, so that the line can be taken. */
  readyFor(actions: readonly Action[]): Run {
    if (this.classes === null) return this;
    const { states, classes } = this.symmetry!.before(actions, {
      states: this.states,
      classes: this.classes,
    });
    return new Run(this.shared, states, this.last, classes);
  }

  /**
   * The mode for the next line. `quickestMode` stops after a call's first step, so it is used only if that step
   * gives the call's result.
   */
  private get modeOfNextLine(): Mode {
    const { known, mode } = this.shared;
    return known && this.observed.interpreter.answersInOneStep ? known.quickestMode(this.length) : mode;
  }

  private take(
    actions: readonly Action[],
    mode: Mode,
    byArrows = false,
  ): { outcomes: Outcome[]; classes: Classes | null } {
    const { states, classes } = this.readyFor(actions);
    // A slot in a symmetry class is reserved: it may be in use in a permuted state that these states stand for.
    const outcomes = this.plainOutcomes(states, actions, mode, classes?.flat() ?? [], byArrows);
    return classes === null
      ? { outcomes, classes }
      : this.symmetry!.after(actions, { states, classes }, outcomes);
  }

  private plainOutcomes(
    states: readonly State[],
    actions: readonly Action[],
    mode: Mode,
    reserved: readonly number[],
    byArrows = false,
  ): Outcome[] {
    const { oracle } = this.shared;
    const outcomes = oracle.outcomes(states, actions, mode, reserved, byArrows);
    if (actions[0]?.name !== 'siginfo') return outcomes;
    // Reading the `siginfo` log does not clear it, so it is cleared here after the trace's last read of it.
    const process = this.observed.names.process(actions[0].args[0]);
    if (this.observed.isRead('siginfo', process)) return outcomes;
    const forget = (): boolean => ((logOf(process).siginfo = 0), true);
    return outcomes.map(({ results, states }) => ({ results, states: oracle.where(states, forget) }));
  }

  private longer(
    actions: readonly Action[],
    allowed: LastLine['allowed'],
    states: readonly State[],
    classes: Classes | null,
  ): Run {
    const { known, fired } = this.shared;
    const last = {
      length: this.length + 1,
      // A trace can be long, and its earlier states would fill the memory.
      previous: known === undefined ? this : null,
      actions,
      allowed,
      fired: fired.size === 0 ? noClauses : new Set(fired),
    };
    return new Run(this.shared, states, last, classes);
  }

  /** Does the work of one line. If a user's model throws, the lines that led there are added to the error. */
  private duringLine<T>(actions: readonly Action[], work: () => T): T {
    const { known, oracle, fired } = this.shared;
    this.observed.claim();
    if (fired.size > 0) fired.clear();
    try {
      return known === undefined ? work() : known.at(this.length, () => oracle.stepper.withinLimit(work));
    } catch (error) {
      const modelError = ModelError.from(error, this.variant);
      if (modelError === null) throw error;
      const { mode, lines } = known?.trace ?? this.trace;
      const last = actions[0]?.kind === 'observation' ? actions.slice(0, 1) : [...actions];
      throw modelError.after({ mode, lines: [...lines.slice(0, known && this.length), { actions: last }] });
    }
  }
}
