/** One run of a variant, made in place: a seed picks the order of the steps and the outcome of each. */
import { processOf } from '../../traces/actions';
import { formatAction } from '../../traces/format';
import { noResult } from '../../traces/results';
import type { Action, Call, Observation } from '../../traces/trace';
import type { Store } from '../../spec/declare/store';
import type { Variant } from '../../spec/variant';
import type { Sizes } from '../../spec/world';
import { Texts } from '../oracle/logs';
import { observe } from '../oracle/observations';
import { nothingToSee, Oracle } from '../oracle/oracle';
import type { Choose } from '../random/draw';
import { choicesFrom } from '../random/walk';
import type { ScriptLine } from '../replay/scripts';
import type { Move } from '../engine/system';
import { isHalted, type Step, type Resources } from '../semantics/step';

export interface Room {
  readonly sizes: Sizes;
  readonly resources: Resources;
  /** The processes and then the other threads, each in the order of birth. */
  readonly actors: readonly string[];
}

/** A faulty system may never settle. */
const mostSteps = 400;

export function oracleIn({ sizes, resources, actors }: Room, variant: Variant, texts = new Texts()): Oracle {
  const oracle = new Oracle(variant, 'settled', sizes, resources);
  oracle.stepper.share(texts);
  for (const name of actors.slice(1)) {
    if (name === processOf(name)) oracle.names.assign(name, oracle.names.untouchedSlot!);
    else oracle.names.thread(name);
  }
  oracle.claimWorld();
  return oracle;
}

export class Simulation {
  readonly oracle: Oracle;
  readonly store: Store;
  /** The steps of the last line. */
  taken: Move<Step>[] = [];
  /** No internal step is left. */
  settled = true;
  /** Told of each step, with the world in the state after it. */
  onStep: ((step: Step) => void) | null = null;
  private readonly enabled: Step[] = [];

  constructor(variant: Variant, room: Room, texts?: Texts) {
    this.oracle = oracleIn(room, variant, texts);
    this.store = this.oracle.world.store;
    this.store.load(this.oracle.initial[0]);
  }

  /** What the call gave, or undefined if it cannot be made now. */
  call(call: Call, choose: Choose | readonly number[]): string | undefined {
    const step = this.oracle.bound(call);
    this.taken = [];
    if (!this.oracle.isReady(step)) return undefined;
    const result = this.take(step, choose);
    this.oracle.noteResult(step, result);
    return isHalted(step) ? noResult : result;
  }

  /** The internal step that is written so, if it is enabled. */
  find({ name, args }: Action): Step | undefined {
    return this.oracle.stepper.enabledInternalSteps().find(this.oracle.isStep(name, args));
  }

  /** This world's step for one of another world of the same size. */
  counterpart({ action }: Step): Step | undefined {
    return this.oracle.stepper
      .enabledInternalSteps()
      .find((step) => formatAction(step.action) === formatAction(action));
  }

  isEnabled(step: Step): boolean {
    const count = this.oracle.stepper.prepared.interpreter.internalSteps(this.enabled);
    return count > 0 && this.enabled.lastIndexOf(step, count - 1) >= 0;
  }

  /** Takes this many internal steps, if there are so many. */
  proceed(choose: Choose, steps = mostSteps): void {
    const { interpreter } = this.oracle.stepper.prepared;
    for (
      let count, left = steps;
      !(this.settled = (count = interpreter.internalSteps(this.enabled)) === 0) && left > 0;
      left--
    )
      this.take(this.enabled[choose(count)], choose);
  }

  /** The call and the steps after it. Its result is the one that a trace would show. */
  play(
    { actions: [call], seed = 0, steps }: ScriptLine,
    racing = !this.settled || steps !== undefined,
  ): string | undefined {
    const choose = choicesFrom(seed);
    const result = this.call(call as Call, choose);
    if (result === undefined) return undefined;
    this.proceed(choose, steps);
    // To an observer, a system that runs for ever hangs.
    this.settled ||= steps === undefined;
    return !racing && isHalted(this.taken[0].step) ? noResult : result;
  }

  take(step: Step, choose: Choose | readonly number[]): string {
    const { choices } = this.store;
    try {
      if (typeof choose === 'function') choices.source = choose;
      else choices.replay(choose);
      const result = this.oracle.stepper.take(step);
      this.taken.push({ step, answers: choices.answers() });
      this.onStep?.(step);
      return result;
    } finally {
      choices.source = null;
      choices.reset();
      this.store.commit();
    }
  }

  /** Looking empties the logs. */
  look(observations: readonly Observation[]): string[] {
    const { world, names, stepper } = this.oracle;
    const seen = observations.map((each) => observe(world, names, stepper.texts, each) ?? nothingToSee);
    this.store.commit();
    return seen;
  }
}
