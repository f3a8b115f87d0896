/** Systems that apply a consequence of termination in a similar case, in which nothing must happen. */
import type { Replacements } from '../layer';
import type { Process } from '../state';
import type { World } from '../world';
import type { Fault } from './fault';

/** Does something more as a process begins to terminate. */
function onTermination(more: (world: World, dying: Process) => void): Replacements {
  return (posix) => ({
    terminate(world, process, ending) {
      more(world, process);
      posix.terminate(world, process, ending);
    },
  });
}

const orphans = 'orphaned-group-signalled';

export const lookAlikes: readonly Fault[] = [
  {
    id: 'no-hangup-when-nobody-is-stopped',
    description: 'A group that is orphaned with no stopped member gets no signal.',
    clause: orphans,
    rules: { hasStoppedMember: () => true },
  },
  {
    id: 'no-hangup-while-a-second-link-remains',
    description: 'A stopped group that loses one of two links is not orphaned, and gets no signal.',
    clause: orphans,
    rules: {
      linkRemoved(world, group) {
        if (world.rules.hasStoppedMember(world, group)) world.rules.oweSignals(world, group);
      },
    },
  },
  {
    id: 'no-hangup-on-regrouping-when-already-orphaned',
    description: 'A stopped group that is orphaned already gets no signal when a member leaves it.',
    clause: 'regrouping-may-signal',
    rules: (posix) => ({
      regroup(world, process, group, session) {
        const left = process.group!;
        const wasOrphaned = world.rules.isOrphaned(world, left);
        posix.regroup(world, process, group, session);
        if (wasOrphaned) world.rules.linkRemoved(world, left, 'parent-ended');
      },
    }),
  },
  {
    id: 'no-hangup-on-parent-exit-when-already-orphaned',
    description:
      "A stopped group that is orphaned already gets no signal when a member's outside parent ends.",
    clause: orphans,
    rules: (posix) => ({
      reparentChild(world, dying, child) {
        posix.reparentChild(world, dying, child);
        if (child.session !== dying.session) world.rules.linkRemoved(world, child.group!, 'parent-ended');
      },
    }),
  },
  {
    id: 'no-hangup-on-reap-when-already-orphaned',
    description: 'A stopped group that is orphaned already gets no signal when a zombie member is reaped.',
    clause: orphans,
    rules: (posix) => ({
      endLifetime(world, zombie) {
        const { group, parent } = zombie;
        posix.endLifetime(world, zombie);
        if (parent !== world.init) world.rules.linkRemoved(world, group!, 'member-ended');
      },
    }),
  },
  {
    id: 'no-hangup-when-only-another-group-is-stopped',
    description: 'A stopped process in another group brings no signal on a group that is orphaned.',
    clause: orphans,
    rules: { hasStoppedMember: (world) => world.processes.some(({ life }) => life === 'stopped') },
  },
  {
    id: 'no-hangup-when-another-member-of-the-session-ends',
    description: 'The foreground group gets no SIGHUP when a process other than the controlling one ends.',
    clause: 'foreground-hangup',
    rules: onTermination((world, dying) => {
      for (const { session, foreground } of world.terminals) {
        if (session !== dying.session || session === dying || foreground === null) continue;
        for (const member of world.membersOf(foreground)) if (member !== dying) world.send(member, 'SIGHUP');
      }
    }),
  },
  {
    id: 'terminal-stays-when-another-member-of-the-session-ends',
    description: 'The session keeps its terminal when a process other than the controlling one ends.',
    clause: 'terminal-released',
    rules: onTermination((world, dying) => {
      for (const terminal of world.terminals) {
        if (terminal.session === dying.session && dying.session !== dying)
          terminal.session = terminal.foreground = null;
      }
    }),
  },
  {
    id: 'no-end-of-file-while-a-writer-remains',
    description:
      'A pipe stays open when one of its writers ends and another process still has the write end.',
    clause: 'descriptors-closed',
    rules: (posix) => ({
      closeDescriptors(world, dying) {
        for (const { index } of dying.pipes.filter(({ write }) => write)) {
          for (const other of world.processes)
            if (other !== dying) world.rules.close(world, other.pipes[index], 'write');
        }
        posix.closeDescriptors(world, dying);
      },
    }),
  },
  {
    id: 'attachments-of-others-stay',
    description: "An exit leaves other processes' attachments in shm_nattch.",
    clause: 'segments-detached',
    rules: (posix) => ({
      detachSegments(world, dying) {
        for (const other of world.processes)
          if (other !== dying) for (const attachment of other.segments) world.rules.shmdt(world, attachment);
        posix.detachSegments(world, dying);
      },
    }),
  },
  {
    id: 'no-undo-without-sem-undo',
    description: 'An operation that was made without SEM_UNDO is not undone.',
    clause: 'semadj-applied',
    rules: (posix) => ({
      semop: (world, caller, semaphore, operation, _undo, noWait) =>
        posix.semop(world, caller, semaphore, operation, true, noWait),
    }),
  },
  {
    id: 'no-undo-after-setval',
    description: 'Setting a semaphore clears every semadj for it, so an exit changes nothing.',
    clause: 'semadj-applied',
    rules: { setval: (world, semaphore, semval) => (world.rules.setSemval(world, semaphore, semval), 'ok') },
  },
  {
    id: 'notification-of-another-stays',
    description: "An exit leaves another process's request for notification in place.",
    clause: 'queues-closed',
    rules: (posix) => ({
      closeQueues(world, dying) {
        for (const queue of world.queues) queue.notifies = null;
        posix.closeQueues(world, dying);
      },
    }),
  },
  {
    id: 'no-echild-while-a-child-remains',
    description: 'The wait of a parent that wants no zombies stays blocked while another child lives.',
    clause: 'blocked-wait-echild',
    rules: (posix) => ({
      wait: (world, caller, request) =>
        caller.blockedIn === 'wait' && !world.rules.wantsZombies(world, caller.owner)
          ? 'ECHILD'
          : posix.wait(world, caller, request),
    }),
  },
];
