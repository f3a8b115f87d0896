/** The moment of termination. Everything that follows from it is a step of its own: see steps.ts. */
import { removeThread } from '../calls/exit';
import { clearChildSignals } from '../calls/sigchld';
import { copyStatus, noReport, type Process, type Status } from '../state';
import type { World } from '../world';

/** Begins a termination, whatever its cause. The teardown steps follow. */
function terminate(world: World, process: Process, ending: Status): void {
  // Clause any-cause (XSH _exit, Consequences of Process Termination):
  //   The consequences are the same whatever ended the process.
  world.cite('any-cause', process);
  world.rules.signalContinued(world, process);
  process.life = 'dying';
  copyStatus(process.ending, ending);
  if (process.status.kind !== 'none' && world.choose('old-status') === 'dropped')
    copyStatus(process.status, noReport);
  world.rules.endThreads(world, process);
  world.rules.dropSignals(world, process);
  process.atexit = false;
  process.atQuickExit = false;
  process.buffered = false;
  process.lacksTerminal = false;
  world.variant.teardown.begin(world, process);
}

/** Ends every thread of a dying process, and runs none of their code. */
function endThreads(world: World, dying: Process): void {
  // Clause caller-terminated (XSH _exit, Description):
  //   _exit does not return: the whole process ends, with every thread.
  if (dying.ending.kind === 'exited') world.cite('caller-terminated', dying);
  for (const thread of dying.threads) {
    if (!thread.exists) continue;
    // Clause no-thread-cleanup (XSH _exit, Consequences of Process Termination):
    //   The threads run no cancellation cleanup handler and no data destructor.
    if (thread.cleanupHandler || thread.destructor) world.cite('no-thread-cleanup', dying);
    removeThread(thread);
  }
}

/** Discards the pending signals of a dying process. */
function dropSignals(world: World, dying: Process): void {
  dying.resuming = false;
  // Clause no-signal-handlers (XSH _exit, Description):
  //   A process that is terminating runs no signal handler.
  if (dying.pending.isEmpty) return world.decline('no-signal-handlers', dying);
  world.cite('no-signal-handlers', dying);
  clearChildSignals(dying);
  dying.pending.clear();
  dying.repeated.clear();
}

export const terminationRules = { terminate, endThreads, dropSignals };
