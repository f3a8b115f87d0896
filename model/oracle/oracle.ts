/** The oracle keeps the set of states that agree with what has been seen, and moves it past one line at a time. */
import { noResult, standsFor } from '../../traces/results';
import type { Action, Call, InternalStep, Line, Mode, Observation } from '../../traces/trace';
import { namesIntroduced } from '../../traces/traits';
import type { Process, Thread } from '../../spec/state';
import { unknownName } from '../../spec/suggest';
import type { Variant } from '../../spec/variant';
import type { Sizes, World } from '../../spec/world';
import { bindCall } from '../semantics/calls';
import { canCall, isHalted, isInCall, type Step, type Resources } from '../semantics/step';
import { logOf, threadLogOf } from './logs';
import { NameTable } from './name-table';
import { observe } from './observations';
import { preparedWorld, Stepper, type State } from './stepper';

export type { State };

/** One thing that a line can show: a result for each of its actions, and the states that follow. */
export interface Outcome {
  readonly results: readonly string[];
  readonly states: readonly State[];
}

/** Every slot is taken. The trace must be judged again with more. */
export class NoFreeSlot extends Error {}

/** What `returns` shows of a thread that has no blocked call. */
export const nothingToSee = '';

/** Stands for the result of a call that has more steps to take. No trace shows it. */
const underWay = 'under way';

class Outcomes {
  private readonly byKey = new Map<string, { results: readonly string[]; states: Set<State> }>();

  add(results: readonly string[], state: State): void {
    const key = results.length === 1 ? results[0] : results.join('|');
    const known = this.byKey.get(key);
    if (known === undefined) this.byKey.set(key, { results, states: new Set([state]) });
    else known.states.add(state);
  }

  list(): Outcome[] {
    return [...this.byKey.values()].map(({ results, states }) => ({ results, states: [...states] }));
  }
}

export function agrees(actions: readonly Action[], { results }: Outcome): boolean {
  return actions.every(({ result }, at) => result === undefined || standsFor(result, results[at]));
}

export function statesOf(outcomes: readonly Outcome[]): readonly State[] {
  return outcomes.length === 1 ? outcomes[0].states : [...new Set(outcomes.flatMap(({ states }) => states))];
}

export class Oracle {
  readonly stepper: Stepper;
  readonly world: World;
  readonly names: NameTable;
  readonly initial: readonly State[];
  /** A search tries the same call in many states. */
  private readonly steps = new Map<Call, Step>();
  /** Told when the logs or a racing call change a state outside any step, or a symmetry renames its processes. */
  onRewrite: ((from: State, to: State, rename?: (name: string) => string) => void) | null = null;
  /** The states at hand stand for others too, in which these may not be free. */
  reservedSlots: readonly number[] = [];

  constructor(
    variant: Variant,
    public mode: Mode,
    sizes: Sizes,
    resources: Resources,
  ) {
    this.stepper = new Stepper(preparedWorld(variant, { ...sizes, processes: sizes.processes + 1 }));
    this.world = this.stepper.world;
    this.names = new NameTable(this.world, resources);
    this.initial = [this.stepper.prepared.initial];
  }

  /** Everything that the line can show, whatever its arrows say. None, if it cannot happen. */
  outcomes(states: readonly State[], { actions }: Line): Outcome[] {
    this.claimWorld();
    const [first] = actions;
    if (first === undefined) return [{ results: [], states }];
    if (first.kind === 'observation')
      return this.observe(states, [first]).filter(({ results }) => results[0] !== nothingToSee);
    if (first.kind === 'settle') return [{ results: [noResult], states: this.stepper.settle(states) }];
    if (first.kind === 'internal') return this.internalStep(states, first);
    this.assignSlots(states, actions);
    const outcomes = actions.length === 1 ? this.call(states, first) : this.race(states, actions as Call[]);
    if (this.mode !== 'unsettled') return outcomes;
    return outcomes.map(({ results, states }) => ({ results, states: this.stepper.closure(states) }));
  }

  /** Worlds are shared between oracles, and one may have been left in the middle of a step. */
  claimWorld(): void {
    const { store } = this.world;
    store.namer = (table, index) => this.names.nameOf(table, index);
    store.choices.reset();
  }

  /** Changes each state's logs. */
  rewrite(states: readonly State[], change: () => void): State[] {
    const changed = states.map((state) => {
      this.world.store.load(state);
      change();
      return this.saved(state);
    });
    return [...new Set(changed)];
  }

  private saved(from: State): State {
    const { store } = this.world;
    if (store.journalLength === 0) return from;
    const to = store.saveSinceLoad();
    this.onRewrite?.(from, to);
    return to;
  }

  /** Splits the states by what all these observations show at once. */
  observe(states: readonly State[], observations: readonly Observation[]): Outcome[] {
    this.claimWorld();
    const outcomes = new Outcomes();
    for (const state of states) {
      this.world.store.load(state);
      const seen = observations.map(
        (each) => observe(this.world, this.names, this.stepper.texts, each) ?? nothingToSee,
      );
      outcomes.add(seen, this.saved(state));
    }
    if (this.mode !== 'unsettled') return outcomes.list();
    // The system runs on after it has been looked at.
    return outcomes.list().map(({ results, states }) => ({ results, states: this.stepper.closure(states) }));
  }

  /** A test for the internal step that a trace writes so. */
  isStep(name: string, args: readonly string[]): (step: Step) => boolean {
    const subject = this.names.thread(args[0]);
    return ({ action, process, thread }) =>
      action.name === name &&
      process === subject.owner &&
      action.args[1] === args[1] &&
      (thread ?? subject) === subject;
  }

  private internalStep(states: readonly State[], { name, args }: InternalStep): Outcome[] {
    const teardown = this.world.variant.teardown.steps.map((step) => step.name);
    if (name === 'teardown' && !teardown.includes(args[1]))
      throw unknownName('teardown step', args[1], teardown);
    const isNamed = this.isStep(name, args);
    const outcomes = new Outcomes();
    for (const state of states) {
      this.world.store.load(state);
      const step = this.stepper.enabledInternalSteps().find(isNamed);
      if (step)
        this.stepper.eachOutcome(step, () => outcomes.add([noResult], this.stepper.arrive(state, step)));
    }
    return outcomes.list();
  }

  bound(call: Call): Step {
    let step = this.steps.get(call);
    if (step === undefined) this.steps.set(call, (step = bindCall(this.world, call, this.names)));
    return step;
  }

  canCall(thread: Thread): boolean {
    if (!canCall(thread)) return false;
    const log = threadLogOf(thread);
    return !log.awaiting && log.started === 0;
  }

  isReady({ thread }: Step): boolean {
    return this.canCall(thread!);
  }

  noteResult({ thread }: Step, result: string): void {
    const log = threadLogOf(thread!);
    log.awaiting = result === 'blocks';
    log.result = 0;
  }

  private call(states: readonly State[], call: Call): Outcome[] {
    const { stepper, world, mode } = this;
    const { interpreter } = stepper.prepared;
    const step = this.bound(call);
    const firstSteps = new Outcomes();
    for (const state of states) {
      world.store.load(state);
      if (!this.isReady(step)) continue;
      stepper.eachOutcome(step, (result) => {
        this.noteResult(step, result);
        const goesOn = mode !== 'stepwise' && interpreter.progressOf(step) !== 'answered';
        firstSteps.add([isHalted(step) ? noResult : goesOn ? underWay : result], stepper.arrive(state, step));
      });
    }
    if (mode === 'stepwise') return firstSteps.list();

    const outcomes = new Outcomes();
    for (const { results, states: begun } of firstSteps.list()) {
      const isUnderWay = results[0] === underWay;
      if (mode === 'unsettled' && !isUnderWay && call.result !== noResult) {
        for (const state of begun) outcomes.add(results, state);
        continue;
      }
      const isOver = this.endsLine(begun, [step]);
      for (const state of mode === 'settled' ? stepper.settle(begun) : stepper.closure(begun)) {
        if (!isOver(state)) continue;
        // A call that stops or kills its own caller, even indirectly, has no result.
        const told = isHalted(step) ? [noResult] : isUnderWay ? [this.readRacer(step)] : results;
        outcomes.add(told, this.saved(state));
      }
    }
    return outcomes.list();
  }

  /** Gives a test that also loads its state. An unsettled line lasts until each of its calls has returned, sleeps or hangs. */
  private endsLine(begun: readonly State[], steps: readonly Step[]): (state: State) => boolean {
    const { store } = this.world;
    const { interpreter } = this.stepper.prepared;
    const isRunning = (step: Step): boolean => interpreter.progressOf(step) === 'running' && !isHalted(step);
    let resting: ReadonlySet<State> | undefined;
    return (state) => {
      store.load(state);
      if (this.mode !== 'unsettled' || !steps.some(isRunning)) return true;
      resting ??= new Set(this.stepper.settle(begun));
      store.load(state);
      return resting.has(state);
    };
  }

  private race(states: readonly State[], calls: readonly Call[]): Outcome[] {
    const { stepper, world } = this;
    const steps = calls.map((call) => this.bound(call));
    // A line that is taken again must lead to the same states.
    const numbers = steps.map((step) => stepper.racers.lastIndexOf(step) + 1 || stepper.racers.push(step));
    const ready = states.filter((state) => {
      world.store.load(state);
      return steps.every((step) => this.isReady(step));
    });
    const started = this.rewrite(ready, () =>
      steps.forEach(({ thread }, at) =>
        Object.assign(threadLogOf(thread!), { started: numbers[at], awaiting: true, result: 0 }),
      ),
    );
    const outcomes = new Outcomes();
    const isOver = this.endsLine(started, steps);
    for (const state of this.mode === 'settled'
      ? stepper.settle(started)
      : stepper.closure(started, this.mode === 'unsettled')) {
      if (!isOver(state)) continue;
      if (steps.some((step) => threadLogOf(step.thread!).started !== 0 && !isHalted(step))) continue;
      do {
        const results = steps.map((step) => this.readRacer(step));
        outcomes.add(results, this.saved(state));
        world.store.undo();
      } while (world.store.choices.next());
    }
    return outcomes.list();
  }

  /** A caller that is stopped or killed in a race may not have got as far as telling its result. */
  private readRacer(step: Step): string {
    const { world } = this;
    const thread = step.thread!;
    const log = threadLogOf(thread);
    // A result that the caller cannot have seen yet is kept for `returns`.
    const blocked = isInCall(thread);
    if (log.held) {
      if (!thread.exists) Object.assign(log, { held: false, result: 0 });
      log.awaiting = false;
      return noResult;
    }
    const told = blocked ? 'blocks' : log.result === 0 ? noResult : this.stepper.texts.textOf(log.result);
    log.result = 0;
    log.awaiting = blocked;
    // One that was stopped before its call may still make it when it is continued.
    if (log.started !== 0 && (!thread.exists || this.mode === 'stepwise' || world.anyOf([true, false])))
      log.started = 0;
    return isHalted(step) && told !== noResult ? world.anyOf([told, noResult]) : told;
  }

  private assignSlots(states: readonly State[], actions: readonly Action[]): void {
    const taken: Process[] = [];
    for (const name of namesIntroduced(actions, 'process')) {
      if (this.names.knows(name)) continue;
      const slot = this.names.untouchedSlot ?? this.reusableSlot(states, actions, taken);
      taken.push(slot);
      this.names.assign(name, slot);
    }
  }

  /** It must be free in every state, with no log left to read and no racing call that may still name it. */
  private reusableSlot(
    states: readonly State[],
    actions: readonly Action[],
    taken: readonly Process[],
  ): Process {
    const { world, stepper } = this;
    const actors = actions.map((action) => this.names.thread((action as Call).actor).owner);
    let slots = this.names.usedSlots.filter((slot) => !taken.includes(slot) && !actors.includes(slot));
    slots = slots.filter(({ index }) => !this.reservedSlots.includes(index));
    for (const state of states) {
      world.store.load(state);
      const deferred = world.processes.flatMap((process) =>
        logOf(process).threads.filter(({ started }) => started !== 0),
      );
      const named = deferred.flatMap(({ started }) => stepper.racers[started - 1].targets);
      slots = slots.filter(
        (slot) => stepper.prepared.freeSlots.isFree(slot) && !named.includes(slot) && !this.hasLog(slot),
      );
    }
    if (slots.length === 0) throw new NoFreeSlot();
    return slots[0];
  }

  private hasLog(process: Process): boolean {
    const { handled, effects, siginfo, threads } = logOf(process);
    const awaited = threads.some(({ awaiting }) => awaiting) && this.stepper.isRead('returns', process);
    return !handled.isEmpty || !effects.isEmpty || siginfo !== 0 || awaited;
  }
}
