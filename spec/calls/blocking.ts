/**
 * A call that cannot finish blocks its thread. Whoever changes what it waits for wakes it, and it tries again.
 * A kernel may also wake a thread for nothing, and that must not show. So where a try may either fail or sleep on,
 * the choice is not made afresh until something has changed, which `sleptOn` keeps track of.
 */
import type { Process, Thread, WaitRequest } from '../state';
import type { Signal } from '../words';
import type { Result, World } from '../world';

const noRequest: WaitRequest = {
  call: 'wait',
  child: null,
  group: null,
  exited: false,
  stopped: false,
  continued: false,
  noHang: false,
  noWait: false,
};

/** Keeps the arguments of a wait, so that it can be tried again. */
export function rememberRequest(thread: Thread, request: WaitRequest): void {
  const kept = thread.request;
  kept.call = request.call;
  kept.child = request.child;
  kept.group = request.group;
  kept.exited = request.exited;
  kept.stopped = request.stopped;
  kept.continued = request.continued;
  kept.noWait = request.noWait;
}

/** Clears all that the thread remembers of its blocked call. */
export function forgetCall(thread: Thread): void {
  if (thread.blockedIn === null) return;
  thread.blockedIn = null;
  thread.woken = false;
  thread.sleptOn = false;
  thread.restarting = false;
  thread.awaited = 0;
  thread.awaitsOwnGroup = false;
  thread.semop = 0;
  thread.semUndo = false;
  rememberRequest(thread, noRequest);
}

/** Wakes a blocked thread because something that its call depends on has changed. */
export function wake(thread: Thread): void {
  thread.woken = true;
  thread.sleptOn = false;
}

export function blockOn(
  thread: Thread,
  call: 'read' | 'setlkw' | 'semop' | 'mutex_lock',
  resource: { index: number },
): 'blocks' {
  thread.blockedIn = call;
  thread.awaited = resource.index;
  return 'blocks';
}

export function threadsBlockedOn(
  world: World,
  call: Thread['blockedIn'],
  resource: { index: number },
): Thread[] {
  const blocked: Thread[] = [];
  for (const process of world.processes) {
    for (const thread of process.threads) {
      if (thread.blockedIn === call && thread.awaited === resource.index) blocked.push(thread);
    }
  }
  return blocked;
}

/** Wakes every thread that is blocked in this call on this pipe, file or semaphore. */
function wakeBlocked(world: World, call: 'read' | 'setlkw' | 'semop', resource: { index: number }): void {
  for (const thread of threadsBlockedOn(world, call, resource)) wake(thread);
}

/** The thread's blocked call returns this result. */
export function endCall(world: World, thread: Thread, result: Result): void {
  world.note({ kind: 'returned', process: thread.owner, thread, result });
  forgetCall(thread);
}

/**
 * Follows a handler in a process that catches some signal without SA_RESTART. Any thread that does not block the
 * signal may have run the handler. If that thread is blocked in a call, the call gives EINTR or is made again.
 */
function interruptCall(world: World, process: Process, signal: Signal): void {
  if (!process.threads.some((thread) => thread.blockedIn !== null)) return;
  const thread = world.anyOf(process.threads.filter((each) => each.exists && !each.mask.has(signal)));
  // Clause handler-interrupts (XSH sigaction; XSH 2.4.4 Signal Effects on Other Functions):
  //   A blocked call gives EINTR if, and only if, a handler without SA_RESTART interrupts it. Locking a mutex
  //   is never interrupted.
  if (thread.blockedIn === null || thread.blockedIn === 'mutex_lock' || thread.blockedIn === 'spin') return;
  world.cite('handler-interrupts', process);
  if (!process.interrupting.has(signal)) {
    wake(thread);
    thread.restarting = true;
    return;
  }
  // A call that is about to be restarted may be back in the kernel already, and be interrupted, or not yet.
  if (!thread.restarting || world.anyOf([true, false])) endCall(world, thread, 'EINTR');
}

export const blockingRules = { wakeBlocked, interruptCall };
