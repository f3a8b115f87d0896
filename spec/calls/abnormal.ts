/** A process that ends itself by a signal, and a thread that never makes another call. */
import type { Thread } from '../state';
import type { Signal } from '../vocabulary';
import type { Result, World } from '../world';

/** The signal overrides the mask and SIG_IGN. A handler runs once, and the signal then comes again, by default. */
function dieOf(world: World, caller: Thread, signal: Signal): void {
  const process = caller.owner;
  // A C library may unblock the signal before it resets the handler, or after.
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
  world.cite('abort-terminates', process);
  if (process.buffered && world.choose('abort-streams') === 'flushed')
    world.note({ kind: 'effect', process, effect: 'flush' });
  dieOf(world, caller, 'SIGABRT');
}

/** The same for an invalid memory access, and SIGSEGV. */
function crash(world: World, caller: Thread): void {
  world.cite('fault-terminates', caller.owner);
  dieOf(world, caller, 'SIGSEGV');
}

/** The thread loops for as long as it lives. */
function spin(world: World, caller: Thread): Result {
  world.cite('spinner-takes-signals', caller.owner);
  caller.owner.ownTime.spun = true;
  caller.blockedIn = 'spin';
  return 'blocks';
}

export const abnormalRules = { abort, crash, spin };
