/** Where Linux, as Debian ships it, differs from POSIX. */
import { endCall } from '../calls/blocking';
import { isBlocked, isIgnored } from '../calls/delivery';
import { isGroupInSession } from '../calls/membership';
import { owns } from '../calls/mutexes';
import { allSelected, hasValidFlags } from '../calls/wait';
import { flag } from '../declare/fields';
import type { Deviation } from '../layer';
import { processState, type Process } from '../state';
import type { Signal } from '../words';
import type { World } from '../world';

const statusCut: Deviation = {
  id: 'status-cut-to-8-bits',
  description: "waitid and SIGCHLD's siginfo give only the low 8 bits of the exit value.",
  clause: 'status-full-value',
  breaks: ['full-value-reported'],
  rules: (posix) => ({
    reportedValue: (world, value, channel) => posix.reportedValue(world, value, channel) & 0xff,
  }),
};

const leader = processState({ left: flag() });

const leaderSiginfo: Deviation = {
  id: 'siginfo-from-first-thread',
  description:
    'If the first thread left by pthread_exit, siginfo may say "exited 0" whatever ended the process.',
  clause: 'status-generated',
  breaks: ['siginfo-tells-the-ending'],
  state: [leader],
  rules: (posix) => ({
    pthread_exit(world, caller) {
      if (caller.index === 0) leader(caller.owner).left = true;
      posix.pthread_exit(world, caller);
    },
    replaceThreads(world, caller) {
      leader(caller.owner).left = false;
      posix.replaceThreads(world, caller);
    },
    reportFor(world, child, status, channel) {
      const ended = status.kind === 'exited' || status.kind === 'killed';
      // Linux 6.1 does this and later kernels do not, and the profile allows both.
      if (channel === 'siginfo' && ended && leader(child).left && world.anyOf([true, false])) {
        return { child, kind: 'exited', value: 0, signal: null };
      }
      return posix.reportFor(world, child, status, channel);
    },
  }),
};

const sigchldStays: Deviation = {
  id: 'wait-keeps-sigchld',
  description: 'Waiting does not clear a blocked, pending SIGCHLD.',
  clause: 'wait-clears-sigchld',
  breaks: ['wait-clears-sigchld'],
  rules: { clearPendingSigchld() {} },
};

const secondHangup: Deviation = {
  id: 'zombie-link-hangs-up-again',
  description: 'An orphaned group is hung up again when the parent of the zombie that was its link ends.',
  clause: 'orphaned-group-signalled',
  breaks: ['orphaned-groups-resumed'],
  rules: (posix) => ({
    reparentChild(world, dying, child) {
      const group = child.group!;
      const wasZombieLink =
        child.life === 'zombie' && group !== dying.group && child.session === dying.session;
      posix.reparentChild(world, dying, child);
      if (wasZombieLink) world.rules.linkRemoved(world, group, 'parent-ended');
    },
  }),
};

const foregroundByPid: Deviation = {
  id: 'tcsetpgrp-takes-a-pid',
  description:
    'tcsetpgrp accepts, by design, the ID of a process that leads no group, and gives ESRCH for an ID not in use.',
  clause: 'controlling-terminal',
  breaks: [],
  rules: (posix) => ({
    tcsetpgrp(world, caller, terminal, id) {
      const { session } = caller.owner;
      const controls = world.rules.isControllingTerminal(world, caller.owner, terminal);
      if (!controls || isGroupInSession(world, id, session))
        return posix.tcsetpgrp(world, caller, terminal, id);
      if (!world.processes.some((other) => other.session === id || other.group === id) && id.life === 'gone')
        return 'ESRCH';
      if (id.session !== session) return 'EPERM';
      terminal.foreground = id;
      return 'ok';
    },
  }),
};

/** POSIX requires a blocked SIGCONT to stay pending, unless its action is SIG_IGN. */
export const mustKeep = (target: Process, signal: Signal): boolean =>
  signal === 'SIGCONT' && !target.ignored.has(signal);

/**
 * Whether Linux takes an ignored signal to be unblocked, and so drops it. It looks only at the mask of the
 * first thread. Once that thread has exited, the specification no longer knows its mask, so either answer is
 * possible.
 */
export const asksExitedThread = (world: World, target: Process): boolean =>
  !target.threads[0].exists && world.anyOf([false, true]);

const exitedThreadMask: Deviation = {
  id: 'exited-thread-mask-drops-sigcont',
  description:
    'A SIGCONT that every live thread blocks is dropped if the first thread left without blocking it.',
  clause: 'signal-actions',
  breaks: [],
  rules: (posix) => ({
    keepsIgnoredSignal: (world, target, signal) =>
      posix.keepsIgnoredSignal(world, target, signal) &&
      !(mustKeep(target, signal) && asksExitedThread(world, target)),
  }),
};

export const zombiesGiveEchild: Deviation = {
  id: 'waitid-overlooks-zombies',
  description: 'waitid without WEXITED gives ECHILD when every child that it selects is a zombie.',
  clause: 'wait-selects-children',
  breaks: ['zombie-is-a-child'],
  rules: (posix) => ({
    wait(world, caller, request) {
      const overlooks =
        !request.exited &&
        hasValidFlags(world, request) &&
        allSelected(world, caller.owner, request).every(({ life }) => life === 'zombie');
      return overlooks ? 'ECHILD' : posix.wait(world, caller, request);
    },
  }),
};

export const removedSegmentUsable: Deviation = {
  id: 'removed-segment-keeps-its-id',
  description: "A segment's ID works after IPC_RMID, by design, for as long as it is attached.",
  clause: 'segment-id-removed',
  breaks: ['segment-id-removed'],
  rules: (posix) => ({
    isSegmentRemoved: (world, segment) => segment.destroyed && posix.isSegmentRemoved(world, segment),
  }),
};

const foregroundFollowsSetsid: Deviation = {
  id: 'foreground-in-another-session',
  description:
    "If the foreground ID is a process's that then calls setsid, its new group is the foreground of the old session.",
  clause: 'controlling-terminal',
  breaks: ['foreground-within-session', 'orphaned-groups-resumed'],
  rules: { leaveForeground() {} },
};

function mayInterruptSemop(world: World, process: Process): void {
  if (process.life !== 'running') return;
  for (const thread of process.threads) {
    // Which thread a signal wakes is not modelled, so each blocked semop may be interrupted or not.
    if (thread.blockedIn === 'semop' && world.anyOf([false, true])) endCall(world, thread, 'EINTR');
  }
}

/**
 * Linux keeps an ignored signal if the one thread whose mask it checks blocks it. That then wakes another
 * thread.
 */
function mayWakeDespiteIgnoring(world: World, target: Process | null, signal: Signal): void {
  if (target === null || !isIgnored(target, signal) || isBlocked(target, signal)) return;
  if (!target.threads[0].exists || target.threads.some(({ mask }) => mask.has(signal)))
    mayInterruptSemop(world, target);
}

const semopInterrupted: Deviation = {
  id: 'semop-never-restarts',
  description:
    'A blocked semop gives EINTR after a handler with SA_RESTART, a stop, or an ignored signal that another thread blocks.',
  clause: 'handler-interrupts',
  breaks: ['eintr-needs-a-handler'],
  rules: (posix) => ({
    generateSignal(world, target, signal, report) {
      const stops =
        target.life === 'stopped' || target.pending.has('SIGSTOP') || target.pending.has('SIGTSTP');
      posix.generateSignal(world, target, signal, report);
      if (stops && signal === 'SIGCONT') mayInterruptSemop(world, target);
      else mayWakeDespiteIgnoring(world, target, signal);
    },
    // The specification does not send a SIGCHLD that the parent would throw away, so `generateSignal` misses these two.
    becomeZombie(world, dying) {
      posix.becomeZombie(world, dying);
      mayWakeDespiteIgnoring(world, dying.parent, 'SIGCHLD');
    },
    continueProcess(world, process) {
      posix.continueProcess(world, process);
      mayWakeDespiteIgnoring(world, process.parent, 'SIGCHLD');
    },
    deliverSignal(world, process, signal) {
      posix.deliverSignal(world, process, signal);
      mayInterruptSemop(world, process);
    },
  }),
};

const execStrandsMutex: Deviation = {
  id: 'exec-by-thread-strands-mutex',
  description: 'A robust mutex stays locked for ever if its owner calls exec and is not the first thread.',
  clause: 'mutex-owner-died',
  breaks: ['mutex-recovered'],
  rules: (posix) => ({
    replaceThreads(world, caller) {
      // The thread takes the ID of the first, so the mutex names an owner that will never end.
      for (const mutex of world.mutexes)
        if (caller.index > 0 && owns(caller, mutex)) mutex.holder = world.init;
      posix.replaceThreads(world, caller);
    },
  }),
};

export const linuxDeviations: readonly Deviation[] = [
  statusCut,
  leaderSiginfo,
  sigchldStays,
  secondHangup,
  foregroundByPid,
  exitedThreadMask,
  zombiesGiveEchild,
  removedSegmentUsable,
  foregroundFollowsSetsid,
  semopInterrupted,
  execStrandsMutex,
];
