/** Memory locks, mappings, typed memory and attached segments go with the address space. */
import type { Process } from '../state';
import type { World } from '../world';
import { stillOpen } from './descriptors';

/** Removes one memory lock of a dying process. */
function removeMemoryLocks(world: World, dying: Process): void {
  const mapping = world.anyOf(dying.regions.filter((each) => each.locked));
  world.cite('memory-locks-removed', dying);
  mapping.locked = false;
  for (const other of world.processes) {
    if (other.regions[mapping.index].locked) world.cite('other-memory-locks-kept', other);
  }
}

/** Removes one of its mappings. */
function removeMappings(world: World, dying: Process): void {
  world.cite('mappings-removed', dying);
  world.rules.closeNamed(world, world.anyOf(stillOpen(dying.regions)));
}

/** Unmaps one of its blocks of typed memory. */
function unmapTypedMemory(world: World, dying: Process): void {
  world.cite('typed-memory-unmapped', dying);
  world.rules.releaseShared(world, world.anyOf(stillOpen(dying.pools)), 'EINVAL');
}

/** Detaches one of its segments. */
function detachSegments(world: World, dying: Process): void {
  const attachment = world.anyOf(dying.segments.filter((each) => each.count > 0));
  world.cite('segments-detached', dying);
  world.rules.shmdt(world, attachment);
  if (world.choose('double-attach') === 'per-segment') attachment.count = 0;
}

export const addressSpaceRules = { removeMemoryLocks, removeMappings, unmapTypedMemory, detachSegments };
