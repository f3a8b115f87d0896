import fc from 'fast-check';
import type { Call, Trace } from '../../counterexamples/trace';
import type { Variant } from '../../spec/variant';
import { calls } from '../../spec/vocabulary';
import { scenariosOf } from '../model';
import { Narrator } from '../stories/narrate';
import { settling } from '../stories/scripts';
import { choicesFrom, Walker } from './walk';
import type { Plan } from './walk';

export interface TraceOptions {
  /** The range of lengths to aim for. A trace ends sooner if nobody can make a call. */
  readonly calls?: readonly [least: number, most: number];
  /** The default leaves out the calls that no real system can run. */
  readonly usable?: (call: Call) => boolean;
}

/** Settled traces, each one run of the variant with its results. The same seed gives the same traces. */
export class RandomTraces {
  private readonly walker: Walker;
  private readonly plans: fc.Arbitrary<Plan>;

  constructor(
    variant: Variant,
    { calls: range = [8, 20], usable = ({ name }) => !calls[name].modelOnly }: TraceOptions = {},
  ) {
    this.walker = new Walker(variant, scenariosOf(variant), [], usable);
    this.plans = this.walker.plans(...range);
  }

  /** Each trace stands alone, so that a shard can make just its own. */
  nth(seed: number, number: number): Trace {
    const [plan] = fc.sample(this.plans, {
      seed: (Math.imul(seed, 1_000_003) + number) | 0,
      numRuns: 1,
      unbiased: true,
    });
    const { machine } = this.walker;
    const narrator = new Narrator(machine, 'settled', false);
    try {
      for (const pick of plan.picks) {
        const choose = (machine.store.choices.source = choicesFrom(pick ?? 0));
        const call = this.walker.pickCall(plan, choose);
        if (call === undefined) continue;
        narrator.play(call);
        let eventful = false;
        for (const step of settling(machine)) {
          narrator.play(step);
          eventful = true;
        }
        if (eventful && choose(2) === 0) narrator.observe();
      }
    } finally {
      machine.store.choices.source = null;
    }
    narrator.observe();
    return narrator.trace();
  }
}
