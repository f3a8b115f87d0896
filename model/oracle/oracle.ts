/** Moves a set of states past one line of a trace. Code outside this folder does that through a `Run`. */
import { InputError } from '../../spec/errors';
import { noResult, standsFor } from '../../traces/results';
import type { Action, Call, InternalStep, Mode, Observation } from '../../traces/trace';
import { namesIntroduced } from '../../traces/traits';
import type { Process } from '../../spec/state';
import { unknownName } from '../../spec/suggest';
import type { World } from '../../spec/world';
import { isHalted, isInCall, type Step } from '../semantics/step';
import { sizeLimits } from './limits';
import { logOf, threadLogOf } from './logs';
import { ObservedWorld, nothingToSee, type State } from './observed-world';
import type { RunOptions } from './options';
import { Stepper } from './stepper';

/** One thing that a line can show: a result for each of its actions, and the states that follow. */
export interface Outcome {
  readonly results: readonly string[];
  readonly states: readonly State[];
}

/**
 * Thrown when every process slot is taken. Below the size limit, `alongTrace` catches it and starts again with more
 * slots.
 */
export class NoFreeSlot extends InputError {
  constructor() {
    super(
      `more than ${sizeLimits.processes} processes are in use at once, which is the limit; one that is gone counts while it names a group or has a log that a later line reads`,
    );
  }
}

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

/** Whether the results are those that the arrows give. An action without an arrow may give any. */
export function agrees(actions: readonly Action[], results: readonly string[]): boolean {
  return actions.every(({ result }, at) => result === undefined || standsFor(result, results[at]));
}

export function statesOf(outcomes: readonly Pick<Outcome, 'states'>[]): readonly State[] {
  return outcomes.length === 1 ? outcomes[0].states : [...new Set(outcomes.flatMap(({ states }) => states))];
}

export class Oracle {
  readonly stepper: Stepper;
  private readonly world: World;

  constructor(
    readonly observed: ObservedWorld,
    readonly options: RunOptions,
  ) {
    this.stepper = new Stepper(observed, options);
    this.world = observed.world;
  }

  /**
   * Gives every outcome of the line, or none if the line cannot happen. A new process is given none of the
   * `reserved` slots. With `byArrows`, outcomes that contradict a call's arrow may be left out, which saves most of
   * the work.
   */
  outcomes(
    states: readonly State[],
    actions: readonly Action[],
    mode: Mode,
    reserved: readonly number[],
    byArrows = false,
  ): Outcome[] {
    const [first] = actions;
    if (first === undefined) return [{ results: [], states }];
    if (first.kind === 'observation')
      return this.observe(states, [first], mode).filter(({ results }) => results[0] !== nothingToSee);
    if (first.kind === 'settle') return [{ results: [noResult], states: this.stepper.settle(states) }];
    if (first.kind === 'internal') return this.internalStep(states, first);
    this.assignSlots(states, actions, reserved);
    const outcomes =
      actions.length === 1
        ? this.call(states, first, mode, byArrows)
        : this.race(states, actions as Call[], mode);
    return this.runningOn(outcomes, mode);
  }

  /** In an unsettled trace the system runs on between lines. */
  private runningOn(outcomes: Outcome[], mode: Mode): Outcome[] {
    if (mode !== 'unsettled') return outcomes;
    return outcomes.map(({ results, states }) => ({ results, states: this.stepper.closure(states) }));
  }

  /** Gives the states that pass the test. The test may change the state, and its changes are kept. */
  where(states: readonly State[], test: () => boolean): State[] {
    const kept = new Set<State>();
    for (const state of states) {
      this.world.store.load(state);
      if (test()) kept.add(this.saved(state));
    }
    return [...kept];
  }

  private saved(from: State): State {
    const { store } = this.world;
    if (store.journalLength === 0) return from;
    const to = store.saveSinceLoad();
    this.options.onRewrite?.(from, to);
    return to;
  }

  /** Splits the states by what all these observations show at once. */
  observe(states: readonly State[], observations: readonly Observation[], mode: Mode): Outcome[] {
    const outcomes = new Outcomes();
    for (const state of states) {
      this.world.store.load(state);
      const seen = observations.map((each) => this.observed.look(each));
      outcomes.add(seen, this.saved(state));
    }
    return this.runningOn(outcomes.list(), mode);
  }

  private internalStep(states: readonly State[], line: InternalStep): Outcome[] {
    const { name, args } = line;
    const teardown = this.world.variant.teardown.steps.map((step) => step.name);
    if (name === 'teardown' && !teardown.includes(args[1]))
      throw unknownName('teardown step', args[1], teardown);
    const outcomes = new Outcomes();
    for (const state of states) {
      this.world.store.load(state);
      const step = this.observed.findInternalStep(line);
      if (step)
        this.stepper.eachOutcome(step, () => outcomes.add([noResult], this.stepper.arrive(state, step)));
    }
    return outcomes.list();
  }

  private call(states: readonly State[], call: Call, mode: Mode, byArrows: boolean): Outcome[] {
    const { stepper, world, observed } = this;
    const step = observed.bind(call);
    const firstSteps = new Outcomes();
    for (const state of states) {
      world.store.load(state);
      if (!observed.canCall(step.thread!)) continue;
      stepper.eachOutcome(step, (result) => {
        observed.noteResult(step, result);
        const goesOn = mode !== 'stepwise' && observed.interpreter.progressOf(step) !== 'answered';
        // A call that has answered shows either that result or, if its caller is halted later, no result. If the
        // arrow matches neither, the outcome can be dropped now.
        if (byArrows && !goesOn && !agrees([call], [result]) && !agrees([call], [noResult]))
          return this.options.onDiscard?.();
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
      const isOver = this.endsLine(begun, [step], mode);
      for (const state of mode === 'settled' ? stepper.settle(begun) : stepper.closure(begun)) {
        if (!isOver(state)) continue;
        // A call that stops or kills its own caller, even indirectly, has no result.
        const told = isHalted(step) ? [noResult] : isUnderWay ? [this.readRacer(step, mode)] : results;
        outcomes.add(told, this.saved(state));
      }
    }
    return outcomes.list();
  }

  /**
   * Gives a function that loads a state and says whether the line can end in it. An unsettled line lasts until each
   * of its calls has returned, sleeps or hangs.
   */
  private endsLine(begun: readonly State[], steps: readonly Step[], mode: Mode): (state: State) => boolean {
    const { store } = this.world;
    const { interpreter } = this.observed;
    const isRunning = (step: Step): boolean => interpreter.progressOf(step) === 'running' && !isHalted(step);
    let resting: ReadonlySet<State> | undefined;
    return (state) => {
      store.load(state);
      if (mode !== 'unsettled' || !steps.some(isRunning)) return true;
      resting ??= new Set(this.stepper.settle(begun));
      store.load(state);
      return resting.has(state);
    };
  }

  private race(states: readonly State[], calls: readonly Call[], mode: Mode): Outcome[] {
    const { stepper, world } = this;
    const steps = calls.map((call) => this.observed.bind(call));
    const started = this.where(states, () => {
      if (!steps.every(({ thread }) => this.observed.canCall(thread!))) return false;
      for (const step of steps) stepper.begin(step);
      return true;
    });
    const outcomes = new Outcomes();
    const isOver = this.endsLine(started, steps, mode);
    for (const state of mode === 'settled'
      ? stepper.settle(started)
      : stepper.closure(started, mode === 'unsettled')) {
      if (!isOver(state)) continue;
      if (steps.some((step) => threadLogOf(step.thread!).started !== 0 && !isHalted(step))) continue;
      do {
        const results = steps.map((step) => this.readRacer(step, mode));
        outcomes.add(results, this.saved(state));
        world.store.undo();
      } while (world.store.choices.next());
    }
    return outcomes.list();
  }

  /**
   * Takes the result of a racing call out of its thread's log. A caller that is stopped or killed in the race may
   * not have reported its result.
   */
  private readRacer(step: Step, mode: Mode): string {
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
    const told = blocked ? 'blocks' : log.result === 0 ? noResult : this.observed.texts.textOf(log.result);
    log.result = 0;
    log.awaiting = blocked;
    // A thread that was stopped before it made its call may still make the call when it is continued.
    if (log.started !== 0 && (!thread.exists || mode === 'stepwise' || world.anyOf([true, false])))
      log.started = 0;
    return isHalted(step) && told !== noResult ? world.anyOf([told, noResult]) : told;
  }

  private assignSlots(
    states: readonly State[],
    actions: readonly Action[],
    reserved: readonly number[],
  ): void {
    const taken: number[] = [];
    for (const name of namesIntroduced(actions, 'process')) {
      if (this.observed.names.knows(name)) continue;
      const slot =
        this.observed.names.untouchedSlot ?? this.reusableSlot(states, actions, [...taken, ...reserved]);
      taken.push(slot.index);
      this.observed.names.assign(name, slot);
    }
  }

  /**
   * Finds a used slot that can take a new process. In every state it must be free, have no log left to read, and be
   * the target of no pending racing call.
   */
  private reusableSlot(
    states: readonly State[],
    actions: readonly Action[],
    taken: readonly number[],
  ): Process {
    const { world, stepper } = this;
    const actors = actions.map((action) => this.observed.names.thread((action as Call).actor).owner);
    let slots = this.observed.names.usedSlots.filter(
      (slot) => !taken.includes(slot.index) && !actors.includes(slot),
    );
    for (const state of states) {
      world.store.load(state);
      const named = stepper.begunCalls().flatMap(({ targets }) => targets);
      slots = slots.filter(
        (slot) => this.observed.freeSlots.isFree(slot) && !named.includes(slot) && !this.hasLog(slot),
      );
    }
    if (slots.length === 0) throw new NoFreeSlot();
    return slots[0];
  }

  private hasLog(process: Process): boolean {
    const { handled, effects, siginfo, threads } = logOf(process);
    const awaited = threads.some(({ awaiting }) => awaiting) && this.observed.isRead('returns', process);
    return !handled.isEmpty || !effects.isEmpty || siginfo !== 0 || awaited;
  }
}
