/** Record locks, as fcntl sets them. Each covers a whole file, and belongs to a process. */
import type { File, Process, Thread } from '../state';
import type { Result, World } from '../world';
import { blockOn, threadsBlockedOn, wake } from './blocking';

/** Takes the lock on a file, or gives EAGAIN. */
function setlk(world: World, caller: Thread, file: File): Result {
  // Clause resource-calls (XSH, the page of each call):
  //   A resource is held from the call that takes it, against all others, until it is released.
  if (file.lockedBy !== null && file.lockedBy !== caller.owner) return 'EAGAIN';
  world.cite('resource-calls', caller.owner);
  file.lockedBy = caller.owner;
  // Its other threads that wait for this lock now have it too.
  for (const thread of caller.owner.threads) {
    if (thread !== caller && thread.blockedIn === 'setlkw' && thread.awaited === file.index) wake(thread);
  }
  return 'ok';
}

/** Takes the lock on a file, or blocks. */
function setlkw(world: World, caller: Thread, file: File): Result {
  if (world.rules.setlk(world, caller, file) === 'ok') return 'ok';
  // A deadlock is looked for as the thread goes to sleep, and not again while the same process holds the lock.
  if (caller.blockedIn !== null && caller.sleptOn) return 'blocks';
  if (waitsFor(world, file.lockedBy, caller.owner, []) && world.choose('lock-deadlock') === 'detected')
    return 'EDEADLK';
  caller.sleptOn = true;
  return blockOn(caller, 'setlkw', file);
}

/** Whether `waiter` is `holder`, or waits for one of its locks, directly or through other waiters. */
function waitsFor(world: World, waiter: Process | null, holder: Process, seen: Process[]): boolean {
  if (waiter === holder) return true;
  if (waiter === null || seen.includes(waiter)) return false;
  seen.push(waiter);
  return waiter.threads.some(
    (thread) =>
      thread.blockedIn === 'setlkw' && waitsFor(world, world.files[thread.awaited].lockedBy, holder, seen),
  );
}

/** Gives up the process's lock on a file, and wakes those who wait for it. */
function unlock(world: World, process: Process, file: File): Result {
  if (file.lockedBy !== process) return 'ok';
  file.lockedBy = null;
  // This is not left to `wakeBlocked`, since a model's own may only set `woken`.
  for (const thread of threadsBlockedOn(world, 'setlkw', file)) thread.sleptOn = false;
  world.rules.wakeBlocked(world, 'setlkw', file);
  return 'ok';
}

/** The other process that holds the lock on a file, or null. */
function getlk(_world: World, caller: Thread, file: File): Result {
  return file.lockedBy === caller.owner ? null : file.lockedBy;
}

export const recordLockRules = { setlk, setlkw, unlock, getlk };
