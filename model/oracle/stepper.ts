/** Takes steps on sets of states. */
import { formatReport, formatResult, noResult } from '../../traces/results';
import { NoVerdictError } from '../../spec/errors';
import type { Layer } from '../../spec/layer';
import { openPoints, pointIds } from '../../spec/open-points';
import { profiles } from '../../spec/profiles';
import type { Process, Thread } from '../../spec/state';
import type { Variant } from '../../spec/variant';
import { World, type Sizes } from '../../spec/world';
import { interpreterOf } from '../semantics/model';
import { FreeSlots } from '../semantics/free-slots';
import type { Interpreter } from '../semantics/semantics';
import { answererOf, canCall, isHalted, type Step } from '../semantics/step';
import { logOf, Texts, threadLogOf } from './logs';
import { oracleLimits } from './name-table';
import { hasOneEnd, stepThatCommutes } from './partial-order';

/** A state of the world, with the observer's logs. */
export type State = string;

/** A world with its internal steps. It costs more to build than to judge a trace, so it is used again. */
export interface PreparedWorld {
  readonly world: World;
  readonly interpreter: Interpreter;
  readonly freeSlots: FreeSlots;
  readonly initial: State;
}

const tooMuchWork =
  'too many states are possible here to follow them all: processes that differ have ended in an order that no arrow gives, or many are ending at once';

export type LogName = 'signals' | 'siginfo' | 'effects' | 'returns';

/** Sees each outcome of each step, while the world is in the state after it. */
export type Witness = (from: State, step: Step, to: State) => void;

const profileDeviations = profiles.flatMap(({ deviations = [] }) => deviations);

function hasStandardRules({ rules, teardown, deviations = [] }: Layer): boolean {
  return (
    rules === undefined &&
    teardown === undefined &&
    deviations.every((each) => profileDeviations.includes(each))
  );
}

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

/** Takes steps on sets of states, and keeps the observer's logs. */
export class Stepper {
  readonly world: World;
  texts = new Texts();
  /** The racing calls met so far; a thread's log holds the number of the one that it has started. */
  readonly racers: Step[] = [];
  /** A log that no later line reads is not kept: each optional entry would double the set of states. */
  isRead: (log: LogName, process: Process) => boolean = () => true;
  witness: Witness | null = null;
  reduces: boolean;
  /** Follow one order of steps only. What is allowed then is allowed, but nothing is shown to be forbidden. */
  oneOrder = false;
  mostStates = oracleLimits.states;
  /** How much more may be spent. The cost of a state grows with its size, so that is what is counted. */
  workLeft = Infinity;
  private mayHold = false;
  /** The successors of each state met, without and with reduction, for a search that meets them again and again. */
  memory: readonly Map<State, State[]>[] | null = null;

  constructor(readonly prepared: PreparedWorld) {
    this.world = prepared.world;
    this.reduces = settlesConfluently(prepared.world.variant);
  }

  /** Lets it go on from the states of another that has these texts. */
  share(texts: Texts): void {
    this.texts = texts;
    this.mayHold = true;
  }

  /** One outcome of the step, with the logs kept. */
  take(step: Step): string {
    const { world } = this;
    if (world.events.length > 0) world.events = [];
    const result = formatResult(step.run());
    this.logEvents();
    if (this.mayHold) this.releaseHeldResults();
    return result;
  }

  /** Calls `visit` for each outcome of the step, with the world in the state after it. */
  eachOutcome(step: Step, visit: (result: string) => void): void {
    const { store } = this.world;
    const mark = store.journalLength;
    do {
      visit(this.take(step));
      store.undo(mark);
    } while (store.choices.next());
  }

  /** The state that the world is in, told to the witness as following from `from`. */
  arrive(from: State, step: Step): State {
    const { store } = this.world;
    const to = store.journalLength === 0 ? from : store.saveSinceLoad();
    this.spend(to);
    this.witness?.(from, step, to);
    return to;
  }

  spend(state: State): void {
    if ((this.workLeft -= state.length) < 0) throw new NoVerdictError(tooMuchWork);
  }

  enabledInternalSteps(): Step[] {
    const steps: Step[] = [];
    this.prepared.interpreter.internalSteps(steps);
    return steps;
  }

  /** The states in which nothing is left to do. */
  settle(states: Iterable<State>): State[] {
    const start = [...states];
    return this.prepared.interpreter.settle(start, this.explore(start, true, this.reduces));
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
      if (seen.size > this.mostStates) {
        throw new NoVerdictError(`more than ${this.mostStates} states are possible here, which is the limit`);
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
    const racers = this.racers.length === 0 ? this.racers : this.startedCalls();
    let steps = internal ? this.enabledInternalSteps() : [];
    let once = false;
    if (reduce && racers.length === 0 && (steps.length > 1 || steps.some(hasOneEnd))) {
      const alone = stepThatCommutes(world, steps, this.isRead);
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
      if (this.oneOrder && successors.length > 0) break;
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

  private startedCalls(): Step[] {
    const started: Step[] = [];
    for (const process of this.world.processes) {
      for (const log of logOf(process).threads) {
        if (log.started !== 0 && process.threads[log.index].exists)
          started.push(this.racers[log.started - 1]);
      }
    }
    return started;
  }

  private finishRacer(step: Step, result: string): void {
    const log = threadLogOf(step.thread!);
    log.started = 0;
    if (result === 'blocks') log.awaiting = true;
    else if (result !== noResult && answererOf(step).exists)
      this.logResult(step.thread!, result, isHalted(step));
    if (answererOf(step) === step.thread) return;
    // The first thread is another one now. What the old one was doing, or had yet to tell, has ended with it.
    const first = threadLogOf(answererOf(step));
    first.started = 0;
    if (first.result !== 0 && this.world.anyOf([false, true])) first.result = 0;
  }

  private logResult(thread: Thread, result: string, held: boolean): void {
    const log = threadLogOf(thread);
    log.result = this.texts.numberOf(result);
    log.held = held;
    this.mayHold ||= held;
  }

  private releaseHeldResults(): void {
    for (const process of this.world.processes) {
      if (process.life !== 'running' || process.resuming) continue;
      for (const log of logOf(process).threads) log.held = false;
    }
  }

  private logEvents(): void {
    for (const event of this.world.events) {
      const { process } = event;
      if (event.kind === 'handled') {
        if (this.isRead('signals', process)) logOf(process).handled.add(event.signal);
        if (event.report !== null && this.isRead('siginfo', process)) {
          logOf(process).siginfo = this.texts.numberOf(formatReport(event.report));
        }
      } else if (event.kind === 'effect' && this.isRead('effects', process)) {
        logOf(process).effects.add(event.effect);
      } else if (event.kind === 'returned' && threadLogOf(event.thread).awaiting) {
        this.logResult(event.thread, formatResult(event.result), process.life === 'stopped');
      }
    }
  }
}

const preparedWorlds = new WeakMap<Variant, Map<string, PreparedWorld>>();
const mostWorldsKept = 200;

export function preparedWorld(variant: Variant, sizes: Sizes): PreparedWorld {
  const known = preparedWorlds.get(variant) ?? new Map<string, PreparedWorld>();
  preparedWorlds.set(variant, known);
  const key = JSON.stringify(sizes);
  let prepared = known.get(key);
  if (prepared === undefined) {
    const world = new World(variant, sizes, [logOf]);
    world.rules.boot(world);
    prepared = {
      world,
      interpreter: interpreterOf(world),
      freeSlots: new FreeSlots(world),
      initial: world.store.save(),
    };
    if (known.size === mostWorldsKept) known.clear();
    known.set(key, prepared);
  }
  return prepared;
}
