/** The arguments of a call, from its declaration: every combination of them, or one drawn at random. */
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
import { pick, type Choose } from './choices';

/** The candidates for each kind of argument, for one caller. A word that a list repeats is drawn more often. */
export interface Scope {
  readonly actor: string;
  readonly processes: readonly string[];
  readonly groups: readonly string[];
  readonly signals: readonly Signal[];
  /** The name for a new process, thread or pipe. The list is empty if there is no room for one. */
  fresh(kind: Newcomer['kind']): readonly string[];
  resources(kind: ResourceKind): readonly string[];
  numbers(declared: readonly number[]): readonly number[];
}

const fitsShort = (value: number): boolean => value >= -0x8000 && value < 0x8000;

/** The words that an argument can be, given the arguments before it. */
function domainOf(name: CallName, parameter: Parameter, scope: Scope, earlier: string[]): readonly string[] {
  const { parameters, values = [] } = calls[name];
  switch (parameter) {
    case 'process':
    case 'thread':
      return scope.processes;
    case 'group':
      // The process that the call has just named can become the leader of a new group.
      return scope.groups.flatMap((group) => (parameters[0] === 'process' ? [group, earlier[0]] : group));
    case 'who':
      return [
        ...scope.processes.flatMap((process) => ['any', process]),
        ...scope.groups.map((group) => `group:${group}`),
        'own',
      ];
    case 'new-process':
    case 'new-thread':
    case 'new-pipe':
      return scope.fresh(parameter.slice('new-'.length) as Newcomer['kind']);
    case 'pipe-end':
      return scope.resources('pipes').flatMap((pipe) => [`${pipe}.w`, `${pipe}.r`]);
    case 'write-end':
      return scope.resources('pipes').map((pipe) => `${pipe}.w`);
    case 'master':
      return scope.resources('terminals').map((terminal) => `${terminal}.master`);
    case 'signal':
      return scope.signals;
    case 'sent-signal':
      // A trace cannot send SIGCHLD, so the null signal takes its place.
      return scope.signals.map((signal) => (signal === 'SIGCHLD' ? '0' : signal));
    case 'disposition':
      return dispositions;
    case 'int':
      return scope.numbers(values).map(String);
    case 'short':
      return scope.numbers(values).filter(fitsShort).map(String);
    case 'word':
      // Free text is never generated.
      return [];
    default:
      return scope.resources(parameter);
  }
}

export const mayCall = (name: CallName, actor: string): boolean =>
  !calls[name].firstThreadOnly || actor === processOf(actor);

/** Undefined if the scope has nothing for one of the arguments. */
export function drawCall(name: CallName, scope: Scope, choose: Choose): Call | undefined {
  const { parameters, optional, flags = [] } = calls[name];
  if (!mayCall(name, scope.actor)) return undefined;
  const args: string[] = [];
  for (const parameter of optional && choose(2) ? [...parameters, optional] : parameters) {
    const words = domainOf(name, parameter, scope, args);
    if (words.length === 0) return undefined;
    args.push(pick(words, choose));
  }
  // Each flag is given two times in five.
  for (const flag of flags) if (choose(5) < 2) args.push(flag);
  return { kind: 'call', actor: scope.actor, name, args };
}

/** The call with every combination of arguments and flags. */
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

/** Every form of the call as a scenario writes it: `P` is any caller, `Q` any process and `G` any group. */
export function everyPattern(name: CallName, resourcesOfOneKind = 1): Call[] {
  const resources = (kind: ResourceKind): readonly string[] =>
    resourceNames[kind].slice(0, resourcesOfOneKind);
  const fresh: Scope['fresh'] = (kind) => ({ process: ['Q'], thread: ['t'], pipe: resources('pipes') })[kind];
  const variables = { actor: 'P', processes: ['Q'], groups: ['G'] };
  return everyCall(name, { ...variables, signals, fresh, resources, numbers: (declared) => declared });
}
