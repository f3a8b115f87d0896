/** Long runs of many processes with every kind of call, steered by a list of numbers that fast-check makes. */
import fc from 'fast-check';
import { formatAction } from '../../language/format';
import { signatureOf, type Call } from '../../language/trace';
import { forks, isEnding, mayBlock, sends, stops } from '../../language/traits';
import type { Property } from '../../properties/property';
import { isAlive } from '../../spec/state';
import type { Variant } from '../../spec/variant';
import { furtherCalls } from '../scenarios/random';
import type { Scenario } from '../scenarios/scenario';
import type { Step } from '../steps/step';
import { patternsOf } from '../transition-system/alphabet';
import { Machine } from '../transition-system/machine';

export const wideBounds = { processes: 8, threads: 3, leastSteps: 60, mostSteps: 120 };

export interface Plan {
  /** The scenarios whose calls this run uses. A few at a time reach further than all at once. */
  readonly themes: readonly number[];
  /** One number for each step, which picks among the enabled ones. Shrinking turns them to null. */
  readonly picks: readonly (number | null)[];
}

/** Turns one pick into as many choices as its step needs. */
export function choicesFrom(seed: number): (count: number) => number {
  let state = seed;
  return (count) => {
    state = (state + 0x6d2b79f5) | 0;
    const mixed = Math.imul(state ^ (state >>> 15), 0x2c1b3c6d);
    return (Math.imul(mixed ^ (mixed >>> 13), 0x297a2d39) >>> 8) % count;
  };
}

export class Walker {
  readonly machine: Machine;
  /** For each theme, its patterns. */
  private readonly themes: number[][];
  private readonly steps: Step[] = [];

  constructor(
    variant: Variant,
    scenarios: readonly Scenario[],
    properties: readonly Property[],
    usable: (call: Call) => boolean = () => true,
  ) {
    const lists = [...scenarios, { ...scenarios[0], calls: furtherCalls }].map((scenario) =>
      patternsOf(scenario, variant).filter(usable).map(formatAction),
    );
    const calls = [...new Set(lists.flat())];
    const { processes, threads, mostSteps } = wideBounds;
    this.machine = new Machine(
      variant,
      { id: 'random', description: '', processes, threads, maxCalls: mostSteps, calls },
      properties,
    );
    this.themes = lists.map((list) => list.map((call) => calls.indexOf(call)));
  }

  plans(least = wideBounds.leastSteps, most = wideBounds.mostSteps): fc.Arbitrary<Plan> {
    const pick = fc.option(fc.noShrink(fc.noBias(fc.nat())), { freq: 1000 });
    return fc.record({
      themes: fc.noShrink(
        fc.array(fc.noBias(fc.nat(this.themes.length - 1)), { minLength: 1, maxLength: 3 }),
      ),
      picks: fc.array(pick, { minLength: least, maxLength: most, size: 'max' }),
    });
  }

  /** A pattern is picked first and then one of its instances, or the calls with most arguments would crowd out the rest. */
  pickCall({ themes }: Plan, choose: (count: number) => number): Step | undefined {
    const { machine, steps } = this;
    const patterns = themes.flatMap((theme) => this.themes[theme]);
    const alive = machine.world.processes.filter(isAlive).length - 1;
    // Runs that die out early test little, so a small family tends to grow.
    const births = patterns.filter((pattern) => forks(machine.patterns[pattern]));
    for (let tries = 0; tries < 20; tries++) {
      const from = births.length > 0 && choose(alive * alive + 2) < 1 ? births : patterns;
      const count = from.length === 0 ? 0 : machine.alphabet.enabledOf(from[choose(from.length)], steps);
      const step = count === 0 ? undefined : steps[choose(count)];
      if (step !== undefined && (this.leavesACaller(step) || choose(12) === 0)) return step;
    }
    return undefined;
  }

  private leavesACaller({ action, process, targets }: Step): boolean {
    const halts = isEnding(action) || stops(action) || mayBlock(action);
    const victim = sends(action) && signatureOf(action).parameters[0] === 'process' ? targets[0] : process;
    return (
      !halts ||
      this.machine.world.processes.some(
        (other) =>
          other.index > 0 &&
          other !== victim &&
          other.life === 'running' &&
          other.threads.some((thread) => thread.exists && thread.blockedIn === null),
      )
    );
  }
}
