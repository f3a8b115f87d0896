/** Takes steps on sets of states. */
import { noResult } from '../../traces/results';
import { NoVerdictError } from '../../spec/errors';
import type { Layer } from '../../spec/layer';
import { openPoints, pointIds } from '../../spec/open-points';
import { profiles } from '../../spec/profiles';
import type { Variant } from '../../spec/variant';
import { World } from '../../spec/world';
import { answererOf, canCall, isHalted, type Step } from '../semantics/step';
import { standardEffort, type Effort } from './limits';
import { logOf, threadLogOf } from './logs';
import { ObservedWorld, type State } from './observed-world';
import type { RunOptions } from './options';
import { closesDescriptors, stepThatCommutes } from './partial-order';

const tooMuchWork =
  'too many states are possible here to follow them all: processes that differ have ended in an order that no arrow gives, or many are ending at once';

const profileDeviations = profiles.flatMap(({ deviations = [] }) => deviations);

function hasStandardRules({ rules, teardown, deviations = [] }: Layer): boolean {
  return (
    rules === undefined &&
    teardown === undefined &&
    deviations.every((each) => profileDeviations.includes(each))
  );
}

/**
 * Whether partial-order reduction is sound for the variant. Its argument assumes the standard rules and the
 * intended readings.
 */
function settlesConfluently(variant: Variant): boolean {
  const takesIntendedReadings = pointIds.every((id) => {
    const { intended } = openPoints[id];
    return intended === undefined || variant.options[id][0] === intended;
  });
  return (
    takesIntendedReadings &&
    variant.options['signal-order'].includes('any-order') &&
    variant.layers.every((layer) => layer.kind === 'profile' || hasStandardRules(layer))
  );
}

export class Stepper {
  private readonly world: World;
  private readonly effort: Effort;
  private readonly reduces: boolean;
  /** The successors of each state met, without and with partial-order reduction. */
  private readonly memory: readonly Map<State, State[]>[] | undefined;
  /** The racing calls met so far. A thread's log holds the number of the one that it has started. */
  private readonly racers: Step[] = [];
  /** Unlimited outside `withinLimit`. */
  private workLeft = Infinity;
  private workSaved = Infinity;

  constructor(
    private readonly observed: ObservedWorld,
    private readonly options: RunOptions,
  ) {
    this.world = observed.world;
    this.effort = {
      mostStates: options.mostStates ?? standardEffort.mostStates,
      mostWork: options.mostWork ?? standardEffort.mostWork,
      workForEachLine: options.workForEachLine ?? standardEffort.workForEachLine,
    };
    this.reduces = options.partialOrder !== false && settlesConfluently(this.world.variant);
    this.memory = options.remembers ? [new Map(), new Map()] : undefined;
  }

  /** Does the work of one line under the work limit, which includes what earlier lines have left unspent. */
  withinLimit<T>(work: () => T): T {
    this.workLeft = Math.min(this.workSaved + this.effort.workForEachLine, this.effort.mostWork);
    try {
      return work();
    } finally {
      this.workSaved = this.workLeft;
      this.workLeft = Infinity;
    }
  }

  /** Notes in its thread's log that the call has begun. It then takes effect at any later step. */
  begin(call: Step): void {
    // A line that is taken again must lead to the same states, so a call keeps its number.
    const started = this.racers.lastIndexOf(call) + 1 || this.racers.push(call);
    Object.assign(threadLogOf(call.thread!), { started, awaiting: true, result: 0 });
  }

  /** The calls that have begun in the world's state, and have yet to take effect. */
  begunCalls(): Step[] {
    const begun: Step[] = [];
    if (this.racers.length === 0) return begun;
    for (const process of this.world.processes) {
      for (const log of logOf(process).threads)
        if (log.started !== 0) begun.push(this.racers[log.started - 1]);
    }
    return begun;
  }

  /** Calls `visit` for each outcome of the step, with the world in the state after it. */
  eachOutcome(step: Step, visit: (result: string) => void): void {
    const { store } = this.world;
    const mark = store.journalLength;
    do {
      visit(this.observed.take(step));
      store.undo(mark);
    } while (store.choices.next());
  }

  /**
   * Saves and gives the world's current state, which the step has reached from `from`, and charges it to the work
   * limit.
   */
  arrive(from: State, step: Step): State {
    const { store } = this.world;
    const to = store.journalLength === 0 ? from : store.saveSinceLoad();
    this.spend(to);
    this.options.onStep?.(from, step, to);
    return to;
  }

  /** Charges the state to the work limit by its size, since larger states take longer to process. */
  spend(state: State): void {
    if ((this.workLeft -= state.length) < 0) throw new NoVerdictError(tooMuchWork);
  }

  /** The states in which nothing is left to do. */
  settle(states: Iterable<State>): State[] {
    const start = [...states];
    return this.observed.interpreter.settle(start, this.explore(start, true, this.reduces));
  }

  /** Every state that can be reached without a new call. */
  closure(states: Iterable<State>, internal = true): State[] {
    return [...this.explore(states, internal, false).keys()];
  }

  /** Gives the successors of every state that can be reached. */
  private explore(states: Iterable<State>, internal: boolean, reduce: boolean): Map<State, readonly State[]> {
    const unexplored: readonly State[] = [];
    const seen = new Map<State, readonly State[]>();
    for (const state of states) seen.set(state, unexplored);
    const memory = this.memory?.[Number(reduce)];
    for (const state of seen.keys()) {
      if (seen.size > this.effort.mostStates) {
        throw new NoVerdictError(
          `more than ${this.effort.mostStates} states are possible here, which is the limit`,
        );
      }
      let successors = memory?.get(state);
      if (successors === undefined) {
        successors = this.successorsOf(state, internal, reduce);
        memory?.set(state, successors);
      }
      seen.set(state, successors);
      for (const next of successors) if (!seen.has(next)) seen.set(next, unexplored);
    }
    return seen;
  }

  private successorsOf(state: State, internal: boolean, reduce: boolean): State[] {
    const { world } = this;
    world.store.load(state);
    const racers = this.begunCalls().filter(({ thread }) => thread!.exists);
    let steps = internal ? this.observed.internalSteps() : [];
    let once = false;
    if (reduce && racers.length === 0 && (steps.length > 1 || steps.some(closesDescriptors))) {
      const alone = stepThatCommutes(world, steps, this.observed.isRead);
      if (alone !== undefined) steps = [alone];
      once = alone !== undefined && closesDescriptors(alone);
    }
    const successors: State[] = [];
    const follow = (step: Step): void => {
      const next = this.arrive(state, step);
      if (next !== state) successors.push(next);
    };
    for (const step of steps) {
      this.eachOutcome(step, () => {
        follow(step);
        if (once) world.store.choices.reset();
      });
      // With `oneOrder`, stop after the first step that changes the state. Stopping at one that changes nothing
      // would starve the others.
      if (this.options.oneOrder && successors.length > 0) break;
    }
    for (const step of racers) {
      if (!canCall(step.thread!)) continue;
      this.eachOutcome(step, (result) => {
        this.finishRacer(step, result);
        follow(step);
      });
    }
    return successors;
  }

  private finishRacer(step: Step, result: string): void {
    const log = threadLogOf(step.thread!);
    log.started = 0;
    if (result === 'blocks') log.awaiting = true;
    else if (result !== noResult && answererOf(step).exists)
      this.observed.logResult(step.thread!, result, isHalted(step));
    if (answererOf(step) === step.thread) return;
    // The call was an exec by another thread, which has replaced the first thread. Any call that the old first
    // thread had begun has ended with it.
    const first = threadLogOf(answererOf(step));
    first.started = 0;
    // The old first thread may or may not have reported its last result before it ended.
    if (first.result !== 0 && this.world.anyOf([false, true])) first.result = 0;
  }
}
