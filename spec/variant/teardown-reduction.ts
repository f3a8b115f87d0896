/** Spares the searches some states of a termination that no process could tell apart. This is no part of POSIX. */
import { descriptorRules } from '../consequences/descriptors';
import type { Work } from '../consequences/steps';
import { isAlive, type Process } from '../state';
import type { World } from '../world';

/** Only a writer can see the read end of a pipe go, so those with no living writer need no step of their own. */
function closeUnseenReadEnds(world: World, dying: Process): void {
  for (const ends of dying.pipes) {
    if (!ends.read) continue;
    const hasWriter = world.processes.some((other) => other.pipes[ends.index].write && isAlive(other));
    if (!hasWriter) world.rules.close(world, ends, 'read');
  }
}

/**
 * Runs a rule of the teardown. The argument above is about the standard rule, so one that replaces it runs
 * unreduced.
 */
export function runReduced(world: World, rule: Work['rule'], dying: Process): void {
  if (world.rules[rule] === descriptorRules.closeDescriptors) closeUnseenReadEnds(world, dying);
  world.rules[rule](world, dying);
}
