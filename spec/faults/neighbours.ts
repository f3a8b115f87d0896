/** Faults in the calls that other pages of the standard describe. */
import { endCall } from '../calls/blocking';
import { removedSegmentUsable, zombiesGiveEchild } from '../profiles/linux-deviations';
import type { Fault } from './fault';

export const neighbourFaults: readonly Fault[] = [
  {
    id: 'zombies-give-echild',
    description: zombiesGiveEchild.description,
    clause: 'wait-selects-children',
    rules: zombiesGiveEchild.rules,
  },
  {
    id: 'removed-segment-found',
    description: "A segment's ID works after IPC_RMID, for as long as it is attached.",
    clause: 'segment-id-removed',
    rules: removedSegmentUsable.rules,
  },
  {
    id: 'foreground-leaves-the-session',
    description: 'The group that setsid makes becomes the foreground of the old session, if it has that ID.',
    clause: 'controlling-terminal',
    rules: { leaveForeground() {} },
  },
  {
    id: 'abort-exits',
    description: 'abort ends the process with the exit value 134.',
    clause: 'abort-terminates',
    rules: {
      abort: (world, caller) =>
        world.rules.terminate(world, caller.owner, { kind: 'exited', value: 134, signal: null }),
    },
  },
  {
    id: 'abort-obeys-the-action',
    description: 'abort only raises SIGABRT, so it returns if that is caught, blocked or ignored.',
    clause: 'abort-terminates',
    rules: { abort: (world, caller) => void world.rules.kill(world, caller, caller.owner, 'SIGABRT') },
  },
  {
    id: 'fault-looks-like-sigkill',
    description: 'A process that faults is reported as killed by SIGKILL.',
    clause: 'fault-terminates',
    rules: {
      crash: (world, caller) =>
        world.rules.terminate(world, caller.owner, { kind: 'killed', value: 0, signal: 'SIGKILL' }),
    },
  },
  {
    id: 'spinner-takes-no-signal',
    description: 'Signals act only on the way back from a call, so a process that spins never takes one.',
    clause: 'spinner-takes-signals',
    rules: (posix) => ({
      canTakeSignal: (world, process, signal) =>
        process.threads.some(({ exists, blockedIn }) => exists && blockedIn !== 'spin') &&
        posix.canTakeSignal(world, process, signal),
    }),
  },
  {
    id: 'own-group-is-any',
    description: 'waitpid takes a process ID of 0 for any child.',
    clause: 'wait-selects-children',
    rules: { ownGroup: () => null },
  },
  {
    id: 'always-restarts',
    description: 'A call is restarted even without SA_RESTART.',
    clause: 'handler-interrupts',
    rules: { interruptCall() {} },
  },
  {
    id: 'never-restarts',
    description: 'Every handler interrupts a call, even with SA_RESTART.',
    clause: 'handler-interrupts',
    rules: {
      runHandler(world, process, signal, report) {
        world.note({ kind: 'handled', process, signal, report });
        for (const thread of process.threads)
          if (thread.blockedIn === 'wait') endCall(world, thread, 'EINTR');
      },
    },
  },
  {
    id: 'dead-reader-counts',
    description: 'A zombie counts as a reader of every pipe, so its writers get no EPIPE.',
    clause: 'broken-pipe',
    rules: (posix) => ({
      hasReader: (world, pipe) =>
        posix.hasReader(world, pipe) || world.processes.some(({ life }) => life === 'zombie'),
    }),
  },
  {
    id: 'no-sigpipe',
    description: 'A write without a reader gives EPIPE, but no SIGPIPE.',
    clause: 'broken-pipe',
    rules: { raiseSigpipe() {} },
  },
  {
    id: 'data-goes-with-writer',
    description: "A pipe's data is thrown away when its last writer ends.",
    clause: 'pipe-data-kept',
    rules: (posix) => ({
      closeDescriptors(world, dying) {
        posix.closeDescriptors(world, dying);
        for (const pipe of world.pipes) if (pipe.writers === 0) pipe.bytes = 0;
      },
    }),
  },
  {
    id: 'master-closes-silently',
    description: 'The last close of a master sends no SIGHUP.',
    clause: 'master-hangup',
    rules: { disconnect() {} },
  },
  {
    id: 'master-stays-open',
    description: 'An exit does not close a master.',
    clause: 'master-hangup',
    rules: { closeMasters() {} },
  },
  {
    id: 'child-times-lost',
    description: "A wait adds nothing to the parent's child times.",
    clause: 'child-times-counted',
    rules: { addChildTimes() {} },
  },
  {
    id: 'times-counted-at-exit',
    description: "A child's times reach its parent as it ends, before any wait.",
    clause: 'child-times-counted',
    rules: (posix) => ({
      becomeZombie(world, dying) {
        posix.becomeZombie(world, dying);
        posix.addChildTimes(world, dying.parent!, dying);
      },
    }),
  },
  {
    id: 'mutexes-stay-locked',
    description: 'A robust mutex stays locked when its process ends.',
    clause: 'mutex-owner-died',
    rules: { releaseMutexes() {} },
  },
  {
    id: 'owner-dies-unnoticed',
    description: 'The next locker gets the mutex of a dead owner without EOWNERDEAD.',
    clause: 'mutex-owner-died',
    rules: (posix) => ({ freeMutex: (world, mutex) => posix.freeMutex(world, mutex, false) }),
  },
  {
    id: 'mutex-waiter-not-woken',
    description: "A thread that is blocked on a mutex sleeps through its owner's end.",
    clause: 'mutex-owner-died',
    rules: (posix) => ({
      releaseMutexes(world, dying) {
        const asleep = world.processes.flatMap(({ threads }) => threads.filter(({ woken }) => !woken));
        posix.releaseMutexes(world, dying);
        for (const thread of asleep) thread.woken = false;
      },
    }),
  },
  {
    id: 'exec-forgets-semadj',
    description: 'exec clears the semadj values, so the exit undoes nothing.',
    clause: 'exec-keeps',
    rules: (posix) => ({
      dropImage(world, process) {
        posix.dropImage(world, process);
        for (const adjustment of process.semaphores) adjustment.semadj = 0;
      },
    }),
  },
  {
    id: 'exec-keeps-the-image',
    description: 'exec leaves segments attached, and queues and semaphores open.',
    clause: 'exec-drops',
    rules: { dropImage() {} },
  },
  {
    id: 'exec-keeps-handlers',
    description: 'Signal handlers and atexit functions outlast an exec.',
    clause: 'exec-drops',
    rules: { resetHandlers() {} },
  },
  {
    id: 'execed-child-is-moved',
    description: 'setpgid moves a child that has called exec.',
    clause: 'exec-fixes-group',
    rules: (posix) => ({ setpgidAfterExec: posix.setpgid }),
  },
  {
    id: 'locks-never-show',
    description: 'msync never finds a page locked.',
    clause: 'locked-pages-busy',
    rules: { locked: (_, mapping) => (mapping.open ? 'no' : 'ENOMEM') },
  },
];
