/** XSI shared memory and semaphores. */
import type { Attachment, Segment, Semaphore, Thread } from '../state';
import type { Result, World } from '../world';
import { blockOn } from './blocking';
import { errorAmong } from './errors';
import { semadjFits, semvalFits } from './semaphore-limits';

/** Whether the segment's ID has gone. Those who have the segment attached keep it, but nobody can name it. */
function isSegmentRemoved(world: World, segment: Segment): boolean {
  // Clause segment-id-removed (XSH shmctl):
  //   After IPC_RMID no call finds the segment's ID, even while it is attached.
  if (segment.removed) world.cite('segment-id-removed');
  return segment.removed;
}

/** Attaches a segment once more. */
function shmat(world: World, attachment: Attachment): Result {
  if (world.rules.isSegmentRemoved(world, attachment.resource)) return 'EINVAL';
  attachment.count++;
  attachment.resource.nattch++;
  return 'ok';
}

/** Takes one attachment away. The last one of a removed segment destroys it. */
function shmdt(_world: World, attachment: Attachment): Result {
  const segment = attachment.resource;
  if (attachment.count === 0) return 'EINVAL';
  attachment.count--;
  segment.nattch--;
  segment.destroyed = segment.removed && segment.nattch === 0;
  return 'ok';
}

/** Removes a segment's ID. */
function shm_rmid(world: World, segment: Segment): Result {
  if (world.rules.isSegmentRemoved(world, segment)) return 'EINVAL';
  segment.removed = true;
  segment.destroyed = segment.nattch === 0;
  return 'ok';
}

/** How many attachments a segment has. */
function shm_nattch(world: World, segment: Segment): Result {
  return world.rules.isSegmentRemoved(world, segment) ? 'EINVAL' : segment.nattch;
}

/**
 * Adds to a semaphore, or blocks; with `undo` the semadj takes the opposite. An operation of 0 waits for the value
 * to be zero.
 */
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
    // A call that has gone to sleep has passed over this error, and meets it again only when it can proceed.
    const isFirstTry = caller.blockedIn === null;
    const mayOverflow =
      isFirstTry && undo && world.permits('two-errors', 'group') && !semadjFits(world, semadj);
    if (noWait) return errorAmong(world, 'EAGAIN', mayOverflow && 'ERANGE');
    if (mayOverflow && world.choose('two-errors') === 'group') return 'ERANGE';
    caller.semop = operation;
    caller.semUndo = undo;
    return blockOn(caller, 'semop', semaphore);
  }
  if (!semvalFits(world, semval) || !semadjFits(world, semadj)) return 'ERANGE';
  adjustment.semadj = semadj;
  world.rules.setSemval(world, semaphore, semval);
  return 'ok';
}

/** Writes a semaphore's value, and wakes those who wait for it. */
function setSemval(world: World, semaphore: Semaphore, semval: number): void {
  if (semaphore.semval === semval) return;
  semaphore.semval = semval;
  world.rules.wakeBlocked(world, 'semop', semaphore);
}

/** Sets a semaphore, and clears every semadj for it. */
function setval(world: World, semaphore: Semaphore, semval: number): Result {
  if (semval < 0 || !semvalFits(world, semval)) return 'ERANGE';
  for (const process of world.processes) process.semaphores[semaphore.index].semadj = 0;
  world.rules.setSemval(world, semaphore, semval);
  return 'ok';
}

export const systemVRules = {
  isSegmentRemoved,
  shmat,
  shmdt,
  shm_rmid,
  shm_nattch,
  semop,
  setSemval,
  setval,
};
