/**
 * A call that cannot finish blocks its thread. Whoever changes what it waits for wakes it, and it tries again.
 * A kernel may also wake a thread for nothing, and that must not show. So where a try may either fail or sleep on,
 * the choice is not made afresh until something has changed, which `sleptOn` keeps track of.
 */
import type { Process, Thread, WaitRequest } from '../state';
import type { Signal } from '../vocabulary';
import { isReport, type Result, type World } from '../world';
import { readPipe } from './pipe-data';
import { countTimes } from './times';
import { mayPassOverOthers } from './wait';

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

/** Something that its call waits for has changed. */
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

function tryAgain(world: World, thread: Thread): Result {
  const { rules } = world;
  switch (thread.blockedIn) {
    case 'read':
      return readPipe(world, thread, world.pipes[thread.awaited]);
    case 'mutex_lock':
      return rules.mutex_lock(world, thread, world.mutexes[thread.awaited]);
    case 'spin':
      return 'blocks';
    case 'setlkw':
      return rules.setlkw(world, thread, world.files[thread.awaited]);
    case 'semop':
      return rules.semop(
        world,
        thread,
        world.semaphores[thread.awaited],
        thread.semop,
        thread.semUndo,
        false,
      );
    default: {
      const { request, owner } = thread;
      // "The caller's group" may be read once, or at each try.
      if (thread.awaitsOwnGroup && request.group !== owner.group)
        request.group = world.anyOf([request.group, owner.group]);
      thread.sleptOn = thread.awaitsOwnGroup && request.group !== owner.group;
      return countTimes(world, owner, request, rules.wait(world, thread, request));
    }
  }
}

function staysAsleepWhileStopped(world: World, thread: Thread): boolean {
  if (thread.sleptOn && world.permits('stopped-waiter', 'waits')) return true;
  return world.choose('stopped-waiter') === 'waits';
}

/** A woken thread tries its blocked call again, and returns if it can. */
function resume(world: World, thread: Thread): void {
  const process = thread.owner;
  thread.woken = false;
  thread.restarting = false;
  if (process.life === 'stopped' && staysAsleepWhileStopped(world, thread)) {
    thread.sleptOn = true;
    return;
  }
  if (thread.request.noWait) world.cite('wnowait-may-share', process);
  const result = tryAgain(world, thread);
  if (result === 'blocks') return;
  if (result === 'ECHILD' && world.rules.wantsZombies(world, process)) {
    if (world.choose('losing-waiter') === 'stays-blocked') return;
  }
  if (thread.request.noWait && isReport(result)) mayPassOverOthers(world, thread, result.child);
  endCall(world, thread, result);
}

export function endCall(world: World, thread: Thread, result: Result): void {
  world.note({ kind: 'returned', process: thread.owner, thread, result });
  forgetCall(thread);
}

/**
 * Gives EINTR from a blocked call, or has it made again. A handler has run, in some thread that does not block its
 * signal, of a process that has one without SA_RESTART.
 */
function interruptCall(world: World, process: Process, signal: Signal): void {
  if (!process.threads.some((thread) => thread.blockedIn !== null)) return;
  const thread = world.anyOf(process.threads.filter((each) => each.exists && !each.mask.has(signal)));
  if (thread.blockedIn === null || thread.blockedIn === 'mutex_lock' || thread.blockedIn === 'spin') return;
  world.cite('handler-interrupts', process);
  if (!process.interrupting.has(signal)) {
    wake(thread);
    thread.restarting = true;
    return;
  }
  // Between two tries there is nothing to interrupt.
  if (!thread.restarting || world.anyOf([true, false])) endCall(world, thread, 'EINTR');
}

export const blockingRules = { wakeBlocked, resume, interruptCall };
