/** A thread that has been woken tries its blocked call again. */
import type { Thread } from '../state';
import { isReport, type Result, type World } from '../world';
import { endCall } from './blocking';
import { readPipe } from './pipes';
import { countTimes } from './times';
import { mayPassOverOthers } from './wait';

/** A woken thread tries its blocked call again, and returns if it can. */
function resume(world: World, thread: Thread): void {
  const process = thread.owner;
  thread.woken = false;
  thread.restarting = false;
  if (process.life === 'stopped' && staysAsleepWhileStopped(world, thread)) {
    thread.sleptOn = true;
    return;
  }
  // Clause wnowait-may-share (XSH _exit, Consequences of Process Termination):
  //   Threads that wait with WNOWAIT may obtain the status too.
  if (thread.request.noWait) world.cite('wnowait-may-share', process);
  const result = tryAgain(world, thread);
  if (result === 'blocks') return;
  if (result === 'ECHILD' && world.rules.wantsZombies(world, process)) {
    if (world.choose('losing-waiter') === 'stays-blocked') return;
  }
  if (thread.request.noWait && isReport(result)) mayPassOverOthers(world, thread, result.child);
  endCall(world, thread, result);
}

/** A system that has chosen not to serve a stopped thread keeps to that until something changes. */
function staysAsleepWhileStopped(world: World, thread: Thread): boolean {
  if (thread.sleptOn && world.permits('stopped-waiter', 'waits')) return true;
  return world.choose('stopped-waiter') === 'waits';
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
      // A waitpid for the caller's own group may look that group up once, or again at each try.
      if (thread.awaitsOwnGroup && request.group !== owner.group)
        request.group = world.anyOf([request.group, owner.group]);
      thread.sleptOn = thread.awaitsOwnGroup && request.group !== owner.group;
      return countTimes(world, owner, request, rules.wait(world, thread, request));
    }
  }
}

export const resumeRules = { resume };
