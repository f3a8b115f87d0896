/** A world whose processes carry the names of a trace, and whose observable events are recorded in logs. */
import { processOf, renameAction } from '../../traces/actions';
import { formatAction } from '../../traces/format';
import { formatReport, formatResult } from '../../traces/results';
import type { Action, Call, Observation } from '../../traces/trace';
import type { Process, Thread } from '../../spec/state';
import type { Variant } from '../../spec/variant';
import { World, type CitationListener, type Sizes } from '../../spec/world';
import { bindCall } from '../semantics/calls';
import { FreeSlots } from '../semantics/free-slots';
import { interpreterOf } from '../semantics/model';
import type { Interpreter } from '../semantics/semantics';
import { canCall, type Step } from '../semantics/step';
import { logOf, Texts, threadLogOf } from './logs';
import { NameTable } from './name-table';
import { observe } from './observations';
import { matchingLine } from './open-results';
import type { Room } from './room';

/** A state of the world, with the observer's logs. */
export type State = string;

/** What `returns` shows of a thread that has no blocked call. */
export const nothingToSee = '';

/** Whether a later line reads this log of the process. */
export type IsRead = (log: 'signals' | 'siginfo' | 'effects' | 'returns', process: Process) => boolean;

export interface ObserverOptions {
  /** The table of logged texts. Worlds of the same size that share it can load each other's states. */
  readonly texts?: Texts;
  /** A log that nobody reads is not kept, since each optional entry would double the oracle's set of states. */
  readonly isRead?: IsRead;
  readonly onClause?: CitationListener;
}

interface BootedWorld {
  readonly world: World;
  readonly freeSlots: FreeSlots;
  readonly initial: State;
}

/** Building a world costs more than judging a trace, so worlds are cached by variant and size. */
const bootedWorlds = new WeakMap<Variant, Map<string, BootedWorld>>();
const mostWorldsKept = 200;

function bootedWorld(variant: Variant, sizes: Sizes): BootedWorld {
  const known = bootedWorlds.get(variant) ?? new Map<string, BootedWorld>();
  bootedWorlds.set(variant, known);
  const key = JSON.stringify(sizes);
  let booted = known.get(key);
  if (booted === undefined) {
    const world = new World(variant, sizes, [logOf]);
    world.rules.boot(world);
    booted = { world, freeSlots: new FreeSlots(world), initial: world.store.save() };
    if (known.size === mostWorldsKept) known.clear();
    known.set(key, booted);
  }
  return booted;
}

export class ObservedWorld {
  readonly world: World;
  readonly interpreter: Interpreter;
  readonly freeSlots: FreeSlots;
  readonly initial: State;
  readonly names: NameTable;
  readonly texts: Texts;
  readonly isRead: IsRead;
  private readonly onClause: CitationListener | null;
  /** A search makes the same call in many states, so each is bound once. */
  private readonly steps = new WeakMap<Call, Step>();
  /** If every name has a fixed slot, calls with the same text share one bound step. */
  private readonly stepsByText: Map<string, Step> | undefined;
  /** Whether some state may have a result that its thread has not seen yet. */
  private mayHoldResults: boolean;

  constructor(variant: Variant, { sizes, resources, actors }: Room, options: ObserverOptions = {}) {
    // One extra slot stays empty. Names whose own slots have been reused map to it.
    const booted = bootedWorld(variant, { ...sizes, processes: sizes.processes + 1 });
    ({ world: this.world, freeSlots: this.freeSlots, initial: this.initial } = booted);
    this.interpreter = interpreterOf(this.world);
    this.texts = options.texts ?? new Texts();
    this.isRead = options.isRead ?? (() => true);
    this.onClause = options.onClause ?? null;
    this.mayHoldResults = options.texts !== undefined;
    this.stepsByText = actors && new Map();
    this.names = new NameTable(this.world, resources);
    for (const name of actors?.slice(1) ?? []) {
      if (name === processOf(name)) this.names.assign(name, this.names.untouchedSlot!);
      else this.names.thread(name);
    }
    this.claim();
  }

  /** Prepares the shared world for use by this object. Its last user may have left it in the middle of a step. */
  claim(): void {
    const { world } = this;
    world.listener = this.onClause;
    world.store.namer = this.nameOfSlot;
    world.store.choices.reset();
  }

  private readonly nameOfSlot = (table: string, index: number): string => this.names.nameOf(table, index);

  bind(call: Call): Step {
    let step = this.steps.get(call);
    if (step === undefined) {
      const text = this.stepsByText ? formatAction(call) : '';
      step = this.stepsByText?.get(text) ?? matchingLine(call, bindCall(this.world, call, this.names));
      this.stepsByText?.set(text, step);
      this.steps.set(call, step);
    }
    return step;
  }

  /** A thread makes no call until the trace has shown the result of its last one. */
  canCall(thread: Thread): boolean {
    if (!canCall(thread)) return false;
    const log = threadLogOf(thread);
    return !log.awaiting && log.started === 0;
  }

  internalSteps(): Step[] {
    const steps: Step[] = [];
    this.interpreter.internalSteps(steps);
    return steps;
  }

  /** Gives the enabled internal step that this action of a trace names, if there is one. */
  findInternalStep({ name, args }: Action): Step | undefined {
    const subject = this.names.thread(args[0]);
    return this.internalSteps().find(
      ({ action, process, thread }) =>
        action.name === name &&
        process === subject.owner &&
        action.args[1] === args[1] &&
        (thread ?? subject) === subject,
    );
  }

  /**
   * Gives the step as an action of a trace. An internal step is bound to slots, so it gets the trace's names here.
   */
  actionOf({ action, process, thread }: Step): Action {
    if (action.kind === 'call') return action;
    return renameAction(action, {
      process: () => String(process),
      thread: () => this.names.threadName(thread!),
    });
  }

  /**
   * Loads an earlier state. `answers` replays the nondeterministic choices of the next step, and so selects its
   * outcome.
   */
  returnTo(state: State, answers: readonly number[] = []): void {
    this.claim();
    this.world.store.load(state);
    this.world.store.choices.replay(answers);
  }

  /** Runs the step once, with the store's current nondeterministic choices, and gives its result. */
  take(step: Step): string {
    const { world } = this;
    if (world.events.length > 0) world.events = [];
    const result = formatResult(step.run());
    this.logEvents();
    if (this.mayHoldResults) this.releaseHeldResults();
    return result;
  }

  /** Notes the result that a call has just shown on its own line. */
  noteResult({ thread }: Step, result: string): void {
    const log = threadLogOf(thread!);
    log.awaiting = result === 'blocks';
    log.result = 0;
  }

  /** Keeps a result for a later line. It is `held` if the thread cannot run on, and so has not seen it yet. */
  logResult(thread: Thread, result: string, held: boolean): void {
    const log = threadLogOf(thread);
    log.result = this.texts.numberOf(result);
    log.held = held;
    this.mayHoldResults ||= held;
  }

  /** Gives what the observation shows. This may clear the log that it reads. */
  look(observation: Observation): string {
    return observe(this.world, this.names, this.texts, observation) ?? nothingToSee;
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
