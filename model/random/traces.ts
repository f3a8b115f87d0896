/** Random settled traces, for suites and campaigns. */
import fc from 'fast-check';
import type { Call, Trace } from '../../language/trace';
import { roleOf } from '../../language/traits';
import type { Variant } from '../../spec/variant';
import { calls } from '../../spec/vocabulary';
import { scenariosOf } from '../model';
import { Narrator } from '../replay/narrate';
import { settling } from '../replay/scripts';
import { themes } from '../scenarios/random';
import type { Step } from '../steps/step';
import { choicesFrom, Walker, type Plan } from './walk';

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
    const scenarios = scenariosOf(variant);
    // Twice, so that about as many traces take their calls from a theme as from a scenario.
    const wide = [...themes, ...themes].map((calls) => ({ ...scenarios[0], calls }));
    this.walker = new Walker(variant, [...scenarios, ...wide], [], usable);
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
      for (const [at, pick] of plan.picks.entries()) {
        const choose = (machine.store.choices.source = choicesFrom(pick ?? 0));
        const call = this.pickCall(plan, at / plan.picks.length, choose);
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

  /** A trace tends to build something up, then to end processes, and then to ask what became of it. */
  private pickCall(plan: Plan, progress: number, choose: (count: number) => number): Step | undefined {
    const wanted = progress < 0.55 ? 'builds' : progress < 0.8 ? 'ends' : 'asks';
    const focused = { ...plan, themes: plan.themes.slice(0, 2) };
    for (;;) {
      const call = this.walker.pickCall(focused, choose);
      if (call === undefined || roleOf(call.action) === wanted || choose(wanted === 'builds' ? 5 : 3) === 0)
        return call;
    }
  }
}
