/** Faults in giving resources back. */
import type { ClauseId } from '../clauses';
import type { Rules } from '../variant/rules';
import { isAlive } from '../state';
import type { Fault } from './fault';

function skipped(
  id: string,
  clause: ClauseId,
  rule: keyof Rules,
  description: string,
  more: Partial<Fault> = {},
): Fault {
  return { id, clause, description, rules: { [rule]: () => {} }, ...more };
}

/** The resource is given back, but whoever is blocked on it sleeps on. */
function withoutWaking(
  rule: 'closeDescriptors' | 'removeRecordLocks' | 'applySemadj',
): (posix: Rules) => Partial<Rules> {
  return (posix) => ({
    [rule]: (...[world, dying]: Parameters<Rules[typeof rule]>) => {
      const asleep = world.processes.flatMap(({ threads }) => threads.filter(({ woken }) => !woken));
      posix[rule](world, dying);
      for (const thread of asleep) thread.woken = false;
    },
  });
}

// prettier-ignore
const omissions: readonly Fault[] = [
  skipped('descriptors-stay-open', 'descriptors-closed', 'closeDescriptors', 'Descriptors stay open.', { field: 23 }),
  skipped('semadj-not-applied', 'semadj-applied', 'applySemadj', 'semadj is not applied.', { field: 24 }),
  skipped('record-locks-kept', 'record-locks-removed', 'removeRecordLocks', 'Record locks stay.'),
  skipped('memory-locks-kept', 'memory-locks-removed', 'removeMemoryLocks', 'Memory locks stay.'),
  skipped('directory-streams-kept', 'directory-streams-closed', 'closeDirectoryStreams', 'Directory streams stay open.'),
  skipped('conversion-descriptors-kept', 'conversion-descriptors-closed', 'closeConversionDescriptors', 'Conversion descriptors stay open.'),
  skipped('catalog-descriptors-kept', 'catalog-descriptors-closed', 'closeCatalogDescriptors', 'Catalog descriptors stay open.'),
  skipped('segments-stay-attached', 'segments-detached', 'detachSegments', 'shm_nattch does not fall.'),
  skipped('named-semaphores-kept', 'named-semaphores-closed', 'closeNamedSemaphores', 'Named semaphores stay open.'),
  skipped('unnamed-semaphores-kept', 'unnamed-semaphores-destroyed', 'destroyUnnamedSemaphores', 'Unnamed semaphores are not destroyed.', { edition: '2024' }),
  skipped('mappings-kept', 'mappings-removed', 'removeMappings', 'Mappings stay, and keep their object alive.'),
  skipped('typed-memory-kept', 'typed-memory-unmapped', 'unmapTypedMemory', 'Typed memory does not go back to its pool.'),
  skipped('trace-streams-kept', 'trace-streams-shut-down', 'shutDownTraceStreams', 'Trace streams are not shut down.', { edition: '2017' }),
];

export const resourceFaults: readonly Fault[] = [
  ...omissions,
  {
    id: 'semop-not-woken',
    description: 'semadj is applied, but a blocked semop is not woken.',
    clause: 'semadj-applied',
    field: 24,
    rules: withoutWaking('applySemadj'),
  },
  {
    id: 'page-unlocked-for-all',
    description: 'An exit unlocks a shared page for every process.',
    clause: 'other-memory-locks-kept',
    field: 25,
    rules: {
      removeMemoryLocks(world, dying) {
        for (const { index } of dying.regions.filter(({ locked }) => locked)) {
          for (const process of world.processes) process.regions[index].locked = false;
        }
      },
    },
  },
  {
    id: 'reader-not-woken',
    description: 'The last write end is closed, but a blocked read is not woken.',
    clause: 'descriptors-closed',
    rules: withoutWaking('closeDescriptors'),
  },
  {
    id: 'locker-not-woken',
    description: 'A record lock is removed, but a blocked setlkw is not woken.',
    clause: 'record-locks-removed',
    rules: withoutWaking('removeRecordLocks'),
  },
  {
    id: 'child-drops-parents-lock',
    description: "An exit removes the record locks of the process's parent too.",
    clause: 'record-locks-removed',
    rules: (posix) => ({
      terminate(world, process, ending) {
        posix.terminate(world, process, ending);
        for (const file of world.files) world.rules.unlock(world, process.parent!, file);
      },
    }),
  },
  {
    id: 'lock-granted-twice',
    description: 'setlk succeeds although another process holds the lock.',
    clause: 'resource-calls',
    rules: (posix) => ({ setlk: (world, caller, file) => (posix.setlk(world, caller, file), 'ok') }),
  },
  {
    id: 'notification-slot-kept',
    description: 'Queue descriptors are closed, but the request for notification stays.',
    clause: 'queues-closed',
    rules: {
      closeQueues(_, dying) {
        for (const descriptor of dying.queues) descriptor.open = false;
      },
    },
  },
  {
    id: 'write-lost',
    description: 'A write that was not cancelled is dropped once its process has ended.',
    clause: 'io-completes',
    unobservable: 'from outside, a lost write looks like a cancelled one, which the page permits',
    rules: (posix) => ({
      completeWrite(world, write) {
        if (isAlive(write.owner)) return posix.completeWrite(world, write);
        write.outstanding = false;
        write.notification = null;
      },
    }),
  },
  {
    id: 'notification-after-exit',
    description: 'A write that completes after its process has ended still sends its signal.',
    clause: 'io-notification-suppressed',
    unobservable: 'the signal goes to a process that takes none any more, and no trace uses its ID again',
    rules: (posix) => ({
      completeWrite(world, write) {
        if (!isAlive(write.owner) && write.notification !== null) world.send(write.owner, write.notification);
        posix.completeWrite(world, write);
      },
    }),
  },
];
