/** How many processes, threads and resources a world must have room for, and under which names. */
import { nthProcessName, nthThreadName, processOf, resourcesOf } from '../../traces/actions';
import { actionsOf, type Action, type Trace } from '../../traces/trace';
import { forks, namesIntroduced, sendsOneOf } from '../../traces/traits';
import { InputError } from '../../spec/errors';
import { resourceKinds, stopSignals, type ResourceKind } from '../../spec/vocabulary';
import type { Sizes } from '../../spec/world';
import type { Resources } from '../semantics/step';
import { sizeLimits } from './limits';

export interface Room {
  readonly sizes: Sizes;
  readonly resources: Resources;
  /**
   * The processes and then the other threads, each in the order of birth. If they are not given, a process gets
   * its slot when it is forked, and slots are used again.
   */
  readonly actors?: readonly string[];
}

/** A room in which every name has its slot from the start. */
export type NamedRoom = Required<Room>;

/**
 * The names of each kind of resource, in the order of use. The oracle numbers resources by first mention, so a run
 * must not skip a name.
 */
// prettier-ignore
export const resourceNames: Readonly<Record<ResourceKind, readonly string[]>> = {
  terminals: ['T', 'U', 'V'], pipes: ['X', 'Y', 'Z'], files: ['F', 'G', 'H'], descriptions: ['L', 'M', 'N'],
  directories: ['D', 'E', 'F'], converters: ['I', 'J', 'K'], catalogs: ['C', 'D', 'E'], regions: ['R', 'S', 'T'],
  pools: ['Y', 'Z', 'X'], segments: ['M', 'N', 'O'], semaphores: ['S', 'T', 'U'], namedSemaphores: ['N', 'O', 'P'],
  unnamedSemaphores: ['U', 'V', 'W'], queues: ['Q', 'R', 'S'], disks: ['W', 'V', 'U'], traceStreams: ['Z', 'Y', 'X'],
  mutexes: ['M', 'N', 'O'],
};

/** Gives every slot its usual name: processes are `A`, `B` and so on, and their threads `A.t`, `A.u` and so on. */
export function namedRoom({ sizes, resources }: Room): NamedRoom {
  const processes = Array.from({ length: sizes.processes }, (_, at) => nthProcessName(at));
  const others = Array.from({ length: sizes.threads - 1 }, (_, at) => nthThreadName(at));
  const threads = processes.flatMap((process) => others.map((name) => `${process}.${name}`));
  return { sizes, resources, actors: [...processes, ...threads] };
}

/** Room for any script within these bounds that uses the usual names. */
export function roomForAny(sizes: Sizes, resourcesOfOneKind: number): NamedRoom {
  const slotsOf = (kind: ResourceKind): Map<string, number> =>
    new Map(resourceNames[kind].slice(0, resourcesOfOneKind).map((name, at) => [name, at]));
  return namedRoom({
    sizes: { ...sizes, ...Object.fromEntries(resourceKinds.map((kind) => [kind, resourcesOfOneKind])) },
    resources: new Map(resourceKinds.map((kind) => [kind, slotsOf(kind)])),
  });
}

/**
 * Gives a length for the SIGCHLD queue that these actions cannot overflow, up to the size limit. SIGCHLDs queue up
 * only if some call names that signal.
 */
function queueLength(actions: readonly Action[]): number {
  if (!actions.some(({ args }) => args[0] === 'SIGCHLD')) return 1;
  // Each child ends once, each stop may be followed by a continue, and a new handler may be told of a zombie.
  const children = actions.filter(forks).length;
  const stops = actions
    .filter((action) => sendsOneOf(action, stopSignals))
    .reduce((sum, { name }) => sum + (name === 'killpg' ? children : 1), 0);
  const handlers = actions.filter(({ args }) => args[0] === 'SIGCHLD' && args[1] === 'catch').length;
  const changes = children + 2 * stops + handlers;
  return changes <= 6 ? 6 : changes <= 16 ? 16 : sizeLimits.queuedSigchlds;
}

/** Gives the table sizes that these actions need, except for the number of processes. */
function sizesFor(actions: readonly Action[], resources: Resources): Omit<Sizes, 'processes'> {
  const threads = new Map<string, number>();
  for (const process of namesIntroduced(actions, 'thread').map(processOf)) {
    threads.set(process, (threads.get(process) ?? 1) + 1);
  }
  const sizes: Omit<Sizes, 'processes'> = {
    threads: [...threads.values()].reduce((most, count) => Math.max(most, count), 1),
    childSignals: queueLength(actions),
  };
  for (const [kind, names] of resources) sizes[kind] = names.size;
  return sizes;
}

/** Room for every process of the trace at once. */
export function roomOf(trace: Trace): NamedRoom {
  const actions = actionsOf(trace);
  const resources = resourcesOf(actions);
  const sizes = sizesFor(actions, resources);
  if (sizes.threads > sizeLimits.threadsOfOneProcess) {
    throw new InputError(
      `a process has ${sizes.threads} threads; the limit is ${sizeLimits.threadsOfOneProcess}`,
    );
  }
  for (const [kind, { size }] of resources) {
    if (size > sizeLimits.resourcesOfOneKind) {
      throw new InputError(`the trace names ${size} ${kind}; the limit is ${sizeLimits.resourcesOfOneKind}`);
    }
  }
  const processes = ['A', ...namesIntroduced(actions, 'process')];
  return {
    // Small traces all get one size, so that they share a world.
    sizes: { ...sizes, processes: Math.max(processes.length, 4) },
    resources,
    actors: [...processes, ...namesIntroduced(actions, 'thread')],
  };
}
