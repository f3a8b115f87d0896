/** Faults in zombies, waiting and SIGCHLD. */
import type { Thread } from '../state';
import type { Fault } from './fault';

const waits = ({ blockedIn }: Thread): boolean => blockedIn === 'wait';

export const statusFaults: readonly Fault[] = [
  {
    id: 'zombie-despite-sig-ign',
    description: 'A zombie is made although the parent ignores SIGCHLD.',
    clause: 'no-zombie',
    field: 9,
    rules: { wantsZombies: (_, parent) => !parent.noChildWait },
  },
  {
    id: 'woken-only-when-childless',
    description: 'A parent that wants no zombies is woken only when it has no child at all left.',
    clause: 'blocked-wait-echild',
    field: 10,
    rules: (posix) => ({
      wakeForVanishedChild(world, parent, child) {
        if (world.childrenOf(parent).length === 1) posix.wakeForVanishedChild(world, parent, child);
      },
    }),
  },
  {
    id: 'si-status-cut',
    description: 'si_status has only the low 8 bits of the exit value.',
    clause: 'status-full-value',
    field: 11,
    rules: { reportedValue: (_, value) => value & 0xff },
  },
  {
    id: 'killed-reported-as-exited',
    description: 'Death by a signal is reported as a normal exit.',
    clause: 'status-generated',
    field: 12,
    rules: (posix) => ({
      terminate: (world, process, ending) =>
        posix.terminate(
          world,
          process,
          ending.kind === 'killed' ? { kind: 'exited', value: 1, signal: null } : ending,
        ),
    }),
  },
  {
    id: 'kill-misses-zombies',
    description: 'kill gives ESRCH for a zombie.',
    clause: 'zombie-is-a-process',
    field: 13,
    rules: (posix) => ({
      kill: (world, caller, target, signal) =>
        target.life === 'zombie' ? 'ESRCH' : posix.kill(world, caller, target, signal),
    }),
  },
  {
    id: 'dying-child-on-no-list',
    description: 'Between its life and its zombie, a child cannot be found, so a wait gives ECHILD.',
    clause: 'wait-selects-children',
    field: 17,
    rules: (posix) => ({
      selectChildren: (world, parent, request) =>
        posix.selectChildren(world, parent, request).filter(({ life }) => life !== 'dying'),
    }),
  },
  {
    id: 'status-collected-twice',
    description: 'Each of two blocked threads collects the same status.',
    clause: 'reaping-ends-lifetime',
    field: 19,
    rules: (posix) => ({
      obtainStatus(world, caller, child, request) {
        const otherWaiter = caller.owner.threads.some(
          (thread) => thread !== caller && waits(thread) && !thread.request.noWait,
        );
        return otherWaiter
          ? world.rules.reportFor(world, child, child.status, request.call)
          : posix.obtainStatus(world, caller, child, request);
      },
    }),
  },
  {
    id: 'wnowait-consumes',
    description: 'WNOWAIT consumes the status.',
    clause: 'reaping-ends-lifetime',
    field: 26,
    rules: (posix) => ({
      obtainStatus(world, caller, child, request) {
        const report = posix.obtainStatus(world, caller, child, request);
        if (request.noWait) world.rules.consumeStatus(world, child);
        return report;
      },
    }),
  },
  {
    id: 'wait-gives-whole-value',
    description: 'wait and waitpid give more than the low 8 bits.',
    clause: 'status-low-byte',
    rules: { reportedValue: (_, value) => value },
  },
  {
    id: 'siginfo-always-zero',
    description: "SIGCHLD's siginfo gives the exit value as 0.",
    clause: 'status-generated',
    rules: (posix) => ({
      reportedValue: (world, value, channel) =>
        channel === 'siginfo' ? 0 : posix.reportedValue(world, value, channel),
    }),
  },
  {
    id: 'status-for-blocked-waiter',
    description: 'A parent that wants no zombies still gets the status if it is waiting at the time.',
    clause: 'status-discarded',
    rules: (posix) => ({
      leaveNoZombie: (world, dying) =>
        (dying.parent!.threads.some(waits) ? world.rules.becomeZombie : posix.leaveNoZombie)(world, dying),
    }),
  },
  {
    id: 'zombie-only-if-awaited',
    description: 'A child leaves no zombie unless its parent is waiting at the time.',
    clause: 'zombie',
    rules: (posix) => ({
      wantsZombies: (world, parent) => posix.wantsZombies(world, parent) && parent.threads.some(waits),
    }),
  },
  {
    id: 'waiter-not-woken',
    description: 'A blocked parent is not woken when its child becomes a zombie.',
    clause: 'blocked-waiter-served',
    rules: { wakeParent() {} },
  },
  {
    id: 'waiter-spins',
    description: 'A woken waiter finds a zombie, takes it to be busy, and tries again for ever.',
    clause: 'blocked-waiter-served',
    rules: (posix) => ({
      resume(world, thread) {
        if (!waits(thread) || !world.childrenOf(thread.owner).some(({ life }) => life === 'zombie'))
          posix.resume(world, thread);
      },
    }),
  },
  {
    id: 'no-sigchld',
    description: 'The parent is not sent SIGCHLD for a termination.',
    clause: 'sigchld-sent',
    rules: { signalParent() {} },
  },
  {
    id: 'wait-leaves-sigchld',
    description: 'A blocked SIGCHLD stays pending after the only status is consumed.',
    clause: 'wait-clears-sigchld',
    rules: { clearPendingSigchld() {} },
  },
];
