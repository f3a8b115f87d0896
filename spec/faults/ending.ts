/** Faults in how a process and its threads end. */
import type { Replacements } from '../layer';
import { isAlive, type Process, type Thread } from '../state';
import type { Effect } from '../words';
import type { Fault } from './fault';

const siblingsOf = (caller: Thread): Thread[] =>
  caller.owner.threads.filter((thread) => thread !== caller && thread.exists);

/** `_exit` runs something that only `exit` or `pthread_exit` may. */
export function exitRuns(effect: Effect, isRegistered: (process: Process) => boolean): Replacements {
  return (posix) => ({
    _exit(world, caller, value) {
      if (isRegistered(caller.owner)) world.note({ kind: 'effect', process: caller.owner, effect });
      posix._exit(world, caller, value);
    },
  });
}

export const endingFaults: readonly Fault[] = [
  {
    id: 'status-before-threads-end',
    description: 'The status can be collected before every thread has ended.',
    clause: 'caller-terminated',
    field: 18,
    teardown: ['status', { name: 'threads', run: (world, dying) => world.rules.endThreads(world, dying) }],
    rules: (posix) => ({
      _exit(world, caller, value) {
        const siblings = siblingsOf(caller);
        if (isAlive(caller.owner)) posix._exit(world, caller, value);
        caller.exists = false;
        for (const thread of siblings) thread.exists = true;
      },
    }),
  },
  {
    id: 'killed-skips-consequences',
    description: 'A process that is killed never gets to the consequences of termination.',
    clause: 'any-cause',
    field: 20,
    rules: (posix) => ({
      terminate(world, process, ending) {
        posix.terminate(world, process, ending);
        if (ending.kind === 'killed') process.outstanding = 0;
      },
    }),
  },
  {
    id: 'second-thread-exit-is-sigkill',
    description: '_exit from a second thread is reported as SIGKILL.',
    clause: 'status-generated',
    field: 21,
    rules: (posix) => ({
      _exit(world, caller, value) {
        if (caller.index === 0) posix._exit(world, caller, value);
        else world.rules.terminate(world, caller.owner, { kind: 'killed', value: 0, signal: 'SIGKILL' });
      },
    }),
  },
  {
    id: 'last-thread-supplies-status',
    description: 'The last thread to go supplies the status, not the one that called _exit.',
    clause: 'status-generated',
    field: 22,
    rules: (posix) => ({
      _exit: (world, caller, value) => posix._exit(world, caller, siblingsOf(caller).length > 0 ? 0 : value),
    }),
  },
  {
    id: 'capital-exit-loses-value',
    description: '_Exit, unlike _exit, drops its argument.',
    clause: 'exits-equivalent',
    rules: (posix) => ({ _Exit: (world, caller) => posix._Exit(world, caller, 0) }),
  },
  {
    id: 'atexit-runs',
    description: '_exit runs the atexit functions.',
    clause: 'no-atexit',
    rules: exitRuns('atexit', ({ atexit }) => atexit),
  },
  {
    id: 'streams-flushed',
    description: '_exit flushes the streams.',
    clause: 'no-flush',
    rules: exitRuns('flush', ({ buffered }) => buffered),
  },
  {
    id: 'destructors-run',
    description: "_exit runs the threads' data destructors.",
    clause: 'no-thread-cleanup',
    rules: exitRuns('destructor', ({ threads }) => threads.some(({ destructor }) => destructor)),
  },
  {
    id: 'pending-handlers-run',
    description: 'A terminating process runs the handlers of its pending signals.',
    clause: 'no-signal-handlers',
    rules: (posix) => ({
      dropSignals(world, dying) {
        for (const signal of dying.pending)
          if (dying.caught.has(signal)) world.rules.runHandler(world, dying, signal, null);
        posix.dropSignals(world, dying);
      },
    }),
  },
  {
    id: 'exit-skips-atexit',
    description: 'exit runs no atexit function and flushes nothing.',
    clause: 'exit-runs-atexit',
    rules: { exit: (world, caller, value) => world.rules._exit(world, caller, value) },
  },
  {
    id: 'first-thread-ends-process',
    description: 'pthread_exit in the first thread ends the whole process.',
    clause: 'last-thread-exits',
    rules: (posix) => ({
      pthread_exit(world, caller) {
        posix.pthread_exit(world, caller);
        if (caller.index === 0 && isAlive(caller.owner)) world.rules._exit(world, caller, 0);
      },
    }),
  },
  {
    id: 'mask-ignored',
    description: 'A blocked signal is delivered all the same.',
    clause: 'signal-actions',
    rules: (posix) => ({
      canTakeSignal: (world, process, signal) =>
        process.life === 'running' || posix.canTakeSignal(world, process, signal),
    }),
  },
];
