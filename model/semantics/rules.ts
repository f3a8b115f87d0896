/** The semantics of the specification's rules, and of every model that replaces some of them. */
import { watchChanges } from '../../counterexamples/changes';
import { treeOf } from '../../counterexamples/process-tree';
import type { StoryStep } from '../../counterexamples/story';
import { standardProperties } from '../../properties';
import { clauses } from '../../spec/clauses';
import { mayWakeOverlookedWaiters } from '../../spec/calls/wait';
import { advanceIO, canCompleteIO } from '../../spec/consequences/asynchronous-io';
import { snapshotOf } from '../../spec/declare/snapshot';
import type { Process, Thread } from '../../spec/state';
import type { TeardownStep } from '../../spec/variant/teardown';
import type { BoundRule, Site } from '../../spec/vocabulary/site';
import { calls, type InternalName } from '../../spec/vocabulary';
import { signals } from '../../spec/words';
import type { World } from '../../spec/world';
import { formatAction } from '../../traces/format';
import type { Action, Call } from '../../traces/trace';
import { standardScenarios } from './scenarios/standard';
import type { Semantics, Interpreter, Progress } from './semantics';
import { slotName, type Step } from './step';

interface StepsOfProcess {
  readonly process: Process;
  readonly teardown: readonly Step[];
  readonly deliver: readonly Step[];
  readonly resume: readonly Step[];
  readonly notify: Step;
  readonly reap: Step;
  readonly hangup: Step;
  readonly continue: Step;
  readonly io: Step;
}

export const ruleSemantics: Semantics = {
  searches: ['states', 'traces', 'random-runs', 'guided-runs'],
  vocabulary: ({ unsupported }) => ({ unsupported }),
  // Properties of other editions, and of option groups that are switched off, are left out.
  properties: (variant) =>
    standardProperties.filter((property) => property.clauses!.some((id) => variant.includes(clauses[id]))),
  scenarios: () => standardScenarios,
  interpreter: (world) => new RuleInterpreter(world),
  underRules: (variant) => variant,
};

class RuleInterpreter implements Interpreter {
  readonly answersInOneStep = true;
  /**
   * The internal steps of each process, by slot. init has none of its own: the step in which it reaps a zombie is
   * listed under that zombie.
   */
  private readonly bySlot: readonly StepsOfProcess[];
  private readonly teardown: readonly TeardownStep[];
  private readonly hasIO: boolean;

  constructor(private readonly world: World) {
    this.teardown = world.variant.teardown.possibleSteps(world).steps;
    this.hasIO = world.disks.length + world.pipes.length > 0;
    this.bySlot = world.processes.map((process) => this.stepsOf(process));
  }

  bind(call: Call, site: Site): BoundRule {
    const run = calls[call.name].rule(site);
    return () => {
      mayWakeOverlookedWaiters(this.world);
      return run();
    };
  }

  /** A rule answers its call in one step. */
  progressOf(): Progress {
    return 'answered';
  }

  settle<State>(start: readonly State[], successors: ReadonlyMap<State, readonly State[]>): State[] {
    const settled: State[] = [];
    for (const [state, next] of successors) if (next.length === 0) settled.push(state);
    // If no state is final, the model runs for ever. An observer sees that as a hang, so the start states are kept.
    return settled.length > 0 ? settled : [...start];
  }

  describeStep(_step: Step, take: () => Action): StoryStep[] {
    const changes = watchChanges(this.world);
    const line = formatAction(take());
    return [{ line, changes: changes() }];
  }

  describeProcesses(): string[] {
    return treeOf(snapshotOf(this.world.store));
  }

  internalSteps(into: Step[]): number {
    let count = 0;
    for (let slot = 1; slot < this.bySlot.length; slot++) count = this.enabledFor(slot, into, count);
    return count;
  }

  private enabledFor(slot: number, into: Step[], count: number): number {
    const { world, teardown } = this;
    const own = this.bySlot[slot];
    const { process } = own;
    if (process.outstanding !== 0) {
      for (let at = 0; at < teardown.length; at++) {
        if (world.variant.teardown.isEnabled(world, process, teardown[at])) into[count++] = own.teardown[at];
      }
    }
    if (this.hasIO && canCompleteIO(process)) into[count++] = own.io;
    const { life } = process;
    if (life === 'gone') return count;
    for (let pending = process.pending.bits; pending !== 0; pending &= pending - 1) {
      const at = 31 - Math.clz32(pending & -pending);
      if (world.rules.canTakeSignal(world, process, signals[at])) into[count++] = own.deliver[at];
    }
    for (const thread of process.threads) {
      if (thread.woken && this.canResume(thread)) into[count++] = own.resume[thread.index];
    }
    if (process.owesContinued) into[count++] = own.notify;
    if (life === 'zombie' && process.parent === world.init && world.init.threads[0].woken)
      into[count++] = own.reap;
    if (process.owedContinue || process.owedHangup) {
      const step = this.bySlot[process.group!.index][process.owedHangup ? 'hangup' : 'continue'];
      if (count === 0 || into.lastIndexOf(step, count - 1) < 0) into[count++] = step;
    }
    return count;
  }

  private canResume(thread: Thread): boolean {
    const { world } = this;
    const process = thread.owner;
    if (thread.blockedIn === null || process.resuming) return false;
    if (process.life === 'stopped' && !world.permits('stopped-waiter', 'served')) return false;
    if (!thread.request.noWait || world.permits('wnowait-waiters', 'any-order')) return true;
    return !process.threads.some(
      (other) => other.woken && other.blockedIn === 'wait' && !other.request.noWait,
    );
  }

  private stepsOf(process: Process): StepsOfProcess {
    const { world } = this;
    const { rules } = world;
    const step = (
      name: InternalName,
      run: () => void,
      more: string[] = [],
      thread: Thread | null = null,
    ): Step => ({
      action: {
        kind: 'internal',
        name,
        args: [thread ? slotName.thread(thread) : slotName.process(process), ...more],
      },
      process,
      thread,
      targets: [],
      request: null,
      watchers: null,
      run,
    });
    return {
      process,
      teardown: this.teardown.map((each) =>
        step('teardown', () => world.variant.teardown.take(world, process, each), [each.name]),
      ),
      deliver: signals.map((signal) =>
        step('deliver', () => rules.deliverSignal(world, process, signal), [signal]),
      ),
      resume: process.threads.map((thread) => step('resume', () => rules.resume(world, thread), [], thread)),
      notify: step('notify', () => rules.signalContinued(world, process)),
      reap: step('reap', () => rules.reapByInit(world, process)),
      hangup: step('hangup', () => rules.hangUpGroup(world, process)),
      continue: step('continue', () => rules.continueGroup(world, process)),
      io: step('io', () => advanceIO(world, process)),
    };
  }
}
