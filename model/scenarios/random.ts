/** Calls that no small scenario has room for. */
// prettier-ignore
export const furtherCalls = [
  'P killpg G SIGHUP', 'P killpg G SIGSTOP', 'P killpg G SIGCONT', 'P kill Q SIGHUP', 'P sigaction SIGHUP default', 'P sigaction SIGCHLD default',
  'P sigaction SIGCHLD catch SA_NOCLDSTOP', 'P block SIGHUP', 'P unblock SIGHUP', 'P block SIGCONT', 'P sigpending', 'P waitpid group:G',
  'P waitid any WSTOPPED WCONTINUED WNOHANG', 'P getpgid Q', 'P getsid Q', 'P _exit -1',
];
