/** Long random runs of many processes, in which the properties are checked at every step. */
import { formatAction } from '../../traces/format';
import { settle, type Call } from '../../traces/trace';
import type { Property } from '../../properties/property';
import type { Variant } from '../../spec/variant';
import { callNames, signals } from '../../spec/vocabulary';
import { StepFailure, type Move } from '../engine/system';
import { Naming } from '../replay/naming';
import type { Path } from '../replay/narrate';
import { advance, enabledStep, scriptOfPath, type ScriptLine } from '../replay/scripts';
import { scenariosOf } from '../semantics/model';
import { isAvailable, patternsOf } from '../semantics/patterns';
import type { Thread } from '../../spec/state';
import { canCall, type Step } from '../semantics/step';
import { slotsOf } from '../transition-system/alphabet';
import { Machine } from '../transition-system/machine';
import { ScriptArbitrary, type Goal, type Plan } from './arbitrary';
import { CallSource, viewOf, type Pool, type View } from './calls';
import { choicesFrom, geometric, pick, type Choose } from './choices';
import { everyPattern } from './draw';
import { hole, type Executor, type Piece, type Script } from './script';

/** `processes` exist at one time. A run may fork more, since it uses their slots again. */
export const wideBounds = { processes: 8, threads: 3, resources: 2, leastSteps: 60, mostSteps: 120 };
/** A faulty system may never settle. */
const mostStepsOfLine = 500;

interface Position {
  readonly state: string;
  readonly naming: Naming;
  /** The steps of the last line. */
  readonly moves: Path;
  /** How many steps there have been in all. */
  readonly steps: number;
  /** The number of the violation at which the run has stopped. */
  readonly alert?: number;
}

const pathOf = (script: Script<Position>): Path => script.prefixes.flatMap(({ state }) => state.moves);

export interface Exploration {
  runs: number;
  steps: number;
  /** The numbers of the premises that some run reached. */
  readonly reached: Set<number>;
  violation?: { alert: number; path: Path };
}

export class PropertyRuns implements Executor<Position>, Goal<Position> {
  readonly machine: Machine;
  readonly calls: CallSource;
  readonly bounds = { ...wideBounds, processes: Infinity, calls: Infinity };
  readonly initial: Position;
  private readonly scenarioCalls: Call[][];
  private steps = 0;
  private isShrinking = false;
  private stopsAt: (alert: number) => boolean = () => false;
  /** The state that the machine is in, if it is known. */
  private loaded: string | undefined;

  constructor(variant: Variant, properties: readonly Property[]) {
    this.scenarioCalls = scenariosOf(variant).map((scenario) => patternsOf(scenario, variant));
    const { processes, threads, resources, mostSteps: maxCalls } = wideBounds;
    const calls = callNames.flatMap((name) => everyPattern(name, resources).map(formatAction));
    const scenario = { id: 'random', description: '', processes, threads, maxCalls, calls };
    // A model's own scenario may have numbers that matter to its own properties.
    const numbers = this.scenarioCalls
      .flat()
      .flatMap(({ args }) => args.map(Number).filter(Number.isInteger));
    this.machine = new Machine(variant, scenario, properties);
    this.calls = new CallSource(
      (call) => isAvailable(call, variant),
      () => numbers,
    );
    this.initial = { state: this.machine.initial, naming: Naming.start, moves: [], steps: 0 };
  }

  /** Internal steps are put off now and then, so that calls race with them. */
  plan(choose: Choose): Plan<Position> {
    // The calls of a scenario belong together, so two runs in three draw mostly from one or two scenarios.
    const patterns = Array.from({ length: choose(3) }, () => pick(this.scenarioCalls, choose)).flat();
    const focus = this.calls.focus(choose, choose(2) === 0 ? patterns : []);
    const own = patterns.map(({ name, args }): Pool => {
      const named = signals.filter((signal) => args.includes(signal));
      return { names: [name], signals: named.length > 0 ? named : undefined };
    });
    const others = Array.from({ length: own.length / 3 }, () => pick(focus.pools, choose));
    return {
      pieces: this.holes(choose),
      focus: own.length === 0 ? focus : { ...focus, pools: [...own, ...others] },
      schedule: () => geometric(4, choose),
    };
  }

  keep(script: Script<Position>): Script<Position> {
    this.steps = script.state.steps;
    return script;
  }

  after(
    script: Script<Position>,
    { actions: [action], seed = 0, steps, answers }: ScriptLine,
  ): Position | undefined {
    const { machine } = this;
    const { store, alerts } = machine;
    this.load(script.state);
    const first = action.kind === 'settle' ? null : enabledStep(machine, script.state.naming, action);
    if (first === undefined) return undefined;
    const moves: Move<Step>[] = [];
    const choose = (store.choices.source = choicesFrom(seed));
    let alert: number | undefined;
    this.loaded = undefined;
    alerts.fresh = [];
    try {
      for (const step of answers && steps === 0 ? [first!] : this.stepsOf(first, steps, choose)) {
        // The step is listed before it is taken, so that the path of an error ends with it.
        moves.push({ step, answers: [] });
        moves[moves.length - 1] = advance(machine, step, step === first ? answers : []);
        if ((alert = alerts.fresh.find(this.stopsAt)) !== undefined) break;
      }
    } catch (error) {
      store.choices.reset();
      // A simpler run in which the model's code throws proves nothing about the violation.
      if (this.isShrinking) return undefined;
      throw new StepFailure([...pathOf(script), ...moves], error);
    } finally {
      store.choices.source = null;
    }
    // The next script may raise this violation again.
    if (alert !== undefined) alerts.seen[alert] = 0;
    const naming = first ? script.state.naming.after(first, action.args[0]) : script.state.naming;
    return {
      state: (this.loaded = store.save()),
      naming,
      moves,
      steps: script.state.steps + moves.length,
      alert,
    };
  }

  view({ state, names }: Script<Position>): View {
    const slots = slotsOf(this.machine.world, this.machine.resources);
    const threadOf = (name: string): Thread | undefined => {
      const slot = state.naming.slotOf(name);
      return slot === undefined ? undefined : slots.thread(slot);
    };
    this.load(state);
    const callers = names.threads.filter((name) => threadOf(name) !== undefined && canCall(threadOf(name)!));
    return viewOf(names, callers, (name) => threadOf(name)?.owner);
  }

  hasFailed({ alert }: Position): boolean {
    return alert !== undefined;
  }

  /** Stops at the first violation that is not `ignored`, and shrinks it. */
  explore(seed: number, runs: number, afterRun: () => void, ignored: ReadonlySet<number>): Exploration {
    const { alerts, monitor } = this.machine;
    const scripts = new ScriptArbitrary(this, this);
    const exploration: Exploration = { runs: 0, steps: 0, reached: new Set() };
    this.stopsAt = (id) => monitor.catalogue[id].kind === 'violation' && !ignored.has(id);
    this.loaded = undefined;
    this.isShrinking = false;
    alerts.forget();
    while (exploration.runs < runs && exploration.violation === undefined) {
      const script = scripts.nth(seed, exploration.runs++);
      const { alert } = script.state;
      exploration.steps += script.state.steps;
      for (const [id, { kind }] of monitor.catalogue.entries())
        if (kind === 'premise' && alerts.seen[id]) exploration.reached.add(id);
      if (alert === undefined) afterRun();
      else exploration.violation = { alert, path: this.shrunk(scripts, script, alert) };
    }
    return exploration;
  }

  private shrunk(scripts: ScriptArbitrary<Position>, script: Script<Position>, alert: number): Path {
    this.isShrinking = true;
    this.stopsAt = (id) => id === alert;
    const shrunk = scripts.minimise(script, ({ hasFailed }) => hasFailed);
    // Deleting a line changes the order of the steps that its seed drew. So each step now gets a line of its own.
    const stepwise = shrunk.rewritten(
      scriptOfPath(pathOf(shrunk)).lines.map((line) => ({ ...line, steps: 0 })),
    );
    return pathOf(stepwise.hasFailed ? scripts.minimise(stepwise, ({ hasFailed }) => hasFailed) : shrunk);
  }

  private *holes(choose: Choose): Generator<Piece> {
    const { leastSteps, mostSteps } = wideBounds;
    const length = leastSteps + choose(mostSteps - leastSteps + 1);
    this.steps = 0;
    for (let left = length; left > 0 && this.steps < length; left--)
      yield hole(choose(12) === 0 ? 'fork' : 'any');
    yield { actions: [settle] };
  }

  /** The call, if there is one, and then so many internal steps. More are taken while no thread can make a call. */
  private *stepsOf(call: Step | null, wanted = mostStepsOfLine, choose: Choose): Generator<Step> {
    const { machine } = this;
    const enabled: Step[] = [];
    const hasCaller = (): boolean =>
      machine.world.processes.some(({ index, threads }) => index > 0 && threads.some(canCall));
    if (call !== null) yield call;
    for (let taken = 0; taken < mostStepsOfLine && (taken < wanted || !hasCaller()); taken++) {
      const count = machine.internalSteps(enabled);
      if (count === 0) return;
      yield enabled[choose(count)];
    }
  }

  private load({ state }: Position): void {
    if (this.loaded !== state) this.machine.store.load((this.loaded = state));
  }
}
