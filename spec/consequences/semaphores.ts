/** The three kinds of semaphore. */
import { largestSemval, semvalFits } from '../calls/semaphore-limits';
import type { Handle, Process, UnnamedSemaphore } from '../state';
import type { World } from '../world';
import { stillOpen } from './descriptors';

/** Adds one semadj of a dying process to its semaphore. */
function applySemadj(world: World, dying: Process): void {
  const adjustment = world.anyOf(dying.semaphores.filter((each) => each.semadj !== 0));
  const semaphore = adjustment.resource;
  const sum = semaphore.semval + adjustment.semadj;
  world.cite('semadj-applied', dying);
  adjustment.semadj = 0;
  if (sum >= 0 && semvalFits(world, sum)) world.rules.setSemval(world, semaphore, sum);
  else if (world.choose('semadj-range') === 'clamp')
    world.rules.setSemval(world, semaphore, sum < 0 ? 0 : largestSemval(world));
}

/** Closes one of its named semaphores. */
function closeNamedSemaphores(world: World, dying: Process): void {
  world.cite('named-semaphores-closed', dying);
  world.rules.closeNamed(world, world.anyOf(stillOpen(dying.namedSemaphores)));
}

/** Lets go of one of its unnamed semaphores, which may destroy that. */
function destroyUnnamedSemaphores(world: World, dying: Process): void {
  dropUnnamedSemaphore(world, world.anyOf(stillOpen(dying.unnamedSemaphores)));
}

export function dropUnnamedSemaphore(world: World, handle: Handle<UnnamedSemaphore>): void {
  const semaphore = handle.resource;
  handle.open = false;
  semaphore.users--;
  if (world.variant.edition === '2017') return;
  world.cite('unnamed-semaphores-destroyed', handle.owner);
  if (semaphore.users === 0 || world.choose('unnamed-semaphore') === 'any-user')
    semaphore.initialised = false;
}

export const semaphoreRules = { applySemadj, closeNamedSemaphores, destroyUnnamedSemaphores };
