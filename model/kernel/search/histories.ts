/**
 * Follows what programs have seen of a kernel, with the set of the specification's states that agree with it. A
 * call takes effect there at any moment between its beginning and its return: this is linearizability.
 */
import type { Call } from '../../../traces/trace';
import type { Variant } from '../../../spec/variant';
import { oracleIn } from '../../fuzzing/simulation';
import { Texts, threadLogOf } from '../../oracle/logs';
import { observe, visibleLife } from '../../oracle/observations';
import type { Oracle, State } from '../../oracle/oracle';
import { isInCall } from '../../semantics/step';
import type { Happening, KernelGraph, Outline, Stance } from './graph';

/** Equal ones are one object. One without a state stands for a history that the specification forbids. */
export interface Agreeing {
  readonly states: readonly State[];
  /** Their numbers, in order. */
  readonly numbers: Int32Array;
  readonly after: Map<Happening | Outline, Agreeing>;
}

export function isSubset({ numbers: few }: Agreeing, { numbers: many }: Agreeing): boolean {
  let at = 0;
  for (const number of few) {
    while (at < many.length && many[at] < number) at++;
    if (many[at] !== number) return false;
  }
  return true;
}

export class Histories {
  readonly initial: Agreeing;
  private readonly oracle: Oracle;
  private readonly numbers = new Texts();
  private readonly sets = new Map<string, Agreeing>();

  constructor(
    specification: Variant,
    private readonly graph: KernelGraph,
  ) {
    this.oracle = oracleIn(graph.room, specification, graph.texts);
    this.oracle.stepper.memory = [new Map(), new Map()];
    this.initial = this.setOf(this.oracle.initial);
  }

  after(set: Agreeing, happening: Happening): Agreeing {
    return set.after.get(happening) ?? this.learn(set, happening, (states) => this.follow(states, happening));
  }

  /** What has not returned by now is blocked, and what has not happened never will. */
  atRest(set: Agreeing, outline: Outline): Agreeing {
    return (
      set.after.get(outline) ??
      this.learn(set, outline, (states) =>
        this.keep(this.oracle.stepper.settle(states), () => this.restsAs(outline)),
      )
    );
  }

  private learn(
    set: Agreeing,
    seen: Happening | Outline,
    follow: (states: readonly State[]) => State[],
  ): Agreeing {
    this.oracle.claimWorld();
    const next = this.setOf(this.oracle.stepper.closure(follow(set.states)));
    set.after.set(seen, next);
    return next;
  }

  private setOf(states: readonly State[]): Agreeing {
    const numbers = new Int32Array(states.map((state) => this.numbers.numberOf(state))).sort();
    const key = Buffer.from(numbers.buffer).toString('latin1');
    if (!this.sets.has(key)) this.sets.set(key, { states, numbers, after: new Map() });
    return this.sets.get(key)!;
  }

  /** The test may also write in the logs. */
  private keep(states: readonly State[], test: () => boolean): State[] {
    const { store } = this.oracle.world;
    return states.flatMap((state) => {
      store.load(state);
      return !test() ? [] : store.journalLength === 0 ? state : store.saveSinceLoad();
    });
  }

  private begin(states: readonly State[], call: Call): State[] {
    const { oracle } = this;
    const { racers } = oracle.stepper;
    const step = oracle.bound(call);
    const started = racers.indexOf(step) + 1 || racers.push(step);
    const log = threadLogOf(step.thread!);
    return oracle.stepper.closure(
      oracle.rewrite(states, () => Object.assign(log, { started, awaiting: true })),
    );
  }

  private follow(states: readonly State[], { actor, call, result, starts, seen }: Happening): State[] {
    const { world, names, stepper } = this.oracle;
    const log = actor === 'init' ? undefined : threadLogOf(names.thread(actor));
    const returned = result === undefined ? 0 : stepper.texts.numberOf(result);
    return this.keep(call === null ? states : this.begin(states, call), () => {
      if (starts && log!.started !== 0) return false;
      if (returned !== 0) {
        if (log!.result !== returned) return false;
        Object.assign(log!, { result: 0, awaiting: false, held: false });
      }
      return this.graph.observations.every(
        (each, at) => seen[at] === null || seen[at] === observe(world, names, stepper.texts, each),
      );
    });
  }

  private restsAs({ stances, lives }: Outline): boolean {
    const { world } = this.oracle;
    return (
      world.processes.every(
        (each) => each.index === 0 || (lives[each.index] ?? 'gone') === visibleLife(each),
      ) && this.graph.room.actors.every((actor, at) => this.standsAs(actor, stances[at]))
    );
  }

  /** A thread that should have ended, and is free, is caught by its next call. */
  private standsAs(actor: string, stance: Stance): boolean {
    const thread = this.oracle.names.thread(actor);
    if (stance === 'free' || stance === 'stopped') return true;
    if (stance === 'calling' || stance === 'forking') return isInCall(thread);
    Object.assign(threadLogOf(thread), { started: 0, result: 0, awaiting: false, held: false });
    return !thread.exists;
  }
}
