/** A single execution of a variant. A seed picks the order of the internal steps, and the outcome of each. */
import { formatAction } from '../../../traces/format';
import { noResult } from '../../../traces/results';
import type { Call, Observation } from '../../../traces/trace';
import type { Store } from '../../../spec/declare/store';
import type { Variant } from '../../../spec/variant';
import { ObservedWorld, type ObserverOptions } from '../../oracle/observed-world';
import type { NamedRoom } from '../../oracle/room';
import type { ScriptLine } from '../../replay/scripts';
import type { Move } from '../../engine/system';
import { isHalted, type Step } from '../../semantics/step';
import { viewOf, type View } from '../calls';
import { choicesFrom, type Choose } from '../choices';
import type { ScriptNames } from '../names';

/** A faulty system may never settle. */
const mostSteps = 400;

export class Simulation {
  readonly observed: ObservedWorld;
  readonly store: Store;
  /** The steps of the last line. */
  taken: Move<Step>[] = [];
  /** No internal step is left. */
  settled = true;
  private readonly enabled: Step[] = [];
  private readonly counterparts = new Map<Step, Step | undefined>();

  constructor(variant: Variant, room: NamedRoom, options: ObserverOptions = {}) {
    this.observed = new ObservedWorld(variant, room, options);
    this.store = this.observed.world.store;
    this.store.load(this.observed.initial);
  }

  view(names: ScriptNames): View {
    const { observed } = this;
    const callers = names.threads.filter((thread) => observed.canCall(observed.names.thread(thread)));
    return viewOf(names, callers, (name) => observed.names.process(name));
  }

  /** Takes the call's own step. Gives its result, or undefined if it cannot be made now. */
  call(call: Call, choose: Choose | readonly number[]): string | undefined {
    const step = this.observed.bind(call);
    this.taken = [];
    if (!this.observed.canCall(step.thread!)) return undefined;
    const result = this.take(step, choose);
    this.observed.noteResult(step, result);
    return isHalted(step) ? noResult : result;
  }

  /** The same internal step as one of another world of this size, if it is enabled here. */
  counterpart(step: Step): Step | undefined {
    const enabled = this.observed.internalSteps();
    const same =
      this.counterparts.get(step) ??
      enabled.find(({ action }) => formatAction(action) === formatAction(step.action));
    this.counterparts.set(step, same);
    return same && enabled.includes(same) ? same : undefined;
  }

  /** Takes this many internal steps, unless the system settles first. */
  proceed(choose: Choose, steps = mostSteps): void {
    for (let left = steps; ; left--) {
      const count = this.observed.interpreter.internalSteps(this.enabled);
      this.settled = count === 0;
      if (this.settled || left === 0) return;
      this.take(this.enabled[choose(count)], choose);
    }
  }

  /** Makes the call and takes the internal steps after it. Gives the result that a trace would show. */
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
      return result;
    } finally {
      choices.source = null;
      choices.reset();
      this.store.commit();
    }
  }

  /** An observation of a log empties it. */
  look(observations: readonly Observation[]): string[] {
    const seen = observations.map((each) => this.observed.look(each));
    this.store.commit();
    return seen;
  }
}
