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
import { hasOneEnd, stepThatCommutes } from './partial-order';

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

/** The argument for partial-order reduction is about the standard rules, under the usual readings. */
function settlesConfluently(variant: Variant): boolean {
  const standardReading = pointIds.every((id) => {
    const { intended } = openPoints[id];
    return intended === undefined || variant.options[id][0] === intended;
  });
  return (
    standardReading &&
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

  /** Does the work of one line, with what the earlier lines have left of the limit. */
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

  /** The state that the world is in, which the step has led to from `from`. */
  arrive(from: State, step: Step): State {
    const { store } = this.world;
    const to = store.journalLength === 0 ? from : store.saveSinceLoad();
    this.spend(to);
    this.options.onStep?.(from, step, to);
    return to;
  }

  /** The cost of a state grows with its size, so that is what is counted. */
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
    if (reduce && racers.length === 0 && (steps.length > 1 || steps.some(hasOneEnd))) {
      const alone = stepThatCommutes(world, steps, this.observed.isRead);
      if (alone !== undefined) steps = [alone];
      once = alone !== undefined && hasOneEnd(alone);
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
      // A step that changes nothing must not keep the others from their turn.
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
    // The first thread is another one now. What the old one was doing, or had yet to tell, has ended with it.
    const first = threadLogOf(answererOf(step));
    first.started = 0;
    // It may or may not have told its result before it ended.
    if (first.result !== 0 && this.world.anyOf([false, true])) first.result = 0;
  }
}
