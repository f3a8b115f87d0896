/** Keeps track of the consequences that a dying process still owes, and of which may come next. */
import { hasOutstandingIO } from '../consequences/asynchronous-io';
import { consequenceNames, consequences, type ConsequenceName, type Work } from '../consequences/steps';
import { InputError } from '../errors';
import type { Process } from '../state';
import { findNamed } from '../suggest';
import { runReduced } from './teardown-reduction';
import type { ResourceKind } from '../words';
import type { World } from '../world';

/** A step that a model adds to every termination. */
export interface OwnStep {
  readonly name: string;
  run(world: World, dying: Process): void;
}

/** Steps that must come in this order. The others stay free. */
export type TeardownOrder = readonly (ConsequenceName | OwnStep)[];

export interface TeardownStep {
  readonly name: string;
  readonly bit: number;
  readonly releases: readonly ResourceKind[];
  /** The bits of the steps that must be done first. */
  after: number;
  remaining(world: World, dying: Process): number;
  run(world: World, dying: Process): void;
}

const bitOf = Object.fromEntries(consequenceNames.map((name, at) => [name, 1 << at])) as Record<
  ConsequenceName,
  number
>;
/** Each step has one bit of a process's field `outstanding`. */
const maxSteps = 32;
const maxOwnSteps = maxSteps - consequenceNames.length;

/**
 * One step made of two rules. If a model's rule for the first part makes no progress, the second is still
 * done.
 */
function inTwoParts(first: Work, second: Work): Pick<TeardownStep, 'remaining' | 'run'> {
  return {
    remaining: (world, dying) => first.remaining(world, dying) + second.remaining(world, dying),
    run(world, dying) {
      const [own, more] = [first.remaining(world, dying), second.remaining(world, dying)];
      // The standard gives the two parts no order, so either may come next.
      if (more > 0 && (own === 0 || world.anyOf([false, true])))
        return world.rules[second.rule](world, dying);
      runReduced(world, first.rule, dying);
      if (more === 0 || first.remaining(world, dying) < own) return;
      for (let turn = 0; turn < more && second.remaining(world, dying) > 0; turn++)
        world.rules[second.rule](world, dying);
    },
  };
}

function standardStep(name: ConsequenceName): TeardownStep {
  const { rule, remaining, also, after = [], releases = [] } = consequences[name];
  return {
    name,
    bit: bitOf[name],
    releases,
    after: after.reduce((bits, earlier) => bits | bitOf[earlier as ConsequenceName], 0),
    remaining,
    run: (world, dying) => runReduced(world, rule, dying),
    ...(also && inTwoParts({ rule, remaining }, also)),
  };
}

export class Teardown {
  readonly steps: readonly TeardownStep[];
  private readonly sigchldIsFree: boolean;

  constructor(order: TeardownOrder, constraints: { cleanupFirst: boolean; statusBeforeSigchld: boolean }) {
    const steps = consequenceNames.map(standardStep);
    const named = (name: string): TeardownStep | undefined => steps.find((step) => step.name === name);
    for (const step of steps) {
      if (constraints.cleanupFirst && step.releases.length > 0) named('status')!.after |= step.bit;
    }
    if (constraints.statusBeforeSigchld) named('sigchld')!.after |= bitOf.status;

    const ordered = order.map((entry) => {
      if (typeof entry === 'string') return findNamed('teardown step', entry, steps, (step) => step.name);
      if (named(entry.name)) throw new InputError(`the teardown step "${entry.name}" exists already`);
      if (steps.length === maxSteps)
        throw new InputError(`a model can add at most ${maxOwnSteps} teardown steps`);
      const { name, run } = entry;
      return steps[
        steps.push({ name, bit: 1 << steps.length, releases: [], after: 0, remaining: () => 1, run }) - 1
      ];
    });
    const listed = ordered.reduce((bits, step) => bits | step.bit, 0);
    let earlier = 0;
    for (const step of ordered) {
      if (earlier & step.bit) throw new InputError(`the teardown step "${step.name}" is listed twice`);
      step.after = (step.after & ~listed) | earlier;
      earlier |= step.bit;
    }
    this.sigchldIsFree = (listed & bitOf.sigchld) === 0 && !constraints.statusBeforeSigchld;
    this.steps = steps;
    rejectCycles(steps);
  }

  begin(world: World, dying: Process): void {
    dying.outstanding = this.withoutIdleSteps(world, dying, this.possibleSteps(world).bits);
  }

  isOutstanding(dying: Process, name: ConsequenceName): boolean {
    return (dying.outstanding & bitOf[name]) !== 0;
  }

  /** Drops a step, and says whether it was still to come. */
  cancel(dying: Process, name: ConsequenceName): boolean {
    const wasOutstanding = this.isOutstanding(dying, name);
    dying.outstanding &= ~bitOf[name];
    return wasOutstanding;
  }

  /** Does all of a step now, if it is still to come. */
  finish(world: World, dying: Process, name: ConsequenceName): void {
    while (this.isOutstanding(dying, name))
      this.perform(world, dying, this.steps[consequenceNames.indexOf(name)]);
  }

  isEnabled(world: World, dying: Process, step: TeardownStep): boolean {
    const { outstanding } = dying;
    if ((outstanding & step.bit) === 0 || (outstanding & step.after) !== 0) return false;
    // An exit that waits for its I/O may do so at any point, with some consequences still to come.
    if (dying.awaitsIO && hasOutstandingIO(dying)) return false;
    if (!this.isEarlySigchld(step, outstanding)) return true;
    return step.remaining(world, dying) > 0 && world.rules.wantsZombies(world, dying.parent!);
  }

  take(world: World, dying: Process, step: TeardownStep): void {
    this.perform(world, dying, step);
    this.skipIdleSteps(world, dying);
  }

  private perform(world: World, dying: Process, step: TeardownStep): void {
    const before = step.remaining(world, dying);
    if (before > 0) step.run(world, dying);
    const left = before > 1 ? step.remaining(world, dying) : 0;
    // A rule that made no progress has done all that it ever will.
    if (left === 0 || left >= before) dying.outstanding &= ~step.bit;
  }

  /** A consequence whose turn has come and that has nothing to do takes no step. */
  skipIdleSteps(world: World, dying: Process): void {
    if (dying.outstanding !== 0) dying.outstanding = this.withoutIdleSteps(world, dying, dying.outstanding);
  }

  /** The steps for which this world has resources. */
  possibleSteps(world: World): { steps: readonly TeardownStep[]; bits: number } {
    if (world.teardownSteps === null) {
      const steps = this.steps.filter(
        ({ releases }) => releases.length === 0 || releases.some((kind) => world.store.sizeOf(kind) > 0),
      );
      world.teardownSteps = { steps, bits: steps.reduce((bits, step) => bits | step.bit, 0) };
    }
    return world.teardownSteps;
  }

  /**
   * Whether this is the SIGCHLD, while the status is still to come. It is not skipped yet even if it has
   * nothing to do, since the parent may still install a handler.
   */
  private isEarlySigchld(step: TeardownStep, outstanding: number): boolean {
    return step.bit === bitOf.sigchld && this.sigchldIsFree && (outstanding & bitOf.status) !== 0;
  }

  private withoutIdleSteps(world: World, dying: Process, outstanding: number): number {
    const { steps } = this.possibleSteps(world);
    for (let before = 0; before !== outstanding;) {
      before = outstanding;
      let waiting = false;
      for (const step of steps) {
        if ((outstanding & step.bit) === 0 || this.isEarlySigchld(step, outstanding)) continue;
        if ((outstanding & step.after) !== 0)
          waiting ||= step.bit !== bitOf.status && step.after !== bitOf.status;
        else if (step.remaining(world, dying) === 0) outstanding &= ~step.bit;
      }
      if (!waiting) break;
    }
    return outstanding;
  }
}

function rejectCycles(steps: readonly TeardownStep[]): void {
  let done = 0;
  for (let round = 0; round < steps.length; round++) {
    for (const step of steps) if ((step.after & ~done) === 0) done |= step.bit;
  }
  const stuck = steps.filter((step) => (done & step.bit) === 0).map((step) => step.name);
  if (stuck.length > 0) throw new InputError(`these teardown steps wait for each other: ${stuck.join(', ')}`);
}
