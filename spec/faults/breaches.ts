/**
 * Simple violations of one clause, for each of which the suite has a test. The test takes its name and description
 * from here, so they state the correct behaviour, and not the mistake.
 */
import type { Channel } from '../calls/wait';
import type { Replacements } from '../layer';
import { exitRuns } from './ending';
import type { Fault } from './fault';

const cutOn =
  (cut: Channel): Replacements =>
  (posix) => ({
    reportedValue: (world, value, channel) =>
      posix.reportedValue(world, value, channel) & (channel === cut ? 0xff : -1),
  });

export const breaches: readonly Fault[] = [
  {
    id: 'exit-ends-every-thread',
    description: '_exit ends the whole process, not only the thread that calls it.',
    clause: 'caller-terminated',
    rules: (posix) => ({
      _exit(world, caller, value) {
        if (caller.owner.threads.some((thread) => thread !== caller && thread.exists)) caller.exists = false;
        else posix._exit(world, caller, value);
      },
    }),
  },
  {
    id: 'exit-runs-no-cleanup-handler',
    description: '_exit runs no cancellation cleanup handler.',
    clause: 'no-thread-cleanup',
    rules: exitRuns('cleanup', ({ threads }) => threads.some(({ cleanupHandler }) => cleanupHandler)),
  },
  {
    id: 'nocldwait-leaves-no-zombie',
    description: 'The child of a parent that has set SA_NOCLDWAIT leaves no zombie.',
    clause: 'no-zombie',
    rules: { wantsZombies: (_, parent) => !parent.ignored.has('SIGCHLD') },
  },
  {
    id: 'siginfo-has-the-whole-value',
    description: "SIGCHLD's siginfo gives the whole exit value.",
    clause: 'status-full-value',
    rules: cutOn('siginfo'),
  },
  {
    id: 'waitid-has-the-whole-value',
    description: 'waitid gives the whole exit value.',
    clause: 'status-full-value',
    rules: cutOn('waitid'),
  },
  {
    id: 'orphaned-group-gets-sighup',
    description: 'A stopped group that an exit orphans is sent SIGHUP, and is not merely continued.',
    clause: 'orphaned-group-signalled',
    rules: {
      hangUpGroup(world, group) {
        for (const member of world.membersOf(group)) member.owedHangup = false;
      },
    },
  },
  {
    id: 'hangup-follows-the-foreground',
    description:
      "SIGHUP goes to the terminal's foreground group, which need not be the controlling process's own.",
    clause: 'foreground-hangup',
    rules: (posix) => ({
      terminate(world, process, ending) {
        for (const terminal of world.terminals)
          if (terminal.session === process) terminal.foreground = process;
        posix.terminate(world, process, ending);
      },
    }),
  },
  {
    id: 'setsid-by-a-parent',
    description: 'A process that has a child can start a session.',
    clause: 'groups-and-sessions',
    rules: (posix) => ({
      setsid: (world, caller) =>
        world.processes.some(({ parent }) => parent === caller.owner) && caller.owner.group !== caller.owner
          ? 'EPERM'
          : posix.setsid(world, caller),
    }),
  },
  {
    id: 'setpgid-refuses-a-session-leader',
    description: 'setpgid fails for a session leader, even with its own group.',
    clause: 'groups-and-sessions',
    rules: (posix) => ({
      setpgid: (world, caller, target, group) =>
        target === caller.owner && target.session === target && group === target
          ? 'ok'
          : posix.setpgid(world, caller, target, group),
    }),
  },
  {
    id: 'terminal-only-for-a-session-leader',
    description: 'A process that leads no session cannot acquire a controlling terminal.',
    clause: 'controlling-terminal',
    rules: (posix) => ({
      ctty: (world, caller, terminal) =>
        caller.owner.session === caller.owner ? posix.ctty(world, caller, terminal) : 'ok',
    }),
  },
  {
    id: 'waitid-tells-a-stop-from-a-death',
    description: 'waitid reports a stopped child as stopped, not as killed.',
    clause: 'signal-actions',
    rules: (posix) => ({
      reportFor(world, child, status, channel) {
        const report = posix.reportFor(world, child, status, channel);
        return channel === 'waitid' && report.kind === 'stopped' ? { ...report, kind: 'killed' } : report;
      },
    }),
  },
];
