/** The names that a script has introduced so far, and those that its next line may introduce. */
import {
  nthProcessName,
  nthThreadName,
  processesOf,
  processOf,
  renameAction,
  resourceOf,
  withResource,
} from '../../traces/actions';
import type { Action, Observation } from '../../traces/trace';
import { newcomerOf, type Newcomer } from '../../traces/traits';
import type { ResourceKind } from '../../spec/vocabulary';
import { resourceNames } from '../oracle/room';
import { isObservation, questions, type Subjects } from '../semantics/questions';

/** The most that one script may have: `threads` in each process, and `resources` of each kind. */
export type Bounds = Readonly<Record<'processes' | 'threads' | 'resources' | 'calls', number>>;

const unbounded: Bounds = { processes: Infinity, threads: Infinity, resources: Infinity, calls: Infinity };

export class ScriptNames implements Subjects {
  readonly processes: readonly string[];
  private knownObservations: Observation[] | undefined;

  private constructor(
    private readonly bounds: Bounds,
    readonly threads: readonly string[],
    private readonly named: Partial<Record<ResourceKind, readonly string[]>>,
  ) {
    this.processes = threads.filter((name) => !name.includes('.'));
  }

  static of(actions: readonly Action[], bounds = unbounded): ScriptNames {
    return actions.reduce((names, action) => names.after(action), new ScriptNames(bounds, ['A'], {}));
  }

  after(action: Action): ScriptNames {
    const { bounds, threads, named } = this;
    const resource = resourceOf(action);
    if (resource === undefined) {
      const newcomer = newcomerOf(action);
      return newcomer === undefined ? this : new ScriptNames(bounds, [...threads, newcomer.name], named);
    }
    const { kind, name } = resource;
    if (this.resources(kind).includes(name)) return this;
    return new ScriptNames(bounds, threads, { ...named, [kind]: [...this.resources(kind), name] });
  }

  resources(kind: ResourceKind): readonly string[] {
    return this.named[kind] ?? [];
  }

  /** Takes a thread, or a resource as its kind and name, such as `files F`. */
  has(name: string): boolean {
    const [kind, resource] = name.split(' ');
    return resource === undefined
      ? this.threads.includes(name)
      : this.resources(kind as ResourceKind).includes(resource);
  }

  /** Whether every process and pipe that the action uses has been introduced. */
  knows(action: Action): boolean {
    const own = newcomerOf(action)?.name;
    const { kind, name } = resourceOf(action) ?? {};
    return (
      processesOf(action).every((process) => process === own || this.processes.includes(process)) &&
      (kind !== 'pipes' || name === own || this.resources(kind).includes(name!))
    );
  }

  get observations(): readonly Observation[] {
    return (this.knownObservations ??= questions(this, isObservation));
  }

  /** Names are given in a fixed order. The list is empty if the bounds allow no more. */
  nextResource(kind: ResourceKind): readonly string[] {
    const { length } = this.resources(kind);
    return length < this.bounds.resources ? resourceNames[kind].slice(length, length + 1) : [];
  }

  /** The same for what this actor could create. */
  fresh(kind: Newcomer['kind'], actor: string): readonly string[] {
    const { bounds, processes, threads } = this;
    if (kind === 'pipe') return this.nextResource('pipes');
    if (kind === 'process')
      return processes.length < bounds.processes ? [nthProcessName(processes.length)] : [];
    const { length } = threads.filter((thread) => processOf(thread) === processOf(actor));
    return length < bounds.threads ? [nthThreadName(length - 1)] : [];
  }

  /**
   * Translates an action of another script, whose names may be any words, into these names. `aliases` has the
   * translations so far, written as for `has`, and is added to. Undefined if the action names something that does not exist here.
   */
  adopt(action: Action, aliases: Map<string, string>): Action | undefined {
    const newcomer = newcomerOf(action);
    if (action.kind === 'call' && !aliases.has(action.actor)) return undefined;
    if (action.kind === 'call' && newcomer !== undefined) {
      const actor = aliases.get(action.actor)!;
      const own = { ...action, actor, args: [...this.fresh(newcomer.kind, actor)] };
      if (own.args.length === 0) return undefined;
      const prefix = newcomer.kind === 'pipe' ? 'pipes ' : '';
      aliases.set(prefix + newcomer.name, prefix + newcomerOf(own)!.name);
      return own;
    }
    const alias = (name: string): string => aliases.get(name) ?? '?';
    const own = renameAction(action, { process: alias, thread: alias });
    if (!processesOf(own).every((process) => this.processes.includes(process))) return undefined;
    const resource = resourceOf(own);
    if (resource === undefined) return own;
    const name = this.adoptResource(resource.kind, resource.name, aliases);
    return name === undefined ? undefined : withResource(own, name);
  }

  /** A resource keeps its name if it can, so that it meets the calls that an edit has inserted. */
  private adoptResource(kind: ResourceKind, name: string, aliases: Map<string, string>): string | undefined {
    const key = `${kind} ${name}`;
    if (!aliases.has(key)) {
      const keepsName = this.has(key) && ![...aliases.values()].includes(key);
      const [own] = keepsName ? [name] : kind === 'pipes' ? [] : this.nextResource(kind);
      if (own !== undefined) aliases.set(key, `${kind} ${own}`);
    }
    return aliases.get(key)?.slice(kind.length + 1);
  }
}
