/** Descriptors and streams are closed one at a time, so another process can see some go before others. */
import { stillOpen } from '../calls/handles';
import type { Process } from '../state';
import type { World } from '../world';

/** Closes some of the descriptors of a dying process. It is called until none is left. */
function closeDescriptors(world: World, dying: Process): void {
  // Clause descriptors-closed (XSH _exit, Consequences of Process Termination):
  //   Every file descriptor is closed.
  world.cite('descriptors-closed', dying);
  const readEnds = dying.pipes.filter((ends) => ends.read);
  const others = [...dying.pipes.filter((ends) => ends.write), ...stillOpen(dying.descriptions)];
  // The standard gives no order, so a step may close any one descriptor. It may also close every read end together
  // with one other descriptor, which is a single step in stepwise traces that users have stored.
  const singly = readEnds.length > 0 && readEnds.length + others.length > 1 && world.anyOf([false, true]);
  const readEnd = singly ? world.anyOf(others.length > 0 ? [...readEnds, null] : readEnds) : null;
  for (const ends of readEnds) {
    if (!singly || ends === readEnd) world.rules.close(world, ends, 'read');
  }
  if (readEnd !== null || others.length === 0) return;
  const other = world.anyOf(others);
  if ('write' in other) world.rules.close(world, other, 'write');
  else world.rules.releaseShared(world, other, 'EBADF');
}

/** Closes one master of a pseudo-terminal that a dying process holds. */
function closeMasters(world: World, dying: Process): void {
  world.cite('descriptors-closed', dying);
  world.rules.closeMaster(world, world.anyOf(dying.terminals.filter(({ master }) => master)));
}

/** Removes one record lock of a dying process. */
function removeRecordLocks(world: World, dying: Process): void {
  // Clause record-locks-removed (XSH _exit, Consequences of Process Termination; XSH close):
  //   Closing the descriptors removes the process's record locks, and no others.
  world.cite('record-locks-removed', dying);
  world.rules.unlock(world, dying, world.anyOf(world.files.filter((file) => file.lockedBy === dying)));
}

/** Closes one directory stream of a dying process. */
function closeDirectoryStreams(world: World, dying: Process): void {
  // Clause directory-streams-closed (XSH _exit, Consequences of Process Termination):
  //   Every directory stream is closed.
  world.cite('directory-streams-closed', dying);
  world.rules.releaseShared(world, world.anyOf(stillOpen(dying.directories)), 'EBADF');
}

/** Closes one conversion descriptor of a dying process. */
function closeConversionDescriptors(world: World, dying: Process): void {
  // Clause conversion-descriptors-closed (XSH _exit, Consequences of Process Termination):
  //   Every conversion descriptor is closed.
  world.cite('conversion-descriptors-closed', dying);
  world.rules.releaseShared(world, world.anyOf(stillOpen(dying.converters)), 'EBADF');
}

/** Closes one message catalog of a dying process. */
function closeCatalogDescriptors(world: World, dying: Process): void {
  // Clause catalog-descriptors-closed (XSH _exit, Consequences of Process Termination):
  //   Every message catalog descriptor is closed.
  world.cite('catalog-descriptors-closed', dying);
  world.rules.releaseShared(world, world.anyOf(stillOpen(dying.catalogs)), 'EBADF');
}

/** Closes one message queue of a dying process. */
function closeQueues(world: World, dying: Process): void {
  // Clause queues-closed (XSH _exit, Consequences of Process Termination):
  //   Every message queue descriptor is closed, as by mq_close.
  world.cite('queues-closed', dying);
  world.rules.mq_close(world, world.anyOf(stillOpen(dying.queues)));
}

export const descriptorRules = {
  closeDescriptors,
  closeMasters,
  removeRecordLocks,
  closeDirectoryStreams,
  closeConversionDescriptors,
  closeCatalogDescriptors,
  closeQueues,
};
