/**
 * Mixes of calls for random traces. A scenario is kept small so that it can be searched; a random trace can
 * afford every call that bears on one subject. A call that is listed twice is made twice as often.
 */
import { fork } from './scenario';

const endings = ['P _exit 0', 'P _exit 1', 'P exit 3', 'P kill Q SIGKILL'];
const groups = [fork, fork, 'P setpgid P P', 'P setpgid Q Q', 'P setpgid Q G', 'P setsid'];
const stops = ['P kill Q SIGSTOP', 'P kill Q SIGSTOP', 'P kill Q SIGTSTP'];
const handlers = ['P sigaction SIGHUP catch', 'P sigaction SIGCONT catch'];
const terminal = ['P ctty T', 'P ctty T', 'P tcsetpgrp T G', 'P tcgetpgrp T'];

/** Calls that no small scenario has room for. */
// prettier-ignore
export const furtherCalls = [
  'P killpg G SIGHUP', 'P killpg G SIGSTOP', 'P killpg G SIGCONT', 'P kill Q SIGHUP', 'P sigaction SIGHUP default', 'P sigaction SIGCHLD default',
  'P sigaction SIGCHLD catch SA_NOCLDSTOP', 'P block SIGHUP', 'P unblock SIGHUP', 'P block SIGCONT', 'P sigpending', 'P waitpid group:G',
  'P waitid any WSTOPPED WCONTINUED WNOHANG', 'P getpgid Q', 'P getsid Q', 'P _exit -1',
];

// prettier-ignore
export const themes: readonly (readonly string[])[] = [
  [...groups, ...stops, ...endings, 'P waitpid any WNOHANG'],
  [...groups, ...stops, ...handlers, ...endings, 'P waitpid any WNOHANG', 'P getppid'],
  [...groups, ...stops, ...handlers, ...endings, 'P killpg G SIGTSTP', 'P kill Q SIGCONT', 'P block SIGHUP', 'P sigaction SIGHUP ignore', 'P sigpending', 'P wait'],
  [...groups, ...terminal, ...endings, 'P setsid'],
  [fork, fork, fork, 'P setsid', 'P setsid', 'P setpgid P P', ...endings, 'P getsid Q', 'P getpgid Q', 'P getppid'],
  [...groups, ...terminal, ...stops, ...handlers, ...endings, 'P ctty U', 'P wait'],
  [fork, fork, ...stops, ...endings, 'P kill Q SIGCONT', 'P sigaction SIGCHLD catch', 'P sigaction SIGCHLD catch SA_NOCLDSTOP', 'P waitid any WEXITED WSTOPPED WCONTINUED WNOHANG', 'P waitid Q WSTOPPED WCONTINUED WNOHANG WNOWAIT'],
  [fork, fork, ...endings, 'P sigaction SIGCHLD ignore', 'P sigaction SIGCHLD default SA_NOCLDWAIT', 'P sigaction SIGCHLD catch SA_NOCLDWAIT', 'P block SIGCHLD', 'P sigpending', 'P wait', 'P waitid any WEXITED', 'P kill Q 0'],
  [fork, 'P thread t', ...endings, 'P pthread_exit', 'P semop S 2 SEM_UNDO', 'P semop S -1 SEM_UNDO', 'P semop S -1 IPC_NOWAIT', 'P semval S', 'P shmat M', 'P shm_nattch M', 'P setlk F', 'P getlk F'],
];
