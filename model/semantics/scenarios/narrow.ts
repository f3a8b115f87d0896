/**
 * Narrow scenarios, which are searched beside the standard ones. With few calls to choose from, they reach in
 * milliseconds a depth that a wide scenario needs minutes for. These target the catalogued faults; those for the
 * open points are in open-points.ts.
 */
import { catchChild, fork, ownGroup, stopSelf, type Scenario } from './scenario';

export interface NarrowScenario extends Scenario {
  /** The lines with which every trace begins. */
  readonly opening?: readonly string[];
}

const exit = 'P _exit 7';
const poll = 'P waitpid any WNOHANG';

function narrow(id: string, processes: number, maxCalls: number, calls: string[], threads = 1): Scenario {
  return { id, description: id, processes, threads, maxCalls, calls };
}

// prettier-ignore
export const narrowScenarios: readonly Scenario[] = [
  narrow('orphans', 3, 7, [fork, ownGroup, stopSelf, exit]),
  narrow('orphaned-sessions', 3, 6, [fork, 'P setsid', stopSelf, exit, 'P wait']),
  narrow('two-links', 3, 6, [fork, 'P setpgid Q G', stopSelf, exit]),
  narrow('regrouping', 3, 5, [fork, ownGroup, 'P setsid', stopSelf]),
  narrow('hang-up-handlers', 2, 6, [fork, ownGroup, stopSelf, 'P sigaction SIGHUP catch', 'P sigaction SIGCONT catch', exit]),
  narrow('foreground', 2, 5, [fork, 'P ctty T', 'P setsid', ownGroup, 'P tcgetpgrp T', stopSelf, exit]),
  narrow('foreground-job', 2, 5, [fork, 'P ctty T', ownGroup, 'P tcsetpgrp T G', exit]),
  narrow('adopters', 3, 7, [fork, 'P subreaper', exit, catchChild, 'P sigaction SIGCHLD ignore']),
  narrow('one-of-two-children', 3, 6, [fork, exit, 'P sigaction SIGCHLD ignore', 'P waitpid Q', 'P wait']),
  narrow('pending-sigchld', 2, 6, [fork, exit, catchChild, 'P sigaction SIGCHLD ignore', 'P block SIGCHLD', 'P sigpending', 'P wait', 'P waitid any WEXITED']),
  narrow('pending-at-exit', 1, 4, ['P block SIGTERM', 'P kill P SIGTERM', 'P sigaction SIGTERM catch', exit]),
  narrow('continued-child', 2, 4, [fork, stopSelf, 'P kill Q SIGCONT', catchChild, exit, 'P waitid any WSTOPPED WNOHANG']),
  narrow('other-sessions', 2, 3, [fork, 'P setsid', 'P getsid Q', 'P setpgid Q G']),
  narrow('two-waiters', 2, 5, [fork, 'P thread t', 'P wait', 'P waitid any WEXITED WNOWAIT', exit], 2),
  narrow('trace-streams', 2, 4, [fork, 'P posix_trace_create Z', exit]),
  narrow('wide-status', 2, 3, [fork, 'P _exit 0x107', catchChild, 'P waitpid any', 'P waitid any WEXITED']),
  narrow('disconnect', 1, 5, ['P openpt T', 'P ctty T', 'P sigaction SIGHUP ignore', 'P sigaction SIGCONT catch', 'P close T.master']),
  narrow('peeked-times', 2, 5, [fork, 'P burn', exit, 'P waitid any WEXITED WNOWAIT', 'P childtimes']),
  narrow('exec-and-sigchld', 2, 4, [fork, 'P sigaction SIGCHLD ignore', 'P sigaction SIGCHLD default SA_NOCLDWAIT', 'P exec', exit]),
  narrow('large-semop', 1, 2, ['P semop S 20000 SEM_UNDO']),
  narrow('plain-semop', 2, 5, [fork, 'P semop S 1', 'P semop S 2 SEM_UNDO', 'P semop S -1', 'P semval S', exit]),
];

/**
 * The only narrow scenarios for a faulty model that has state of its own. Such a model must be run along every edge
 * of the search, which is slow.
 */
// prettier-ignore
export const opaqueScenarios: readonly Scenario[] = [
  narrow('first-thread-left', 2, 5, [fork, 'P thread t', 'P pthread_exit', catchChild, exit], 2),
  narrow('adopted-job', 3, 7, [fork, 'P subreaper', ownGroup, 'P kill P SIGTSTP', exit]),
];

/**
 * These are searched in unsettled mode, for faults that no settled trace shows. Their length bound counts every
 * line, not only the calls.
 */
// prettier-ignore
export const racingScenarios: readonly NarrowScenario[] = [
  narrow('dying-parent', 2, 3, [fork, exit, 'P getppid', poll]),
  {
    ...narrow('signal-order', 3, 8, [fork, ownGroup, stopSelf, 'P block SIGHUP', 'P block SIGCONT', 'P sigpending', exit]),
    opening: ['A fork B', 'B block SIGHUP', 'B block SIGCONT', 'B setpgid B B', 'B fork C', 'C kill C SIGSTOP'],
  },
  narrow('moving-parent', 3, 7, [fork, ownGroup, exit, 'P kill P SIGTSTP']),
];
