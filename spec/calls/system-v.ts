/** XSI shared memory and semaphores. */
import { semaphoreMax, type Attachment, type Segment, type Semaphore, type Thread } from '../state';
import type { Result, World } from '../world';
import { blockOn } from './blocking';

function isInvalid(world: World, segment: Segment): boolean {
  return segment.destroyed || (segment.removed && world.choose('removed-segment') === 'invalid');
}

function shmat(world: World, attachment: Attachment): Result {
  if (isInvalid(world, attachment.resource)) return 'EINVAL';
  attachment.count++;
  attachment.resource.nattch++;
  return 'ok';
}

function shmdt(_world: World, attachment: Attachment): Result {
  const segment = attachment.resource;
  if (attachment.count === 0) return 'EINVAL';
  attachment.count--;
  segment.nattch--;
  segment.destroyed = segment.removed && segment.nattch === 0;
  return 'ok';
}

function shm_rmid(world: World, segment: Segment): Result {
  if (isInvalid(world, segment)) return 'EINVAL';
  segment.removed = true;
  segment.destroyed = segment.nattch === 0;
  return 'ok';
}

function shm_nattch(world: World, segment: Segment): Result {
  return isInvalid(world, segment) ? 'EINVAL' : segment.nattch;
}

/** An operation of 0 waits for the value to be zero. */
function semop(
  world: World,
  caller: Thread,
  semaphore: Semaphore,
  operation: number,
  undo: boolean,
  noWait: boolean,
): Result {
  const adjustment = caller.owner.semaphores[semaphore.index];
  const semval = semaphore.semval + operation;
  const semadj = undo ? adjustment.semadj - operation : adjustment.semadj;
  if (operation === 0 ? semval !== 0 : semval < 0) {
    if (noWait) return 'EAGAIN';
    caller.semop = operation;
    caller.semUndo = undo;
    return blockOn(caller, 'semop', semaphore);
  }
  if (semval > semaphoreMax || semadj > semaphoreMax || semadj < -semaphoreMax - 1) return 'ERANGE';
  adjustment.semadj = semadj;
  world.rules.setSemval(world, semaphore, semval);
  return 'ok';
}

function setSemval(world: World, semaphore: Semaphore, semval: number): void {
  if (semaphore.semval === semval) return;
  semaphore.semval = semval;
  world.rules.wakeBlocked(world, 'semop', semaphore);
}

function setval(world: World, semaphore: Semaphore, semval: number): Result {
  if (semval < 0 || semval > semaphoreMax) return 'ERANGE';
  for (const process of world.processes) process.semaphores[semaphore.index].semadj = 0;
  world.rules.setSemval(world, semaphore, semval);
  return 'ok';
}

export const systemVRules = { shmat, shmdt, shm_rmid, shm_nattch, semop, setSemval, setval };
