/** Descriptors and streams are closed one at a time, so another process can see some go before others. */
import { isAlive, type Handle, type PipeEnds, type Process } from '../state';
import type { World } from '../world';

export function stillOpen<H extends Handle<unknown>>(handles: readonly H[]): H[] {
  return handles.filter((handle) => handle.open);
}

/** Only a writer can see a read end go. */
function hasWriter(world: World, { index }: PipeEnds): boolean {
  return world.processes.some((other) => other.pipes[index].write && isAlive(other));
}

/** Closes some of the descriptors of a dying process. It is called until none is left. */
function closeDescriptors(world: World, dying: Process): void {
  world.cite('descriptors-closed', dying);
  const readEnds = dying.pipes.filter((ends) => ends.read);
  const others = [...dying.pipes.filter((ends) => ends.write), ...stillOpen(dying.descriptions)];
  // A step closes every read end and one other descriptor, or else just one of either.
  const seen = readEnds.filter((ends) => hasWriter(world, ends));
  const singly = seen.length > 0 && seen.length + others.length > 1 && world.anyOf([false, true]);
  const readEnd = singly ? world.anyOf(others.length > 0 ? [...seen, null] : seen) : null;
  for (const ends of readEnds) {
    if (!singly || ends === readEnd || !seen.includes(ends)) world.rules.close(world, ends, 'read');
  }
  if (readEnd !== null || others.length === 0) return;
  const other = world.anyOf(others);
  if ('write' in other) world.rules.close(world, other, 'write');
  else world.rules.releaseShared(world, other, 'EBADF');
}

/** Closes one of its masters of a pseudo-terminal. */
function closeMasters(world: World, dying: Process): void {
  world.cite('descriptors-closed', dying);
  world.rules.closeMaster(world, world.anyOf(dying.terminals.filter(({ master }) => master)));
}

/** Removes one of its record locks. */
function removeRecordLocks(world: World, dying: Process): void {
  world.cite('record-locks-removed', dying);
  world.rules.unlock(world, dying, world.anyOf(world.files.filter((file) => file.lockedBy === dying)));
}

/** Closes one of its directory streams. */
function closeDirectoryStreams(world: World, dying: Process): void {
  world.cite('directory-streams-closed', dying);
  world.rules.releaseShared(world, world.anyOf(stillOpen(dying.directories)), 'EBADF');
}

/** Closes one of its conversion descriptors. */
function closeConversionDescriptors(world: World, dying: Process): void {
  world.cite('conversion-descriptors-closed', dying);
  world.rules.releaseShared(world, world.anyOf(stillOpen(dying.converters)), 'EBADF');
}

/** Closes one of its message catalogs. */
function closeCatalogDescriptors(world: World, dying: Process): void {
  world.cite('catalog-descriptors-closed', dying);
  world.rules.releaseShared(world, world.anyOf(stillOpen(dying.catalogs)), 'EBADF');
}

/** Closes one of its message queues. */
function closeQueues(world: World, dying: Process): void {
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
