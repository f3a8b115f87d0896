/** The calls that end a process or a thread, and what they run on the way out. */
import { isAlive, type Process, type Thread } from '../state';
import type { Effect } from '../words';
import type { Result, World } from '../world';
import { forgetCall } from './blocking';

/** Records that the process has run some of its own code, which the observation `effects` shows. */
function run(world: World, process: Process, effect: Effect): void {
  world.note({ kind: 'effect', process, effect });
}

/** Terminates the caller's process, and runs none of its code. */
function _exit(world: World, caller: Thread, value: number): void {
  const process = caller.owner;
  // Clause no-atexit (XSH _exit, Description):
  //   _exit runs no function registered with atexit (nor, from 2024, with at_quick_exit).
  if (process.atexit || process.atQuickExit) world.cite('no-atexit', process);
  // Clause no-flush (XSH _exit, Description):
  //   _exit flushes no stream.
  if (process.buffered) {
    world.cite('no-flush', process);
    // Clause streams-may-close (XSH _exit, Description):
    //   _exit may close open streams without flushing them.
    world.cite('streams-may-close', process);
    if (world.choose('streams-closed') === 'closed') run(world, process, 'fclose');
  }
  world.rules.terminate(world, process, { kind: 'exited', value, signal: null });
}

/** The same as `_exit`. */
function _Exit(world: World, caller: Thread, value: number): void {
  // Clause exits-equivalent (XSH _exit, Description):
  //   _Exit does just what _exit does.
  world.cite('exits-equivalent', caller.owner);
  world.rules._exit(world, caller, value);
}

/** Runs the atexit functions, flushes streams and calls `_exit`. A return from main is this too. */
function exit(world: World, caller: Thread, value: number): void {
  const process = caller.owner;
  // Clause exit-runs-atexit (XSH exit):
  //   exit, and a return from main, run the atexit functions and flush the streams first.
  world.cite('exit-runs-atexit', process);
  if (process.atexit) run(world, process, 'atexit');
  if (process.buffered) run(world, process, 'flush');
  process.atexit = false;
  process.buffered = false;
  world.rules._exit(world, caller, value);
}

/** Runs the at_quick_exit functions, and calls `_Exit`. */
function quick_exit(world: World, caller: Thread, value: number): void {
  if (caller.owner.atQuickExit) run(world, caller.owner, 'at_quick_exit');
  world.rules._Exit(world, caller, value);
}

/**
 * atexit, at_quick_exit, fputs, pthread_cleanup_push and pthread_setspecific: each leaves something to do at
 * the end.
 */
export function register(caller: Thread, effect: Effect): Result {
  if (effect === 'atexit') caller.owner.atexit = true;
  if (effect === 'at_quick_exit') caller.owner.atQuickExit = true;
  if (effect === 'flush') caller.owner.buffered = true;
  if (effect === 'cleanup') caller.cleanupHandler = true;
  if (effect === 'destructor') caller.destructor = true;
  return 'ok';
}

/** Starts a thread with the caller's mask. */
function pthread_create(_world: World, caller: Thread, thread: Thread): Result {
  thread.exists = true;
  thread.mask.copyFrom(caller.mask);
  return 'ok';
}

/** The whole of pthread_exit. If the process ends with the thread, its termination frees the mutexes. */
export function pthreadExitCall(world: World, caller: Thread): void {
  world.rules.pthread_exit(world, caller);
  caller.pendingSigpipe = false;
  if (isAlive(caller.owner)) world.rules.abandonMutexes(world, caller);
}

/** Runs the thread's cleanup handler and destructor, and ends it. The last thread calls `exit`. */
function pthread_exit(world: World, caller: Thread): void {
  const process = caller.owner;
  // Clause last-thread-exits (XSH pthread_exit):
  //   pthread_exit ends one thread, with its handlers; after the last, the process ends as by exit(0).
  world.cite('last-thread-exits', process);
  if (caller.cleanupHandler) run(world, process, 'cleanup');
  if (caller.destructor) run(world, process, 'destructor');
  removeThread(caller);
  if (!process.threads.some((thread) => thread.exists)) world.rules.exit(world, caller, 0);
}

export function removeThread(thread: Thread): void {
  forgetCall(thread);
  thread.exists = false;
  thread.mask.clear();
  thread.pendingSigpipe = false;
  thread.cleanupHandler = false;
  thread.destructor = false;
}

export const exitRules = { _exit, _Exit, exit, quick_exit, pthread_create, pthread_exit };
