/** Descriptors and streams are closed one at a time, so another process can see some go before others. */
import type { Handle, Process } from '../state';
import type { World } from '../world';

export function stillOpen<H extends Handle<unknown>>(handles: readonly H[]): H[] {
  return handles.filter((handle) => handle.open);
}

function closeDescriptors(world: World, dying: Process): void {
  world.cite('descriptors-closed', dying);
  // Nobody can see a read end go, so it needs no step of its own.
  for (const ends of dying.pipes) {
    if (ends.read) world.rules.close(world, ends, 'read');
  }
  const visible = [...dying.pipes.filter((ends) => ends.write), ...stillOpen(dying.descriptions)];
  if (visible.length === 0) return;
  const next = world.anyOf(visible);
  if ('write' in next) world.rules.close(world, next, 'write');
  else world.rules.releaseShared(world, next, 'EBADF');
}

function removeRecordLocks(world: World, dying: Process): void {
  world.cite('record-locks-removed', dying);
  world.rules.unlock(world, dying, world.anyOf(world.files.filter((file) => file.lockedBy === dying)));
}

function closeDirectoryStreams(world: World, dying: Process): void {
  world.cite('directory-streams-closed', dying);
  world.rules.releaseShared(world, world.anyOf(stillOpen(dying.directories)), 'EBADF');
}

function closeConversionDescriptors(world: World, dying: Process): void {
  world.cite('conversion-descriptors-closed', dying);
  world.rules.releaseShared(world, world.anyOf(stillOpen(dying.converters)), 'EBADF');
}

function closeCatalogDescriptors(world: World, dying: Process): void {
  world.cite('catalog-descriptors-closed', dying);
  world.rules.releaseShared(world, world.anyOf(stillOpen(dying.catalogs)), 'EBADF');
}

function closeQueues(world: World, dying: Process): void {
  world.cite('queues-closed', dying);
  world.rules.mq_close(world, world.anyOf(stillOpen(dying.queues)));
}

export const descriptorRules = {
  closeDescriptors,
  removeRecordLocks,
  closeDirectoryStreams,
  closeConversionDescriptors,
  closeCatalogDescriptors,
  closeQueues,
};
