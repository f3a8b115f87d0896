/** A process that ends itself by a signal, and a thread that never makes another call. */
import type { Thread } from '../state';
import type { Signal } from '../words';
import type { Result, World } from '../world';

/**
 * Ends the caller's process by this signal, even if it is blocked or ignored. A handler runs once, and the
 * signal is then raised again with its default action.
 */
function dieOf(world: World, caller: Thread, signal: Signal): void {
  const process = caller.owner;
  // A handler for a blocked signal may run or not: a C library may unblock it before it resets the action, or after.
  const handles = process.caught.has(signal) && (!caller.mask.has(signal) || world.anyOf([true, false]));
  if (!handles) return world.rules.terminate(world, process, { kind: 'killed', value: 0, signal });
  caller.mask.delete(signal);
  world.note({ kind: 'handled', process, signal, report: null, thread: caller });
  process.caught.delete(signal);
  process.interrupting.delete(signal);
  world.send(process, signal);
  process.resuming = true;
}

/** Ends the caller's process by SIGABRT, after its handler, if it has one. */
function abort(world: World, caller: Thread): void {
  const process = caller.owner;
  // Clause abort-terminates (XSH abort):
  //   abort ends the process by SIGABRT, even if that is blocked or ignored, or its handler returns. It runs
  //   no atexit function.
  world.cite('abort-terminates', process);
  if (process.buffered && world.choose('abort-streams') === 'flushed')
    world.note({ kind: 'effect', process, effect: 'flush' });
  dieOf(world, caller, 'SIGABRT');
}

/**
 * Makes an invalid memory access, which ends the caller's process by SIGSEGV, after its handler, if it has
 * one.
 */
function crash(world: World, caller: Thread): void {
  // Clause fault-terminates (XSH 2.4 Signal Concepts; XBD signal.h):
  //   An invalid memory access raises SIGSEGV, which by default ends the whole process.
  world.cite('fault-terminates', caller.owner);
  dieOf(world, caller, 'SIGSEGV');
}

/** The thread loops for as long as it lives. */
function spin(world: World, caller: Thread): Result {
  // Clause spinner-takes-signals (XSH 2.4 Signal Concepts):
  //   A thread that makes no call is still stopped and ended with its process.
  world.cite('spinner-takes-signals', caller.owner);
  caller.owner.ownTime.spun = true;
  caller.blockedIn = 'spin';
  return 'blocks';
}

export const abnormalRules = { abort, crash, spin };
