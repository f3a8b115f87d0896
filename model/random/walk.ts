/** Long runs of many processes with every kind of call, steered by a list of numbers that fast-check makes. */
import fc from 'fast-check';
import { formatAction } from '../../traces/format';
import { signatureOf } from '../../traces/trace';
import { forks, isEnding, mayBlock, sends, stops } from '../../traces/traits';
import type { Property } from '../../properties/property';
import { isAlive } from '../../spec/state';
import type { Variant } from '../../spec/variant';
import type { Mix } from './mixes';
import type { Step } from '../semantics/step';
import { Machine } from '../transition-system/machine';
import { pick } from './draw';

export const wideBounds = { processes: 8, threads: 3, resources: 2, leastSteps: 60, mostSteps: 120 };

export interface Plan {
  /** The mixes whose calls this run uses. A few at a time reach further than all at once. */
  readonly mixes: readonly number[];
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
  /** With each line as its place among the machine's patterns. */
  private readonly mixes: number[][][];
  private readonly steps: Step[] = [];

  constructor(variant: Variant, mixes: readonly Mix[], properties: readonly Property[]) {
    const calls = [...new Set(mixes.flat(2).map(formatAction))];
    const { processes, threads, mostSteps } = wideBounds;
    this.machine = new Machine(
      variant,
      { id: 'random', description: '', processes, threads, maxCalls: mostSteps, calls },
      properties,
    );
    this.mixes = mixes.map((mix) => mix.map((list) => list.map((call) => calls.indexOf(formatAction(call)))));
  }

  plans(least = wideBounds.leastSteps, most = wideBounds.mostSteps): fc.Arbitrary<Plan> {
    const onePick = fc.option(fc.noShrink(fc.noBias(fc.nat())), { freq: 1000 });
    return fc.record({
      mixes: fc.noShrink(fc.array(fc.noBias(fc.nat(this.mixes.length - 1)), { minLength: 1, maxLength: 3 })),
      picks: fc.array(onePick, { minLength: least, maxLength: most, size: 'max' }),
    });
  }

  /** A pattern is picked first and then one of its instances, or the calls with most arguments would crowd out the rest. */
  pickCall({ mixes }: Plan, choose: (count: number) => number): Step | undefined {
    const { machine, steps } = this;
    const lists = mixes.flatMap((mix) => this.mixes[mix]);
    const alive = machine.world.processes.filter(isAlive).length - 1;
    // Runs that die out early test little, so a small family tends to grow.
    const births = lists.filter(([pattern]) => forks(machine.patterns[pattern]));
    for (let tries = 0; tries < 20; tries++) {
      const from = births.length > 0 && choose(alive * alive + 2) < 1 ? births : lists;
      const count =
        from.length === 0 ? 0 : machine.alphabet.enabledOf(pick(pick(from, choose), choose), steps);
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
