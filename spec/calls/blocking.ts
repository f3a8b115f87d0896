/** A call that cannot finish blocks its thread. Whoever changes things wakes it, and it tries again. */
import type { Thread, WaitRequest } from '../state';
import { isReport, type Result, type World } from '../world';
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
  thread.awaited = 0;
  thread.semop = 0;
  thread.semUndo = false;
  rememberRequest(thread, noRequest);
}

export function blockOn(
  thread: Thread,
  call: 'read' | 'setlkw' | 'semop',
  resource: { index: number },
): 'blocks' {
  thread.blockedIn = call;
  thread.awaited = resource.index;
  return 'blocks';
}

/** Wakes every thread that is blocked in this call on this pipe, file or semaphore. */
function wakeBlocked(world: World, call: 'read' | 'setlkw' | 'semop', resource: { index: number }): void {
  for (const process of world.processes) {
    for (const thread of process.threads) {
      if (thread.blockedIn === call && thread.awaited === resource.index) thread.woken = true;
    }
  }
}

function tryAgain(world: World, thread: Thread): Result {
  const { rules } = world;
  switch (thread.blockedIn) {
    case 'read':
      return rules.read(world, thread, world.pipes[thread.awaited]);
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
    default:
      return rules.wait(world, thread, thread.request);
  }
}

function resume(world: World, thread: Thread): void {
  const process = thread.owner;
  thread.woken = false;
  if (process.life === 'stopped' && world.choose('stopped-waiter') === 'waits') return;
  if (thread.request.noWait) world.cite('wnowait-may-share', process);
  const result = tryAgain(world, thread);
  if (result === 'blocks') return;
  if (result === 'ECHILD' && world.rules.wantsZombies(world, process)) {
    if (world.choose('losing-waiter') === 'stays-blocked') return;
  }
  if (thread.request.noWait && isReport(result)) mayPassOverOthers(world, thread, result.child);
  world.note({ kind: 'returned', process, thread, result });
  forgetCall(thread);
}

export const blockingRules = { wakeBlocked, resume };
