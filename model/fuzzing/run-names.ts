/** The names that a run has used so far, and so what its next line can name and look at. */
import { nthProcessName, nthThreadName, processesOf, processOf, resourceOf } from '../../traces/actions';
import { observationNames } from '../../traces/keywords';
import type { Action, Observation } from '../../traces/trace';
import { forks, newcomerOf, type Newcomer } from '../../traces/traits';
import { observations, signals, type ResourceKind } from '../../spec/vocabulary';
import { ObservedWorld } from '../oracle/observed-world';
import { resourceNames, roomForAny } from '../oracle/room';
import type { Scope } from '../random/draw';

export const runBounds = { processes: 7, threads: 3, resources: 3 };

const processNames = Array.from({ length: runBounds.processes }, (_, at) => nthProcessName(at));
const threadNames = Array.from({ length: runBounds.threads - 1 }, (_, at) => nthThreadName(at));

/** Room for any run. */
export const fullRoom = roomForAny(
  { processes: runBounds.processes, threads: runBounds.threads, childSignals: 6 },
  runBounds.resources,
);

export class RunNames {
  private allObservations: Observation[] | undefined;

  private constructor(
    /** Processes and their other threads. */
    readonly actors: readonly string[],
    readonly processes: readonly string[],
    private readonly used: Partial<Record<ResourceKind, readonly string[]>>,
  ) {}

  static readonly start = new RunNames(['A'], ['A'], {});

  after(call: Action): RunNames {
    const { actors, processes, used } = this;
    const resource = resourceOf(call);
    if (resource !== undefined) {
      const { kind, name } = resource;
      return this.named(kind).includes(name)
        ? this
        : new RunNames(actors, processes, { ...used, [kind]: [...this.named(kind), name] });
    }
    const name = newcomerOf(call)?.name;
    return name === undefined
      ? this
      : new RunNames([...actors, name], forks(call) ? [...processes, name] : processes, used);
  }

  /** Whether every process, thread and pipe that the line names has been introduced. */
  knows(call: Action): boolean {
    const own = newcomerOf(call)?.name;
    const { kind, name } = resourceOf(call) ?? {};
    return (
      processesOf(call).every((process) => process === own || this.processes.includes(process)) &&
      (kind !== 'pipes' || name === own || this.named(kind).includes(name!))
    );
  }

  named(kind: ResourceKind): readonly string[] {
    return this.used[kind] ?? [];
  }

  /** The next resource of a kind is among them, but for a pipe, which must be made first. */
  usable(kind: ResourceKind): readonly string[] {
    const named = this.named(kind);
    return kind === 'pipes' ? named : [...named, ...named, ...this.next(kind)];
  }

  fresh(kind: Newcomer['kind'], actor: string): readonly string[] {
    if (kind === 'pipe') return this.next('pipes');
    const { length } = this.processes;
    if (kind === 'process') return processNames.slice(length, length + 1);
    return threadNames.filter((name) => !this.actors.includes(`${processOf(actor)}.${name}`)).slice(0, 1);
  }

  /** Everything that an observer can look at. */
  get observations(): readonly Observation[] {
    return (this.allObservations ??= observationNames.words.flatMap((name): Observation[] => {
      const [kind] = observations[name].parameters;
      if (kind === undefined)
        return this.actors.map((actor) => ({ kind: 'observation', name, actor, args: [] }));
      const subjects = kind === 'process' ? this.processes : this.named(kind as ResourceKind);
      return subjects.map((subject) => ({ kind: 'observation', name, args: [subject] }));
    }));
  }

  /** What the actor can name in the present state, with nothing preferred. */
  scopeOf(actor: string, { world }: ObservedWorld): Scope {
    return {
      actor,
      processes: this.processes,
      groups: this.processes.filter((_, at) => world.membersOf(world.processes[at + 1]).length > 0),
      signals,
      fresh: (kind) => this.fresh(kind, actor),
      resources: (kind) => this.named(kind),
      numbers: (declared) => declared.slice(0, 2),
    };
  }

  private next(kind: ResourceKind): readonly string[] {
    return resourceNames[kind]
      .filter((name) => !this.named(kind).includes(name))
      .slice(0, this.named(kind).length < runBounds.resources ? 1 : 0);
  }
}
