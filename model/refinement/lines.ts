/** The lines with which a trace of one scenario can go on, given the names that it has introduced. */
import {
  nthProcessName,
  nthThreadName,
  processesOf,
  processOf,
  renameAction,
  resourceOf,
} from '../../traces/actions';
import { formatAction } from '../../traces/format';
import type { Action, Call, Observation } from '../../traces/trace';
import { mayBlock, newcomerOf, observationsAfter } from '../../traces/traits';
import type { Variant } from '../../spec/variant';
import { calls, type ResourceKind } from '../../spec/vocabulary';
import { namedRoom, type NamedRoom } from '../oracle/room';
import { assignments, patternsOf, roomFor } from '../semantics/patterns';
import { isObservation, questions } from '../semantics/questions';
import type { Scenario } from '../semantics/scenarios/scenario';

export interface Menu {
  /** Each call comes with the menu that follows it. */
  readonly calls: readonly { call: Call; next(): Menu }[];
  readonly observations: readonly Observation[];
}

/**
 * Builds the menus of a scenario. Processes and threads are named in the order of their birth and no name is
 * reused, which makes symmetry reduction unnecessary.
 */
export class Menus {
  readonly room: NamedRoom;
  private readonly patterns: readonly Call[];
  private readonly once: boolean;
  private readonly known = new Map<string, Menu>();
  private readonly actions = new Map<string, Action>();

  constructor(scenario: Scenario, variant: Variant) {
    this.patterns = patternsOf(scenario, variant);
    this.once = scenario.once ?? false;
    this.room = namedRoom(roomFor(scenario, this.patterns));
  }

  /**
   * Gives the menu for a trace that has introduced these `names`: its processes, its threads, and its pipes
   * (written `|X`).
   */
  of(names: readonly string[] = ['A']): Menu {
    const key = names.toSorted().join(' ');
    let menu = this.known.get(key);
    if (menu === undefined) {
      const threads = names.filter((name) => !/^[|#]/.test(name));
      const calls = threads.flatMap((actor) =>
        this.patternsLeft(names).flatMap(([pattern, mark]) =>
          this.instances(pattern, actor, [...names, ...mark]),
        ),
      );
      this.known.set(key, (menu = { calls, observations: this.observations(threads) }));
    }
    return menu;
  }

  /**
   * Gives the patterns that may still be used, each with the names that its use adds. In a `once` scenario, pattern
   * N adds the marker `#N`, which excludes it from then on.
   */
  private patternsLeft(names: readonly string[]): [Call, string[]][] {
    if (!this.once) return this.patterns.map((pattern) => [pattern, []]);
    const left = [...this.patterns.entries()].filter(([at]) => !names.includes(`#${at}`)).reverse();
    return [
      ...new Map(
        left.map(([at, pattern]): [string, [Call, string[]]] => [
          formatAction(pattern),
          [pattern, [`#${at}`]],
        ]),
      ).values(),
    ];
  }

  private instances(pattern: Call, actor: string, names: readonly string[]): Menu['calls'] {
    const owner = processOf(actor);
    const kind = newcomerOf(pattern)?.kind;
    const processes = names.filter((name) => !/[.|#]/.test(name));
    const started = names.filter((name) => name.startsWith(`${owner}.`)).length;
    const resource = resourceOf(pattern);
    const pipe = resource?.kind === 'pipes' ? `|${resource.name}` : undefined;
    if (pipe !== undefined && names.includes(pipe) === (kind === 'pipe')) return [];
    if (calls[pattern.name].firstThreadOnly && actor !== owner) return [];
    if (kind === 'process' && processes.length === this.room.sizes.processes) return [];
    if (kind === 'thread' && started === this.room.sizes.threads - 1) return [];

    const newcomers = {
      process: nthProcessName(processes.length),
      thread: `${owner}.${nthThreadName(started)}`,
      pipe,
    };
    const newcomer = kind && newcomers[kind];
    let after: Menu | undefined;
    const next = (): Menu => (after ??= this.of(newcomer === undefined ? names : [...names, newcomer]));
    return assignments(processesOf(pattern).slice(1), kind === 'process' ? [newcomer!] : processes).map(
      (chosen) => ({
        call: this.shared(
          renameAction(pattern, {
            process: (name) => chosen.get(name) ?? owner,
            thread: (name) => (name.includes('.') ? newcomer! : actor),
          }),
        ),
        next,
      }),
    );
  }

  /** An observation is made only in a scenario with a call that could change what it shows. */
  private observations(threads: readonly string[]): Observation[] {
    const { patterns, room } = this;
    const prompted = [patterns.some(mayBlock) && 'returns', 'state', ...patterns.flatMap(observationsAfter)];
    const processes = threads.filter((name) => !name.includes('.'));
    const resources = (kind: ResourceKind): string[] => [...(room.resources.get(kind)?.keys() ?? [])];
    return questions({ threads, processes, resources }, isObservation).filter(({ name }) =>
      prompted.includes(name),
    );
  }

  /** Interns the call, so that an oracle binds it only once. */
  private shared(call: Call): Call {
    const key = JSON.stringify(call);
    if (!this.actions.has(key)) this.actions.set(key, call);
    return this.actions.get(key) as Call;
  }
}
