/** A settled trace that is made one call at a time. It keeps a single state, so it takes one of the ways that are open. */
import { nthProcessName, nthThreadName, processOf, resourceOf } from '../../traces/actions';
import { noResult } from '../../traces/results';
import type { Action, Call, Observation } from '../../traces/trace';
import { newcomerOf, observationsAfter } from '../../traces/traits';
import type { ClauseId } from '../../spec/clauses';
import type { Variant } from '../../spec/variant';
import { observations, type ObservationName, type ResourceKind, type Signal } from '../../spec/vocabulary';
import type { State } from '../oracle/observed-world';
import { resourceNames, roomForAny } from '../oracle/room';
import { Run } from '../oracle/run';
import { canCall } from '../semantics/step';
import { pick, type Choose, type Scope } from './draw';

const room = { processes: 6, threads: 3, ofEachResource: 2 };
const namesOf = (kind: ResourceKind): string[] => resourceNames[kind].slice(0, room.ofEachResource);

export interface Preview {
  readonly call: Call;
  readonly result: string;
  readonly state: State;
  readonly changes: boolean;
  /** Those that fire in it. */
  readonly clauses: ReadonlySet<ClauseId>;
}

export class GrowingTrace {
  readonly actions: Action[] = [];
  private readonly start: Run;
  private state: State;
  private readonly threads = ['A'];
  private readonly pipes: string[] = [];
  private readonly exits: Record<string, Call> = {};
  private readonly blocked = new Set<string>();
  private readonly logs = new Set<ObservationName>();

  constructor(
    variant: Variant,
    private readonly signals: readonly Signal[],
    private readonly choose: Choose,
  ) {
    const sizes = { processes: room.processes, threads: room.threads, childSignals: 16 };
    this.start = Run.start(variant, roomForAny(sizes, room.ofEachResource), {
      oneOrder: true,
      notesClauses: true,
    });
    [this.state] = this.start.states;
  }

  get processes(): string[] {
    return this.threads.filter((thread) => thread === processOf(thread));
  }

  /** Asks for the result of each blocked call that has returned, so that its thread can make another. */
  collect(): void {
    for (const actor of this.callers().filter((thread) => this.blocked.has(thread)))
      this.look({ kind: 'observation', name: 'returns', actor, args: [] });
  }

  callers(state = this.state): string[] {
    this.start.observed.world.store.load(state);
    return this.threads.filter((thread) => canCall(this.start.observed.names.thread(thread)));
  }

  /** What is alive, and the first of each resource, are named more often, since calls must meet to matter. */
  scopeOf(actor: string): Scope {
    const { names, world } = this.start.observed;
    world.store.load(this.state);
    const present = this.processes.filter((name) => names.process(name).life !== 'gone');
    const groups = present.map((name) => String(names.process(name).group));
    const own = this.threads.filter((thread) => processOf(thread) === processOf(actor)).length;
    const fresh = {
      process: this.processes.length < room.processes ? [nthProcessName(this.processes.length)] : [],
      thread: own < room.threads ? [nthThreadName(own - 1)] : [],
      pipe: namesOf('pipes').slice(this.pipes.length, this.pipes.length + 1),
    };
    const favouringFirst = (all: readonly string[]): string[] => [
      ...all,
      ...all.slice(0, 1),
      ...all.slice(0, 1),
    ];
    return {
      actor,
      processes: [...this.processes, ...present, ...present],
      groups: [...this.processes, ...groups, ...groups],
      signals: this.signals,
      fresh: (kind) => fresh[kind],
      resources: (kind) => favouringFirst(kind === 'pipes' ? this.pipes : namesOf(kind)),
      numbers: (declared) => [
        ...declared,
        ...declared.slice(0, 2).flatMap((usual) => declared.map(() => usual)),
      ],
    };
  }

  /** What the call would do. A call that introduces a name must then be made. */
  preview(call: Call): Preview {
    const { result, state, clauses } = this.outcomeOf(call);
    return { call, result, state, clauses, changes: state !== this.state };
  }

  /** How many clauses fire in the call, or would if a process ended after it. */
  promiseOf({ state, clauses }: Preview): number {
    const all = new Set(clauses);
    for (const actor of this.callers(state).filter((thread) => thread === processOf(thread))) {
      const exit = (this.exits[actor] ??= { kind: 'call', actor, name: '_exit', args: ['0'] });
      for (const clause of this.start.withStates([state]).outcomes([exit])[0]?.fired ?? []) all.add(clause);
    }
    return all.size;
  }

  make({ call, result, state }: Preview): void {
    const newcomer = newcomerOf(call);
    this.state = state;
    this.actions.push(result === noResult ? call : { ...call, result });
    if (newcomer !== undefined) (newcomer.kind === 'pipe' ? this.pipes : this.threads).push(newcomer.name);
    if (result === 'blocks') this.blocked.add(call.actor);
    for (const log of observationsAfter(call)) this.logs.add(log);
  }

  /** Adds what can be seen now. A log of what ran at an exit is read only at the end. */
  observe(atEnd: boolean): void {
    const { names, world } = this.start.observed;
    for (const actor of this.blocked) {
      world.store.load(this.state);
      const { exists, owner } = names.thread(actor);
      if (exists && owner.life === 'running')
        this.look({ kind: 'observation', name: 'returns', actor, args: [] });
    }
    for (const name of ['state' as const, ...this.logs]) {
      const [parameter] = observations[name].parameters;
      if (!atEnd && name !== 'state' && name !== 'signals') continue;
      const resources = this.actions.flatMap((action) => resourceOf(action) ?? []);
      const subjects =
        parameter === 'process'
          ? this.processes
          : new Set(resources.filter(({ kind }) => kind === parameter).map((resource) => resource.name));
      for (const subject of subjects) this.look({ kind: 'observation', name, args: [subject] });
    }
  }

  private look(observation: Observation): void {
    const { result, state } = this.outcomeOf(observation);
    this.state = state;
    this.actions.push({ ...observation, result });
    if (observation.actor !== undefined && result !== 'blocks') this.blocked.delete(observation.actor);
  }

  private outcomeOf(action: Action): { result: string; state: State; clauses: ReadonlySet<ClauseId> } {
    const { result, states, fired } = pick(
      this.start.withStates([this.state]).outcomes([action]),
      this.choose,
    );
    return { result: result!, state: pick(states, this.choose), clauses: fired };
  }
}
