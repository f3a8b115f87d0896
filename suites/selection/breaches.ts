/** Plain breaches that the fault catalogue lacks, or has only in a form that takes a race to show. */
import type { ClauseId } from '../../spec/clauses';
import type { Replacements } from '../../spec/layer';

export interface Mistake {
  /** The name of the test that shows it, so it says what is right. */
  readonly id: string;
  readonly description: string;
  readonly clause: ClauseId;
  readonly rules: Replacements;
}

export const breaches: readonly Mistake[] = [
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
    rules: (posix) => ({
      _exit(world, caller, value) {
        if (caller.cleanupHandler) world.note({ kind: 'effect', process: caller.owner, effect: 'cleanup' });
        posix._exit(world, caller, value);
      },
    }),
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
    rules: (posix) => ({
      reportedValue: (world, value, channel) =>
        posix.reportedValue(world, channel === 'siginfo' ? value & 0xff : value, channel),
    }),
  },
  {
    id: 'waitid-has-the-whole-value',
    description: 'waitid gives the whole exit value.',
    clause: 'status-full-value',
    rules: (posix) => ({
      reportedValue: (world, value, channel) =>
        posix.reportedValue(world, channel === 'waitid' ? value & 0xff : value, channel),
    }),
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
];
