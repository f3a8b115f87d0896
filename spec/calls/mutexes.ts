/** Robust, process-shared mutexes: the next thread to lock one learns that its owner has died. */
import type { Mutex, Process, Thread } from '../state';
import type { Result, World } from '../world';
import { blockOn, wake } from './blocking';

export const owns = (thread: Thread, mutex: Mutex): boolean =>
  mutex.holder === thread.owner && mutex.thread === thread.index;

/** Whether the caller owns the mutex, or its owner waits for the caller through a chain of other mutexes. */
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
    // EDEADLK is an error that pthread_mutex_lock may give but need not, so a deadlock may go undetected.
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

/** Frees the mutexes of a thread that has ended while its process lives on, or leaves them locked. */
function abandonMutexes(world: World, thread: Thread): void {
  for (const mutex of world.mutexes) {
    if (!owns(thread, mutex)) continue;
    // Clause ended-thread-may-release (XSH pthread_mutex_lock):
    //   The next locker may also get EOWNERDEAD when only the owning thread ends.
    world.cite('ended-thread-may-release', thread.owner);
    if (world.choose('ended-owner') === 'released') world.rules.freeMutex(world, mutex, true);
    else mutex.thread = -1;
  }
}

/** Frees one mutex of a dying process, so that its next locker gets EOWNERDEAD. */
function releaseMutexes(world: World, dying: Process): void {
  // Clause mutex-owner-died (XSH pthread_mutex_lock):
  //   If a process ends while one of its threads owns a robust mutex, the next locker gets it, with
  //   EOWNERDEAD.
  world.cite('mutex-owner-died', dying);
  world.rules.freeMutex(world, world.anyOf(world.mutexes.filter(({ holder }) => holder === dying)), true);
}

export const mutexRules = { mutex_lock, mutex_unlock, freeMutex, abandonMutexes, releaseMutexes };
