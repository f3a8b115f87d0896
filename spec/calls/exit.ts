/** The calls that end a process or a thread, and what they run on the way out. */
import type { Process, Thread } from '../state';
import type { Effect } from '../vocabulary';
import type { Result, World } from '../world';
import { forgetCall } from './blocking';

function run(world: World, process: Process, effect: Effect): void {
  world.note({ kind: 'effect', process, effect });
}

/** Terminates the caller's process, and runs none of its code. */
function _exit(world: World, caller: Thread, value: number): void {
  const process = caller.owner;
  if (process.atexit || process.atQuickExit) world.cite('no-atexit', process);
  if (process.buffered) {
    world.cite('no-flush', process);
    world.cite('streams-may-close', process);
    if (world.choose('streams-closed') === 'closed') run(world, process, 'fclose');
  }
  world.rules.terminate(world, process, { kind: 'exited', value, signal: null });
}

/** The same as `_exit`. */
function _Exit(world: World, caller: Thread, value: number): void {
  world.cite('exits-equivalent', caller.owner);
  world.rules._exit(world, caller, value);
}

/** Runs the atexit functions, flushes streams and calls `_exit`. A return from main is this too. */
function exit(world: World, caller: Thread, value: number): void {
  const process = caller.owner;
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

/** Starts a thread with the caller's mask. */
function pthread_create(_world: World, caller: Thread, thread: Thread): Result {
  thread.exists = true;
  thread.mask.copyFrom(caller.mask);
  return 'ok';
}

/** Runs the thread's cleanup handler and destructor, and ends it. The last thread calls `exit`. */
function pthread_exit(world: World, caller: Thread): void {
  const process = caller.owner;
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
