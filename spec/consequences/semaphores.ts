/** What a termination does to XSI semaphores, and to named and unnamed POSIX ones. */
import { stillOpen } from '../calls/handles';
import { dropUnnamedSemaphore } from '../calls/realtime';
import { largestSemval, semvalFits } from '../calls/semaphore-limits';
import type { Process } from '../state';
import type { World } from '../world';

/** Adds one semadj of a dying process to its semaphore. */
function applySemadj(world: World, dying: Process): void {
  const adjustment = world.anyOf(dying.semaphores.filter((each) => each.semadj !== 0));
  const semaphore = adjustment.resource;
  const sum = semaphore.semval + adjustment.semadj;
  // Clause semadj-applied (XSH _exit, Consequences of Process Termination):
  //   Each semadj value is added to its semaphore's semval.
  world.cite('semadj-applied', dying);
  adjustment.semadj = 0;
  if (sum >= 0 && semvalFits(world, sum)) world.rules.setSemval(world, semaphore, sum);
  else if (world.choose('semadj-range') === 'clamp')
    world.rules.setSemval(world, semaphore, sum < 0 ? 0 : largestSemval(world));
}

/** Closes one named semaphore of a dying process. */
function closeNamedSemaphores(world: World, dying: Process): void {
  // Clause named-semaphores-closed (XSH _exit, Consequences of Process Termination):
  //   Every named semaphore is closed, as by sem_close.
  world.cite('named-semaphores-closed', dying);
  world.rules.closeNamed(world, world.anyOf(stillOpen(dying.namedSemaphores)));
}

/** Takes one unnamed semaphore from a dying process, which may destroy it. */
function destroyUnnamedSemaphores(world: World, dying: Process): void {
  dropUnnamedSemaphore(world, world.anyOf(stillOpen(dying.unnamedSemaphores)));
}

export const semaphoreRules = { applySemadj, closeNamedSemaphores, destroyUnnamedSemaphores };
