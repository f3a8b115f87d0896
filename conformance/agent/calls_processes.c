/* Birth, death, waiting, groups and sessions. */
#include "calls.h"

int call_fork(const struct action *action) {
  int child = action->arguments[0];
  processes[child].parent = own_process;
  processes[child].may_stop = processes[own_process].may_stop;
  threads[trace.processes.items[child].owner].phase = STARTING;

  /* No handler may run in the child before it knows whose log to write. */
  sigset_t all, mask;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &mask);
  pid_t pid = fork();
  if (pid == 0) be_born(child);
  else if (pid > 0) processes[child].pid = pid;
  else lacks("fork");
  pthread_sigmask(SIG_SETMASK, &mask, NULL);
  return 0;
}

int call__exit(const struct action *action) { _exit(action->arguments[0]); }
int call__Exit(const struct action *action) { _Exit(action->arguments[0]); }

int call_subreaper(const struct action *action) {
  (void)action;
  return become_subreaper() ? 0 : lacks("the system has no subreapers");
}

static int give_report(pid_t pid, int code, int status) {
  if (pid == 0) return give("none");
  format_report(self.thread->result, process_with(pid), code, status);
  return 0;
}

static int give_status(pid_t pid, int status) {
  if (pid < 0) return -1;
  if (WIFEXITED(status)) return give_report(pid, CLD_EXITED, WEXITSTATUS(status));
  if (WIFCONTINUED(status)) return give_report(pid, CLD_CONTINUED, SIGCONT);
  if (WIFSTOPPED(status)) return give_report(pid, CLD_STOPPED, WSTOPSIG(status));
  return give_report(pid, CLD_KILLED, WTERMSIG(status));
}

int call_wait(const struct action *action) {
  (void)action;
  int status = 0;
  pid_t pid = wait(&status);
  return give_status(pid, status);
}

static pid_t awaited_id(const struct action *action) {
  if (action->variant == ANY_CHILD) return 0;
  return (action->variant == ONE_CHILD ? process_id : group_id)(action->arguments[0], false);
}

int call_waitpid(const struct action *action) {
  int status = 0;
  pid_t id = awaited_id(action);
  pid_t pid = waitpid(action->variant == ANY_CHILD   ? -1
                      : action->variant == ONE_CHILD ? id
                                                     : -id,
                      &status, action->flags);
  return give_status(pid, status);
}

int call_waitid(const struct action *action) {
  static const idtype_t types[] = {[ONE_CHILD] = P_PID, [ANY_CHILD] = P_ALL, [CHILD_IN_GROUP] = P_PGID};
  siginfo_t info;
  memset(&info, 0, sizeof info);
  if (waitid(types[action->variant], (id_t)awaited_id(action), &info, action->flags) < 0) return -1;
  return give_report(info.si_pid, info.si_code, info.si_status);
}

int call_setsid(const struct action *action) {
  (void)action;
  return setsid() < 0 ? -1 : 0;
}

int call_setpgid(const struct action *action) {
  return setpgid(process_id(action->arguments[0], false), group_id(action->arguments[1], false));
}

int call_getppid(const struct action *action) {
  (void)action;
  return give_name(getppid());
}

int call_getpgid(const struct action *action) {
  return give_name(getpgid(process_id(action->arguments[0], false)));
}
int call_getsid(const struct action *action) {
  return give_name(getsid(process_id(action->arguments[0], false)));
}
