/** Pipes and record locks. */
import type { File, Pipe, PipeEnds, Process, Thread } from '../state';
import type { Result, World } from '../world';
import { blockOn, threadsBlockedOn, wake } from './blocking';

/** Gives the caller both ends of a new pipe. */
function pipe(_world: World, caller: Thread, created: Pipe): Result {
  const ends = caller.owner.pipes[created.index];
  ends.read = true;
  ends.write = true;
  created.writers++;
  return 'ok';
}

/** Closes one end of a pipe. Readers wake when the last writer has gone. */
function close(world: World, ends: PipeEnds, end: 'read' | 'write'): Result {
  if (!ends[end]) return 'EBADF';
  ends[end] = false;
  if (end === 'write') {
    // The description stays open for as long as any process has a descriptor for it.
    if (--ends.resource.writers > 0) return 'ok';
    ends.resource.abandonedReads = 0;
    world.rules.wakeBlocked(world, 'read', ends.resource);
    return 'ok';
  }
  for (const thread of ends.owner.threads) {
    if (thread.blockedIn === 'read' && thread.awaited === ends.index) wake(thread);
  }
  return 'ok';
}

/** Reads a pipe that has no data: end-of-file, EBADF, or it blocks. */
function read(world: World, caller: Thread, from: Pipe): Result {
  if (!caller.owner.pipes[from.index].read) {
    if (caller.blockedIn === null) return 'EBADF';
    // Another thread has closed the descriptor during the call.
    if (caller.sleptOn && from.writers > 0) return 'blocks';
    if (world.choose('closed-while-reading') === 'fails') return 'EBADF';
    caller.sleptOn = true;
  }
  return from.writers === 0 ? 'eof' : blockOn(caller, 'read', from);
}

/** Takes the lock on a file, or gives EAGAIN. */
function setlk(world: World, caller: Thread, file: File): Result {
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

export const fileRules = { pipe, close, read, setlk, setlkw, unlock, getlk };
