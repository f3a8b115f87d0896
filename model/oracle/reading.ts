/** Takes the oracle through a whole trace. */
import { noResult } from '../../traces/results';
import type { Line, Trace } from '../../traces/trace';
import { InputError, NoVerdictError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';
import { ModelError } from '../semantics/model-error';
import { logOf } from './logs';
import { measure, oracleLimits } from './name-table';
import { agrees, NoFreeSlot, Oracle, statesOf, type Outcome, type State } from './oracle';
import { Symmetry } from './symmetry';

const slotsAtFirst = 8;

const spread = <T>(items: readonly T[], count: number): T[] =>
  Array.from({ length: count }, (_, at) => items[Math.round((at * (items.length - 1)) / (count - 1))]);

/** One pass of the oracle over one trace. */
export class Reading {
  readonly oracle: Oracle;
  /** The index of the line being read. */
  position = 0;
  readonly symmetry = new Symmetry(this);
  mostWork = oracleLimits.work;
  private width = Infinity;
  private workSaved = Infinity;
  private readonly lastReads = new Map<string, number>();

  /** With a slot for every process, the lines can also be taken along several branches. */
  constructor(
    readonly trace: Trace,
    variant: Variant,
    slots = Infinity,
  ) {
    const { sizes, resources, births } = measure(trace);
    this.oracle = new Oracle(
      variant,
      trace.mode,
      { ...sizes, processes: Math.min(Math.max(births, 4), slots) },
      resources,
    );
    trace.lines.forEach(({ actions: [action] }, at) => {
      if (action?.kind === 'observation')
        this.lastReads.set(`${action.name} ${action.actor?.split('.')[0] ?? action.args[0]}`, at);
    });
    this.oracle.stepper.isRead = (log, process) =>
      (this.lastReads.get(`${log} ${process}`) ?? -1) > this.position;
  }

  /** Follows one order of steps, and keeps so many states. What is allowed then is allowed; nothing is shown forbidden. */
  narrowed(width: number): this {
    this.oracle.stepper.oneOrder = true;
    this.width = width;
    return this;
  }

  outcomesAt(position: number, states: readonly State[]): Outcome[] {
    this.position = position;
    const line = this.trace.lines[position];
    return this.metered(() =>
      this.oracle.outcomes(states, line).map((outcome) => this.dropSpentLog(line, outcome)),
    );
  }

  /** Does the work of one line within what is left of the limit, and gives its errors their place. */
  private metered<T>(work: () => T): T {
    const { stepper } = this.oracle;
    if (stepper.workLeft !== Infinity) return work();
    stepper.workLeft = Math.min(this.workSaved + oracleLimits.workForEachLine, this.mostWork);
    try {
      return work();
    } catch (error) {
      throw error instanceof NoFreeSlot ? error : this.located(error);
    } finally {
      this.workSaved = stepper.workLeft;
      stepper.workLeft = Infinity;
    }
  }

  /** Reads on until the end, or until a line leaves no state. Gives that line's index, or -1. */
  readAll(visit?: (outcomes: Outcome[], before: readonly State[]) => void): number {
    let states = this.oracle.initial;
    for (const [position, line] of this.trace.lines.entries()) {
      this.position = position;
      const { before, outcomes } = this.metered(() =>
        this.beforeNext(position, () => this.symmetry.step(position, states)),
      );
      visit?.(
        this.metered(() => this.symmetry.withAllResults(line, outcomes)),
        before,
      );
      const agreeing = outcomes.filter((outcome) => agrees(line.actions, outcome));
      if (agreeing.length === 0) return position;
      states = statesOf(agreeing);
      if (states.length > this.width) states = spread(states, this.width);
    }
    return -1;
  }

  /** The states that agree with the lines before this one. */
  statesBefore(end: number): readonly State[] {
    const agreeing = (states: readonly State[], { actions }: Line, at: number): readonly State[] =>
      statesOf(this.outcomesAt(at, states).filter((outcome) => agrees(actions, outcome)));
    return this.trace.lines.slice(0, end).reduce(agreeing, this.oracle.initial);
  }

  numberOf(position: number): number {
    return this.trace.lines[position].number ?? position + 1 + Number(this.trace.mode !== 'settled');
  }

  /** Where `settle` comes next, the states on the way there need not be listed. */
  private beforeNext<T>(position: number, read: () => T): T {
    const { mode, lines } = this.trace;
    const { actions } = lines[position];
    const settles =
      lines[position + 1]?.actions[0]?.kind === 'settle' &&
      actions.length === 1 &&
      actions[0].result !== noResult;
    this.oracle.mode = mode === 'unsettled' && settles ? 'stepwise' : mode;
    const outcomes = read();
    this.oracle.mode = mode;
    return outcomes;
  }

  private dropSpentLog({ actions: [action] }: Line, outcome: Outcome): Outcome {
    if (action?.name !== 'siginfo' || this.lastReads.get(`siginfo ${action.args[0]}`) !== this.position)
      return outcome;
    const log = logOf(this.oracle.names.process(action.args[0]));
    return { ...outcome, states: this.oracle.rewrite(outcome.states, () => (log.siginfo = 0)) };
  }

  private located(error: unknown): unknown {
    const modelError = ModelError.from(error, this.oracle.world.variant);
    if (modelError !== null)
      return modelError.after({ ...this.trace, lines: this.trace.lines.slice(0, this.position + 1) });
    if (error instanceof InputError || error instanceof NoVerdictError)
      Object.assign(error, { line: this.numberOf(this.position) });
    return error;
  }
}

/** Slots are used again, so a long trace needs few. Starts with few, and doubles them while that is too few. */
export function withEnoughSlots<T>(trace: Trace, variant: Variant, read: (reading: Reading) => T): T {
  for (let slots = slotsAtFirst; ; slots *= 2) {
    const reading = new Reading(trace, variant, slots);
    try {
      return read(reading);
    } catch (error) {
      if (!(error instanceof NoFreeSlot)) throw error;
      if (slots < oracleLimits.processes) continue;
      const tooMany = new InputError(
        `more than ${oracleLimits.processes} processes are in use at once, which is the limit; one that is gone counts while it names a group or has a log that a later line reads`,
      );
      throw Object.assign(tooMany, { line: reading.numberOf(reading.position) });
    }
  }
}
