/** Robust, process-shared mutexes: the next thread to lock one learns that its owner has died. */
import type { Mutex, Process, Thread } from '../state';
import type { Result, World } from '../world';
import { blockOn, wake } from './blocking';

export const owns = (thread: Thread, mutex: Mutex): boolean =>
  mutex.holder === thread.owner && mutex.thread === thread.index;

function leadsTo(world: World, mutex: Mutex, caller: Thread): boolean {
  for (let hops = 0; hops < world.mutexes.length && !owns(caller, mutex); hops++) {
    const owner = mutex.holder?.threads[mutex.thread];
    if (owner?.blockedIn !== 'mutex_lock') return false;
    mutex = world.mutexes[owner.awaited];
  }
  return owns(caller, mutex);
}

/** Takes a robust mutex, with EOWNERDEAD if its owner died; or blocks. */
function mutex_lock(world: World, caller: Thread, mutex: Mutex): Result {
  if (mutex.holder !== null) {
    const detects = caller.blockedIn === null && leadsTo(world, mutex, caller) && world.anyOf([false, true]);
    return detects ? 'EDEADLK' : blockOn(caller, 'mutex_lock', mutex);
  }
  const { ownerDied } = mutex;
  mutex.holder = caller.owner;
  mutex.thread = caller.index;
  mutex.ownerDied = false;
  return ownerDied ? 'EOWNERDEAD' : 'ok';
}

/** Leaves a mutex without an owner, and wakes those who wait for it. */
function freeMutex(world: World, mutex: Mutex, ownerDied: boolean): void {
  mutex.holder = null;
  mutex.thread = 0;
  mutex.ownerDied = ownerDied;
  for (const { threads } of world.processes) {
    for (const thread of threads) {
      if (thread.blockedIn === 'mutex_lock' && thread.awaited === mutex.index) wake(thread);
    }
  }
}

/** Frees a mutex that the caller owns. */
function mutex_unlock(world: World, caller: Thread, mutex: Mutex): Result {
  if (!owns(caller, mutex)) return 'EPERM';
  world.rules.freeMutex(world, mutex, false);
  return 'ok';
}

/** Frees or strands the mutexes of a thread that has ended, while its process has not. */
function abandonMutexes(world: World, thread: Thread): void {
  for (const mutex of world.mutexes) {
    if (!owns(thread, mutex)) continue;
    world.cite('ended-thread-may-release', thread.owner);
    if (world.choose('ended-owner') === 'released') world.rules.freeMutex(world, mutex, true);
    else mutex.thread = -1;
  }
}

/** Frees one mutex of a dying process, marked as its owner's having died. */
function releaseMutexes(world: World, dying: Process): void {
  world.cite('mutex-owner-died', dying);
  world.rules.freeMutex(world, world.anyOf(world.mutexes.filter(({ holder }) => holder === dying)), true);
}

export const mutexRules = { mutex_lock, mutex_unlock, freeMutex, abandonMutexes, releaseMutexes };
