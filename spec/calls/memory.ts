/** Mappings and memory locks. A lock belongs to one process's mapping, not to the page. */
import type { Mapping, Thread } from '../state';
import type { Result, World } from '../world';

/** Removes a mapping, with its lock. */
function munmap(world: World, mapping: Mapping): Result {
  mapping.locked = false;
  if (mapping.open) world.rules.closeNamed(world, mapping);
  return 'ok';
}

/** Locks a mapping. */
function mlock(_world: World, mapping: Mapping): Result {
  if (!mapping.open) return 'ENOMEM';
  mapping.locked = true;
  return 'ok';
}

/** Unlocks a mapping. */
function munlock(_world: World, mapping: Mapping): Result {
  if (!mapping.open) return 'ENOMEM';
  mapping.locked = false;
  return 'ok';
}

/** Locks all that the caller has mapped now. */
function mlockall(_world: World, caller: Thread): Result {
  for (const mapping of caller.owner.regions) mapping.locked = mapping.open;
  return 'ok';
}

/** Whether msync with MS_INVALIDATE gives EBUSY. */
function locked(world: World, mapping: Mapping): Result {
  if (!mapping.open) return 'ENOMEM';
  // Clause locked-pages-busy (XSH msync):
  //   msync with MS_INVALIDATE gives EBUSY for a page that the caller has locked, and not for one that nobody
  //   has.
  world.cite('locked-pages-busy', mapping.owner);
  if (mapping.locked) return 'yes';
  const byOthers = world.processes.some(({ regions }) => regions[mapping.index].locked);
  return byOthers && world.choose('locked-by-another') === 'busy' ? 'yes' : 'no';
}

export const memoryRules = { munmap, mlock, munlock, mlockall, locked };
