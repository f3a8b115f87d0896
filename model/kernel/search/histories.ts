/**
 * Checks linearizability. It tracks the set of the specification's states that agree with what programs have seen
 * of a kernel so far. In the specification, a call may take effect at any moment between its beginning and its
 * return.
 */
import type { Variant } from '../../../spec/variant';
import { threadLogOf } from '../../oracle/logs';
import { visibleLife } from '../../oracle/observations';
import { ObservedWorld } from '../../oracle/observed-world';
import { Run } from '../../oracle/run';
import { StateSets, type StateSet } from '../../refinement/state-sets';
import { isInCall } from '../../semantics/step';
import type { VisibleStep, KernelGraph, Outline, ThreadStatus } from './graph';

/**
 * The specification's states that agree with a history. These are interned. An empty set means that the
 * specification forbids the history.
 */
export interface SpecStates {
  readonly run: Run;
  readonly states: StateSet;
  readonly after: Map<VisibleStep | Outline, SpecStates>;
}

export class Histories {
  readonly initial: SpecStates;
  private readonly observed: ObservedWorld;
  private readonly sets = new StateSets();
  private readonly known = new Map<StateSet, SpecStates>();

  constructor(
    specification: Variant,
    private readonly graph: KernelGraph,
  ) {
    const start = Run.start(specification, graph.room, { texts: graph.texts, remembers: true });
    this.observed = start.observed;
    this.initial = this.specStates(start);
  }

  after(set: SpecStates, visible: VisibleStep): SpecStates {
    return set.after.get(visible) ?? this.learn(set, visible, this.follow(set.run, visible));
  }

  /**
   * Keeps the states that match a quiescent kernel: the specification must also have nothing left to do, with the
   * same calls blocked and the same processes alive.
   */
  atRest(set: SpecStates, outline: Outline): SpecStates {
    return (
      set.after.get(outline) ??
      this.learn(
        set,
        outline,
        set.run.settled().where(() => this.restsAs(outline)),
      )
    );
  }

  private learn(set: SpecStates, seen: VisibleStep | Outline, run: Run): SpecStates {
    const next = this.specStates(run.runningOn());
    set.after.set(seen, next);
    return next;
  }

  private specStates(run: Run): SpecStates {
    const states = this.sets.of(run.states);
    if (!this.known.has(states)) this.known.set(states, { run, states, after: new Map() });
    return this.known.get(states)!;
  }

  private follow(run: Run, { actor, call, result, starts, seen }: VisibleStep): Run {
    const { observed } = this;
    const log = actor === 'init' ? undefined : threadLogOf(observed.names.thread(actor));
    const returned = result === undefined ? 0 : observed.texts.numberOf(result);
    return (call === null ? run : run.begin(call)).where(() => {
      if (starts && log!.started !== 0) return false;
      if (returned !== 0) {
        if (log!.result !== returned) return false;
        Object.assign(log!, { result: 0, awaiting: false, held: false });
      }
      return this.graph.observations.every(
        (each, at) => seen[at] === null || seen[at] === observed.look(each),
      );
    });
  }

  private restsAs({ statuses, lives }: Outline): boolean {
    const { world } = this.observed;
    return (
      world.processes.every(
        (each) => each.index === 0 || (lives[each.index] ?? 'gone') === visibleLife(each),
      ) && this.graph.room.actors.every((actor, at) => this.standsAs(actor, statuses[at]))
    );
  }

  /**
   * Whether the specification's thread matches the kernel's status for it. A thread in user mode always matches: if
   * it should have ended, its next call shows that.
   */
  private standsAs(actor: string, status: ThreadStatus): boolean {
    const thread = this.observed.names.thread(actor);
    if (status === 'free' || status === 'stopped') return true;
    if (status === 'calling' || status === 'forking') return isInCall(thread);
    Object.assign(threadLogOf(thread), { started: 0, result: 0, awaiting: false, held: false });
    return !thread.exists;
  }
}
