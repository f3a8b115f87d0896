/** Faults in orphaned groups and the controlling terminal. */
import { integer } from '../declare/fields';
import type { Rules } from '../variant/rules';
import { isAlive, processState, type Process } from '../state';
import type { World } from '../world';
import type { Fault } from './fault';

const cache = processState({ links: integer(-64, 64) });

/** Keeps a count of each group's outside links, as BSD kernels did, but leaves some processes out of it. */
function cachedLinks(
  forgets: (change: 'move' | 'adoption', process: Process) => boolean,
): (posix: Rules) => Partial<Rules> {
  function recount(world: World, members: Process[], change: () => void): void {
    for (const member of members) if (world.rules.linksGroup(world, member)) cache(member.group!).links--;
    change();
    for (const member of members) if (world.rules.linksGroup(world, member)) cache(member.group!).links++;
  }
  return (posix) => ({
    isOrphaned: (_, group) => cache(group).links === 0,
    becomeZombie: (world, dying) => recount(world, [dying], () => posix.becomeZombie(world, dying)),
    leaveNoZombie: (world, dying) => recount(world, [dying], () => posix.leaveNoZombie(world, dying)),
    moveProcess(world, process, group, session) {
      const members = [process, ...world.childrenOf(process)].filter((member) => !forgets('move', member));
      recount(world, members, () => posix.moveProcess(world, process, group, session));
    },
    inherit(world, child, adopter) {
      recount(world, [child], () => posix.inherit(world, child, adopter));
      if (forgets('adoption', child) && world.rules.linksGroup(world, child)) cache(child.group!).links--;
    },
  });
}

const clause = 'orphaned-group-signalled';

export const jobControlFaults: readonly Fault[] = [
  {
    id: 'orphan-signals-stopped-only',
    description: 'The signals for an orphaned group reach only its stopped members.',
    clause,
    field: 1,
    rules: {
      oweSignals(world, group) {
        for (const member of world.membersOf(group)) {
          if (member.life === 'stopped') member.owedHangup = member.owedContinue = true;
        }
      },
    },
  },
  {
    id: 'parent-exit-orphans-nothing',
    description: "A parent's exit does not test its children's groups.",
    clause,
    field: 2,
    rules: (posix) => ({
      linkRemoved(world, group, how) {
        if (how !== 'parent-ended') posix.linkRemoved(world, group, how);
      },
    }),
  },
  {
    id: 'member-exit-orphans-nothing',
    description: "An exit does not test the process's own group.",
    clause,
    field: 3,
    rules: (posix) => ({
      linkRemoved(world, group, how) {
        if (how !== 'member-ended') posix.linkRemoved(world, group, how);
      },
    }),
  },
  {
    id: 'orphaned-group-hung-up-again',
    description: 'The test is whether the group is orphaned, not whether it became so.',
    clause,
    field: 4,
    rules: (posix) => ({
      reportStatus(world, dying) {
        const group = dying.group!;
        posix.reportStatus(world, dying);
        world.rules.linkRemoved(world, group, 'member-ended');
      },
    }),
  },
  {
    id: 'link-count-drifts-in-a-race',
    description:
      "A cached count of a group's outside links misses a child that exits while its parent changes group.",
    clause,
    field: 5,
    state: [cache],
    rules: cachedLinks((change, process) => change === 'move' && process.life === 'dying'),
  },
  {
    id: 'link-count-drifts-on-adoption',
    description: "A cached count of a group's outside links takes every adopter to be in another session.",
    clause,
    field: 5,
    state: [cache],
    rules: cachedLinks((change) => change === 'adoption'),
  },
  {
    id: 'sigcont-before-sighup',
    description: 'An orphaned group is sent SIGCONT before SIGHUP.',
    clause,
    field: 6,
    rules: {
      hangUpGroup(world, group) {
        for (const member of world.membersOf(group).filter(({ owedHangup }) => owedHangup)) {
          member.owedHangup = false;
          world.send(member, 'SIGCONT');
        }
      },
      continueGroup(world, group) {
        for (const member of world.membersOf(group).filter(({ owedContinue }) => owedContinue)) {
          member.owedContinue = false;
          world.send(member, 'SIGHUP');
        }
      },
    },
  },
  {
    id: 'no-sigcont',
    description: 'An orphaned group is sent SIGHUP alone.',
    clause,
    field: 6,
    rules: {
      continueGroup(world, group) {
        for (const member of world.membersOf(group)) member.owedContinue = false;
      },
    },
  },
  {
    id: 'no-foreground-hangup',
    description: 'The foreground group gets no SIGHUP when the controlling process ends.',
    clause: 'foreground-hangup',
    field: 7,
    rules: { hangUpForeground: (_, dying) => void (dying.formerForeground = null) },
  },
  {
    id: 'terminal-kept',
    description: 'The terminal stays with the session whose leader has ended.',
    clause: 'terminal-released',
    field: 8,
    rules: { releaseTerminal() {} },
  },
  {
    id: 'whole-session-hung-up',
    description: 'Background groups get SIGHUP too when the controlling process ends.',
    clause: 'foreground-hangup',
    rules: {
      hangUpForeground(world, dying) {
        dying.formerForeground = null;
        for (const member of world.processes)
          if (member.session === dying && isAlive(member)) world.send(member, 'SIGHUP');
      },
    },
  },
  {
    id: 'terminal-stolen',
    description: "A session leader can take another session's terminal.",
    clause: 'controlling-terminal',
    rules: (posix) => ({
      ctty(world, caller, terminal) {
        if (caller.owner.session === caller.owner && terminal.session !== caller.owner)
          terminal.session = null;
        return posix.ctty(world, caller, terminal);
      },
    }),
  },
  {
    id: 'setpgid-across-sessions',
    description: 'A process can join a group of another session.',
    clause: 'groups-and-sessions',
    rules: (posix) => ({
      setpgid(world, caller, target, group) {
        const mayMove =
          target === caller.owner && target.session !== target && world.membersOf(group).length > 0;
        if (!mayMove || target.group === group) return posix.setpgid(world, caller, target, group);
        world.rules.regroup(world, target, group, target.session!);
        return 'ok';
      },
    }),
  },
  {
    id: 'sigtstp-stops-orphans',
    description: 'SIGTSTP stops a member of an orphaned group.',
    clause: 'orphaned-stop-discarded',
    rules: (posix) => ({
      takeDefaultAction: (world, process, signal) =>
        (signal === 'SIGTSTP' ? world.rules.stopProcess : posix.takeDefaultAction)(world, process, signal),
    }),
  },
];
