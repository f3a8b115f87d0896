/** Memory locks, mappings, typed memory and attached segments go with the address space. */
import { stillOpen } from '../calls/handles';
import type { Process } from '../state';
import type { World } from '../world';

/** Removes one memory lock of a dying process. */
function removeMemoryLocks(world: World, dying: Process): void {
  const mapping = world.anyOf(dying.regions.filter((each) => each.locked));
  // Clause memory-locks-removed (XSH _exit, Consequences of Process Termination):
  //   The process's memory locks are removed.
  world.cite('memory-locks-removed', dying);
  mapping.locked = false;
  // Clause other-memory-locks-kept (XSH _exit, Consequences of Process Termination):
  //   Locks that other processes hold on the same pages stay.
  for (const other of world.processes) {
    if (other.regions[mapping.index].locked) world.cite('other-memory-locks-kept', other);
  }
}

/** Removes one mapping of a dying process. */
function removeMappings(world: World, dying: Process): void {
  // Clause mappings-removed (XSH _exit, Consequences of Process Termination):
  //   Every memory mapping is unmapped, before the process's lifetime ends.
  world.cite('mappings-removed', dying);
  world.rules.closeNamed(world, world.anyOf(stillOpen(dying.regions)));
}

/** Unmaps one block of typed memory of a dying process. */
function unmapTypedMemory(world: World, dying: Process): void {
  // Clause typed-memory-unmapped (XSH _exit, Consequences of Process Termination):
  //   Every block of typed memory is unmapped, as by munmap.
  world.cite('typed-memory-unmapped', dying);
  world.rules.releaseShared(world, world.anyOf(stillOpen(dying.pools)), 'EINVAL');
}

/** Detaches one shared memory segment of a dying process. */
function detachSegments(world: World, dying: Process): void {
  const attachment = world.anyOf(dying.segments.filter((each) => each.count > 0));
  // Clause segments-detached (XSH _exit, Consequences of Process Termination):
  //   Each attached shared memory segment is detached, and its shm_nattch falls.
  world.cite('segments-detached', dying);
  world.rules.shmdt(world, attachment);
  if (world.choose('double-attach') === 'per-segment') attachment.count = 0;
}

export const addressSpaceRules = { removeMemoryLocks, removeMappings, unmapTypedMemory, detachSegments };
