/** One run of a variant, made in place: a seed picks the order of the steps and the outcome of each. */
import { formatAction } from '../../traces/format';
import { noResult } from '../../traces/results';
import type { Call, Observation } from '../../traces/trace';
import type { Store } from '../../spec/declare/store';
import type { Variant } from '../../spec/variant';
import { Texts } from '../oracle/logs';
import { ObservedWorld } from '../oracle/observed-world';
import type { NamedRoom } from '../oracle/room';
import type { Choose } from '../random/draw';
import { choicesFrom } from '../random/walk';
import type { ScriptLine } from '../replay/scripts';
import type { Move } from '../engine/system';
import { isHalted, type Step } from '../semantics/step';

/** A faulty system may never settle. */
const mostSteps = 400;

export class Simulation {
  readonly observed: ObservedWorld;
  readonly store: Store;
  /** The steps of the last line. */
  taken: Move<Step>[] = [];
  /** No internal step is left. */
  settled = true;
  /** Told of each step, with the world in the state after it. */
  onStep: ((step: Step) => void) | null = null;
  private readonly enabled: Step[] = [];

  constructor(variant: Variant, room: NamedRoom, texts = new Texts()) {
    this.observed = new ObservedWorld(variant, room, { texts });
    this.store = this.observed.world.store;
    this.store.load(this.observed.initial);
  }

  /** What the call gave, or undefined if it cannot be made now. */
  call(call: Call, choose: Choose | readonly number[]): string | undefined {
    const step = this.observed.bind(call);
    this.taken = [];
    if (!this.observed.canCall(step.thread!)) return undefined;
    const result = this.take(step, choose);
    this.observed.noteResult(step, result);
    return isHalted(step) ? noResult : result;
  }

  /** This world's step for one of another world of the same size. */
  counterpart({ action }: Step): Step | undefined {
    return this.observed.internalSteps().find((step) => formatAction(step.action) === formatAction(action));
  }

  isEnabled(step: Step): boolean {
    const count = this.observed.interpreter.internalSteps(this.enabled);
    return count > 0 && this.enabled.lastIndexOf(step, count - 1) >= 0;
  }

  /** Takes this many internal steps, if there are so many. */
  proceed(choose: Choose, steps = mostSteps): void {
    const { interpreter } = this.observed;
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
      const result = this.observed.take(step);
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
    const seen = observations.map((each) => this.observed.look(each));
    this.store.commit();
    return seen;
  }
}
