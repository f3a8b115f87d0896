/* The agent as the trace's `init`: it starts A, adopts and reaps orphans, and ends whatever is left.
   A leaves the agent's session at once, so no test process ever shares a session with init. */
#include "settle.h"

#ifdef __linux__
#include <sys/prctl.h>
#endif

struct settings settings = {.patience = 20 * MILLISECOND};
pid_t init_pid, adopter_pid;

bool become_subreaper(void) {
#ifdef PR_SET_CHILD_SUBREAPER
  if (!settings.no_subreaper) return prctl(PR_SET_CHILD_SUBREAPER, 1UL, 0UL, 0UL, 0UL) == 0;
#endif
  errno = ENOSYS;
  return false;
}

/* Makes an orphan, and has it say who took it in. */
static pid_t find_adopter(void) {
  int ends[2];
  pid_t adopter = 1;
  if (pipe(ends) != 0) return adopter;
  pid_t parent = fork();
  if (parent == 0) {
    parent = getpid();
    if (fork() != 0) _exit(0);
    for (microseconds start = now(); (adopter = getppid()) == parent && now() - start < SECOND;)
      nap(MILLISECOND);
    _exit(write(ends[1], &adopter, sizeof adopter) < 0);
  }
  close(ends[1]);
  if (parent > 0) waitpid(parent, NULL, 0);
  if (read(ends[0], &adopter, sizeof adopter) != sizeof adopter || adopter == parent) adopter = 1;
  close(ends[0]);
  return adopter;
}

void become_init(void) {
  signal(SIGCHLD, SIG_DFL);
  init_pid = getpid();
  adopter_pid = init_pid == 1 || become_subreaper() ? init_pid : find_adopter();
  sight = find_sight();
}

void reap(void) {
  for (pid_t pid; (pid = waitpid(-1, NULL, WNOHANG)) > 0;) {
    int process = process_with(pid);
    if (process >= 0) processes[process].condition = GONE;
  }
}

bool start_first_process(void) {
  threads[0].phase = STARTING;
  pid_t pid = fork();
  if (pid == 0) longjmp(return_to_main, 1);
  if (pid > 0) processes[0].pid = pid;
  return pid > 0;
}

/* A zombie is signalled too, in case it was only taken for one. */
static bool kill_remaining(void) {
  bool any = false;
  forget_vanished();
  for (int i = trace.processes.count - 1; i >= 0; i--) {
    if (!processes[i].pid || processes[i].condition == GONE) continue;
    kill(process_id(i, true), SIGKILL);
    any = true;
  }
  return any;
}

void end_all_processes(void) {
  microseconds start = now(), limit = adopter_pid == init_pid ? 2 * SECOND : 100 * MILLISECOND;
  world->over = true;
  while (kill_remaining() && now() - start < limit) {
    nap(20 + (now() - start) / 4);
    reap();
  }
}
