/**
 * The consequences of termination as steps. They come in any order, except that each waits for those in its
 * `after`.
 */
import { noticesSigchld } from '../calls/delivery';
import { terminalOf } from '../calls/membership';
import type { Rules } from '../variant/rules';
import type { Handle, Process } from '../state';
import type { ResourceKind } from '../words';
import type { World } from '../world';
import { hasOutstandingIO } from './asynchronous-io';

type TeardownRule = {
  [R in keyof Rules]: Rules[R] extends (world: World, dying: Process) => void ? R : never;
}[keyof Rules];

export interface Work {
  readonly rule: TeardownRule;
  /** How much is left to do. The step is repeated while this falls, and is skipped when it is 0. */
  remaining(world: World, dying: Process): number;
}

export interface Consequence extends Work {
  /**
   * A second part of the same step, with a rule of its own. A model that replaces the first rule keeps this
   * part.
   */
  readonly also?: Work;
  readonly after?: readonly string[];
  /** The kinds of resource that it releases. The step is left out of a world that has none of them. */
  readonly releases?: readonly ResourceKind[];
}

function count<T>(items: readonly T[], weigh: (item: T) => number | boolean): number {
  let total = 0;
  for (const item of items) total += Number(weigh(item));
  return total;
}

const open = (handles: readonly Handle<unknown>[]): number => count(handles, (handle) => handle.open);

const release = (
  kind: ResourceKind,
  rule: TeardownRule,
  remaining: Consequence['remaining'],
): Consequence => ({
  rule,
  remaining,
  releases: [kind],
});

const steps = {
  // The children go first, since a zombie cannot be a parent. So does the I/O, since the exit may wait for it.
  status: { rule: 'reportStatus', remaining: () => 1, after: ['children', 'async-io'] },
  children: {
    rule: 'reparentChildren',
    remaining: (world, dying) =>
      Number(
        world.processes.some((child) => child.parent === dying) &&
          world.permits('parent-id', 'at-termination'),
      ),
  },
  sigchld: {
    rule: 'signalParent',
    remaining: (_, { parent }) => Number(parent !== null && noticesSigchld(parent)),
  },
  waiters: {
    rule: 'wakeParent',
    remaining: (world, { parent }) =>
      Number(
        parent !== null &&
          parent !== world.init &&
          parent.threads.some(({ blockedIn }) => blockedIn === 'wait'),
      ),
    after: ['status'],
  },
  hangup: release('terminals', 'hangUpForeground', (world, dying) =>
    Number(dying.formerForeground !== null || terminalOf(world, dying) !== null),
  ),
  terminal: release('terminals', 'releaseTerminal', (world, dying) =>
    Number(terminalOf(world, dying) !== null),
  ),
  descriptors: {
    rule: 'closeDescriptors',
    remaining: (_, dying) =>
      count(dying.pipes, (ends) => Number(ends.read) + Number(ends.write)) + open(dying.descriptions),
    also: { rule: 'closeMasters', remaining: (_, dying) => count(dying.terminals, ({ master }) => master) },
    releases: ['pipes', 'descriptions', 'terminals'],
  },
  'record-locks': release('files', 'removeRecordLocks', (world, dying) =>
    count(world.files, (file) => file.lockedBy === dying),
  ),
  semadj: release('semaphores', 'applySemadj', (_, dying) =>
    count(dying.semaphores, ({ semadj }) => semadj !== 0),
  ),
  segments: release('segments', 'detachSegments', (_, dying) =>
    count(dying.segments, (attachment) => attachment.count),
  ),
  'memory-locks': release('regions', 'removeMemoryLocks', (_, dying) =>
    count(dying.regions, ({ locked }) => locked),
  ),
  // Unmapping a page would also unlock it, so the other order could show nothing new.
  mappings: {
    ...release('regions', 'removeMappings', (_, dying) => open(dying.regions)),
    after: ['memory-locks'],
  },
  queues: release('queues', 'closeQueues', (_, dying) => open(dying.queues)),
  'async-io': {
    rule: 'abandonIO',
    remaining: (_, dying) => Number(hasOutstandingIO(dying)),
    releases: ['pipes', 'disks'],
  },
  'named-semaphores': release('namedSemaphores', 'closeNamedSemaphores', (_, dying) =>
    open(dying.namedSemaphores),
  ),
  'unnamed-semaphores': release('unnamedSemaphores', 'destroyUnnamedSemaphores', (_, dying) =>
    open(dying.unnamedSemaphores),
  ),
  'directory-streams': release('directories', 'closeDirectoryStreams', (_, dying) => open(dying.directories)),
  'conversion-descriptors': release('converters', 'closeConversionDescriptors', (_, dying) =>
    open(dying.converters),
  ),
  'catalog-descriptors': release('catalogs', 'closeCatalogDescriptors', (_, dying) => open(dying.catalogs)),
  'typed-memory': release('pools', 'unmapTypedMemory', (_, dying) => open(dying.pools)),
  'trace-streams': release('traceStreams', 'shutDownTraceStreams', (world, dying) =>
    count(world.traceStreams, (stream) => stream.controller === dying),
  ),
  mutexes: release('mutexes', 'releaseMutexes', (world, dying) =>
    count(world.mutexes, (mutex) => mutex.holder === dying),
  ),
} satisfies Record<string, Consequence>;

export type ConsequenceName = keyof typeof steps;
export const consequences: Readonly<Record<ConsequenceName, Consequence>> = steps;
export const consequenceNames = Object.keys(steps) as ConsequenceName[];
