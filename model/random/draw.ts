/** Calls from the vocabulary: every one that can be made with some names, or one drawn at random. */
import { match } from 'ts-pattern';
import { processOf } from '../../traces/actions';
import type { Call } from '../../traces/trace';
import type { Newcomer } from '../../traces/traits';
import {
  calls,
  dispositions,
  signals,
  type CallName,
  type Parameter,
  type ResourceKind,
  type Signal,
} from '../../spec/vocabulary';
import { resourceNames } from '../oracle/room';

export type Choose = (count: number) => number;

export const pick = <T>(items: readonly T[], choose: Choose): T => items[choose(items.length)];

/** The names that one caller can use. A list may repeat a name, which is then drawn more often. */
export interface Scope {
  readonly actor: string;
  readonly processes: readonly string[];
  readonly groups: readonly string[];
  /** Empty if there is no room for one. */
  fresh(kind: Newcomer['kind']): readonly string[];
  resources(kind: ResourceKind): readonly string[];
  readonly signals: readonly Signal[];
  /** The default is the values that the call declares. */
  numbers?(declared: readonly number[]): readonly number[];
}

const fitsShort = (value: number): boolean => value >= -0x8000 && value < 0x8000;

/** The words that an argument can be, given the arguments before it. */
function domainOf(
  name: CallName,
  parameter: Parameter,
  scope: Scope,
  earlier: readonly string[],
): readonly string[] {
  const { parameters, values = [] } = calls[name];
  const process = parameters[0] === 'process' ? earlier[0] : undefined;
  return (domains[parameter] ??= domainFor(parameter))(scope, values, process);
}

type Domain = (scope: Scope, values: readonly number[], process?: string) => readonly string[];
const domains: Partial<Record<Parameter, Domain>> = {};

function domainFor(parameter: Parameter): Domain {
  return (
    match<Parameter, Domain>(parameter)
      .with('process', 'thread', () => (scope) => scope.processes)
      // The process just named may be made a leader.
      .with(
        'group',
        () =>
          ({ groups }, _, process) =>
            process ? [...groups, ...groups.map(() => process)] : groups,
      )
      .with('who', () => ({ processes, groups }) => [
        ...processes.flatMap((name) => ['any', name]),
        ...groups.map((name) => `group:${name}`),
        'own',
      ])
      .with('new-process', () => (scope) => scope.fresh('process'))
      .with('new-thread', () => (scope) => scope.fresh('thread'))
      .with('new-pipe', () => (scope) => scope.fresh('pipe'))
      .with(
        'pipe-end',
        () => (scope) => scope.resources('pipes').flatMap((name) => [`${name}.w`, `${name}.r`]),
      )
      .with('write-end', () => (scope) => scope.resources('pipes').map((name) => `${name}.w`))
      .with('master', () => (scope) => scope.resources('terminals').map((name) => `${name}.master`))
      .with('signal', () => (scope) => scope.signals)
      .with(
        'sent-signal',
        () => (scope) => scope.signals.map((signal) => (signal === 'SIGCHLD' ? '0' : signal)),
      )
      .with('disposition', () => () => dispositions)
      .with('int', () => (scope, values) => (scope.numbers?.(values) ?? values).map(String))
      .with(
        'short',
        () => (scope, values) => (scope.numbers?.(values) ?? values).filter(fitsShort).map(String),
      )
      .with('word', () => () => [])
      .otherwise((kind) => (scope) => scope.resources(kind))
  );
}

const mayCall = (name: CallName, actor: string): boolean =>
  !calls[name].firstThreadOnly || actor === processOf(actor);

/** Undefined if the scope has nothing for one of its arguments. */
export function drawCall(name: CallName, scope: Scope, choose: Choose): Call | undefined {
  const { parameters, optional, flags = [] } = calls[name];
  if (!mayCall(name, scope.actor)) return undefined;
  const args: string[] = [];
  for (const parameter of optional && choose(2) ? [...parameters, optional] : parameters) {
    const words = domainOf(name, parameter, scope, args);
    if (words.length === 0) return undefined;
    args.push(pick(words, choose));
  }
  for (const flag of flags) if (choose(5) < 2) args.push(flag);
  return { kind: 'call', actor: scope.actor, name, args };
}

/** With every argument, and every set of flags. */
export function everyCall(name: CallName, scope: Scope): Call[] {
  const { parameters, optional, flags = [] } = calls[name];
  const extend = (lists: string[][], parameter: Parameter): string[][] =>
    lists.flatMap((args) =>
      [...new Set(domainOf(name, parameter, scope, args))].map((word) => [...args, word]),
    );
  const required = parameters.reduce(extend, mayCall(name, scope.actor) ? [[]] : []);
  const unflagged = optional ? [...required, ...extend(required, optional)] : required;
  return flags
    .reduce((lists, flag) => [...lists, ...lists.map((args) => [...args, flag])], unflagged)
    .map((args) => ({ kind: 'call', actor: scope.actor, name, args }));
}

/** As a scenario writes them: `P` is any caller, `Q` any process and `G` any group. */
export function everyPattern(name: CallName, resourcesOfOneKind = 2): Call[] {
  const resources = (kind: ResourceKind): readonly string[] =>
    resourceNames[kind].slice(0, resourcesOfOneKind);
  const fresh: Scope['fresh'] = (kind) => ({ process: ['Q'], thread: ['t'], pipe: resources('pipes') })[kind];
  return everyCall(name, { actor: 'P', processes: ['Q'], groups: ['G'], fresh, resources, signals });
}
