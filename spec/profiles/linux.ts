/** Linux as Debian ships it (6.1 and 6.12): the options that it takes. */
import type { Layer } from '../layer';
import { asksExitedThread, linuxDeviations, mustKeep } from './linux-deviations';

export const linux: Layer = {
  name: 'linux',
  fix: {
    'semadj-range': 'clamp',
    'exit-256': 'zero-word',
    'status-order': 'cleanup-first',
    'sigchld-order': 'status-first',
    'existing-zombie': 'kept',
    'streams-closed': 'left-open',
    'nocldwait-sigchld': 'sent',
    'aio-cancel': 'cancelled',
    'regroup-signals': 'not-sent',
    'adopter-sigchld': 'sent',
    'adopter-ignores': 'discarded',
    'ignored-sigchld': 'not-sent',
    'blocked-ignored': 'kept',
    'default-sigcont': 'dropped',
    'repeated-signal': 'merged',
    'merged-siginfo': 'first',
    'continue-sigchld': 'sent',
    'handler-with-zombie': 'silent',
    'waitid-sigchld': 'kept',
    'regrouped-child': 'unnoticed',
    'stopped-waiter': 'waits',
    'other-session-ids': 'answered',
    'two-errors': 'target',
    'emptied-foreground': 'kept',
    'earlier-members': 'left-out',
    'lock-deadlock': 'detected',
    'waiter-after-peek': 'served',
    'terminal-refusal': 'eperm',
    'terminal-repeat': 'granted',
    'revoked-terminal': 'enotty',
    'semaphore-limits': 'usual',
    'abort-streams': 'left',
    'disconnect-continue': 'continued',
    'disconnected-terminal': 'denied',
    'peeked-times': 'uncounted',
    'ended-owner': 'released',
    'exec-ignored-sigchld': 'ignored',
    'exec-child-flags': 'cleared',
    'locked-by-another': 'unseen',
  },
  rules: (posix) => ({
    keepsIgnoredSignal: (world, target, signal) =>
      posix.keepsIgnoredSignal(world, target, signal) &&
      (mustKeep(target, signal) || !asksExitedThread(world, target)),
  }),
  deviations: linuxDeviations,
};
