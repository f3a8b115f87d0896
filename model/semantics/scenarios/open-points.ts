/** For each open point, the few calls among which the checker looks for a witness. */
import type { Layer } from '../../../spec/layer';
import type { PointId } from '../../../spec/open-points';
import { catchChild, fork, ownGroup, stopSelf, type Scenario } from './scenario';

const exit = 'P _exit 0';
const ignoreChild = 'P sigaction SIGCHLD ignore';
const blockChild = 'P block SIGCHLD';

type Alphabet = readonly [processes: number, maxCalls: number, ...calls: string[]];

const outstandingIO: Alphabet[] = [
  [1, 2, 'P aio_write W', exit],
  [2, 4, fork, 'P pipe X', 'P aio_read X', exit],
];
const twoSigchlds: Alphabet = [3, 7, fork, catchChild, blockChild, 'P unblock SIGCHLD', exit];

// prettier-ignore
const alphabets: Record<PointId, readonly Alphabet[]> = {
  'zombie-link': [[3, 5, fork, ownGroup, stopSelf, exit]],
  'parent-id': [[3, 4, fork, exit, 'P getppid']],
  'semadj-range': [[2, 5, fork, 'P semval S', 'P semop S 2 SEM_UNDO', 'P semop S -1 IPC_NOWAIT', exit]],
  'double-attach': [[2, 5, fork, 'P shmat M', exit, 'P shm_nattch M']],
  'unnamed-semaphore': [[2, 5, fork, 'P sem_init U', 'P sem_post U', exit]],
  'exit-256': [[2, 4, fork, 'P _exit 256', 'P wait', 'P waitid any WEXITED']],
  'status-order': [[2, 5, fork, 'P setlk F', exit, 'P wait', 'P getlk F']],
  'sigchld-order': [[2, 4, fork, catchChild, exit, 'P waitpid any WNOHANG']],
  'terminal-order': [[2, 4, fork, 'P ctty T', exit]],
  'signal-order': [[2, 5, fork, ownGroup, 'P sigaction SIGCONT catch', stopSelf, exit]],
  'racing-terminations': [[2, 4, fork, 'P _exit 1', 'P kill Q SIGKILL', 'P wait']],
  'pending-stop': [[2, 4, fork, 'P setpgid Q Q', 'P kill Q SIGSTOP', exit]],
  'foreground-continue': [[2, 4, fork, 'P ctty T', stopSelf, exit]],
  'losing-waiter': [[2, 5, fork, 'P thread t', 'P wait', exit]],
  'existing-zombie': [[2, 3, fork, exit, ignoreChild]],
  'inherited-zombie': [[3, 4, fork, exit]],
  adopter: [[3, 4, fork, exit, 'P getppid']],
  'late-write': outstandingIO,

  'streams-closed': [[1, 2, 'P fputs', exit]],
  'nocldwait-sigchld': [[2, 3, fork, `${catchChild} SA_NOCLDWAIT`, exit]],
  'aio-cancel': outstandingIO,
  'wnowait-waiters': [[2, 5, fork, 'P thread t', 'P wait', 'P waitid any WEXITED WNOWAIT', exit]],
  'waiter-after-peek': [[2, 5, fork, 'P thread t', 'P wait', 'P waitid any WEXITED WNOWAIT', exit]],
  'emptied-foreground': [[2, 7, 'P ctty T', fork, 'P setpgid Q G', 'P tcsetpgrp T G', 'P tcgetpgrp T']],
  'event-names': [[1, 2, 'P posix_trace_create Z', exit]],
  'regroup-signals': [[3, 5, fork, ownGroup, stopSelf, 'P setsid']],

  'old-status': [[2, 6, fork, stopSelf, 'P kill Q SIGKILL', 'P waitpid any WNOHANG WUNTRACED']],
  'adopter-sigchld': [[4, 7, fork, 'P subreaper', catchChild, exit]],
  'adopter-ignores': [[3, 6, fork, 'P subreaper', ignoreChild, exit]],
  'ignored-sigchld': [[2, 5, fork, ignoreChild, blockChild, exit, 'P sigpending']],
  'blocked-ignored': [[1, 4, 'P block SIGHUP', 'P sigaction SIGHUP ignore', 'P kill P SIGHUP', 'P sigpending']],
  'default-sigcont': [[1, 4, 'P block SIGCONT', 'P kill P SIGCONT', 'P sigaction SIGCONT default', 'P sigpending']],
  'repeated-signal': [[1, 5, 'P sigaction SIGHUP catch', 'P block SIGHUP', 'P kill P SIGHUP', 'P unblock SIGHUP'], twoSigchlds],
  'merged-siginfo': [twoSigchlds],
  'continue-sigchld': [[2, 4, fork, catchChild, stopSelf, 'P kill Q SIGCONT']],
  'handler-with-zombie': [[2, 3, fork, exit, catchChild]],
  'waitid-sigchld': [[2, 5, fork, blockChild, exit, 'P waitid any WEXITED', 'P sigpending']],
  'only-zombies': [[2, 3, fork, exit, 'P waitid any WSTOPPED WNOHANG']],
  'regrouped-child': [[2, 4, fork, 'P waitpid group:G', ownGroup]],
  'stopped-waiter': [[2, 6, fork, 'P setlkw F', 'P kill Q SIGSTOP', 'P unlock F', 'P getlk F']],
  'other-session-ids': [[2, 3, fork, 'P setsid', 'P getsid Q']],
  'earlier-members': [[2, 3, fork, 'P ctty T', 'P tcgetpgrp T']],
  'two-errors': [[2, 2, fork, 'P tcsetpgrp T G']],
  'lock-deadlock': [[2, 5, fork, 'P setlkw F', 'P setlkw L']],
  'removed-segment': [[1, 3, 'P shm_nattch M', 'P shmat M', 'P shm_rmid M']],
  'terminal-refusal': [[2, 2, fork, 'P ctty T']],
  'terminal-repeat': [[1, 2, 'P ctty T']],
  'revoked-terminal': [[2, 5, fork, 'P ctty T', ownGroup, exit, 'P tcgetpgrp T']],
  'semaphore-limits': [[1, 2, 'P semop S 20000 SEM_UNDO']],
  'abort-streams': [[1, 2, 'P fputs', 'P abort']],
  'disconnect-continue': [[1, 5, 'P openpt T', 'P ctty T', 'P sigaction SIGHUP ignore', 'P sigaction SIGCONT catch', 'P close T.master']],
  'disconnected-terminal': [[1, 3, 'P openpt T', 'P close T.master', 'P tcgetpgrp T']],
  'peeked-times': [[2, 5, fork, 'P burn', exit, 'P waitid any WEXITED WNOWAIT', 'P childtimes']],
  'ended-owner': [[1, 4, 'P thread t', 'P mutex_lock M', 'P pthread_exit']],
  'exec-ignored-sigchld': [[2, 4, ignoreChild, 'P exec', fork, exit]],
  'exec-child-flags': [[2, 4, 'P sigaction SIGCHLD default SA_NOCLDWAIT', 'P exec', fork, exit]],
  'locked-by-another': [[2, 4, fork, 'P mmap R', 'P mlock R', 'P locked R']],
  'closed-while-reading': [[1, 5, 'P pipe X', 'P thread t', 'P read X', 'P close X.r', 'P close X.w']],
};

/**
 * For each of these points, the options to fix at other points, whose freedom would otherwise hide the difference.
 */
export const givens: Partial<Record<PointId, Layer['fix']>> = {
  'ignored-sigchld': { 'blocked-ignored': 'kept' },
  'default-sigcont': { 'blocked-ignored': 'kept' },
  'waitid-sigchld': { 'blocked-ignored': 'kept' },
  'repeated-signal': { 'handler-with-zombie': 'silent' },
  'merged-siginfo': { 'repeated-signal': 'merged' },
};

export function scenariosFor(point: PointId): Scenario[] {
  return alphabets[point].map(([processes, maxCalls, ...calls], at) => ({
    id: `${point}/${at + 1}`,
    description: `The calls that bear on ${point}.`,
    processes,
    threads: calls.includes('P thread t') ? 2 : 1,
    maxCalls,
    calls,
    compared: [0, 0],
  }));
}
