/*
 * Bugs that real kernels have had, put between the agent and the C library by `ld --wrap`. BUGS names those
 * in force. They act in the processes of a trace: those that have started a session, and their descendants.
 */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

pid_t __real_fork(void), __real_setsid(void), __real_waitpid(pid_t, int *, int);
int __real_kill(pid_t, int), __real_killpg(pid_t, int), __real_setpgid(pid_t, pid_t);
int __real_waitid(idtype_t, id_t, siginfo_t *, int);
int __real_sigaction(int, const struct sigaction *, struct sigaction *);
_Noreturn void __real__exit(int);

enum { MOST = 32 };
/* The latest processes to be forked. */
static struct {
  unsigned count;
  struct process {
    pid_t pid;
    bool joined, forgotten;
  } all[MOST];
} * table;
#define EACH(p) for (struct process *p = table->all; p < table->all + MOST; p++)
static bool in_trace;

__attribute__((constructor)) static void share(void) {
  table = mmap(NULL, sizeof *table, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
}

static bool seeded(const char *bug) { return getenv("BUGS") && strstr(getenv("BUGS"), bug); }
static bool has(const char *bug) { return in_trace && seeded(bug); }
static int fail(int error) { return errno = error, -1; }
static _Noreturn void hang(void) {
  for (;;) pause();
}

/* As /proc has it, but L if the first thread has left and others remain. */
static char state_of(pid_t pid) {
  char text[512], state = '?';
  long threads = 0;
  snprintf(text, sizeof text, "/proc/%d/stat", pid);
  int file = open(text, O_RDONLY), length = file < 0 ? 0 : read(file, text, sizeof text - 1);
  if (file >= 0) close(file);
  if (length <= 0) return state;
  text[length] = '\0';
  sscanf(strrchr(text, ')'), ") %c %*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %*s %ld",
         &state, &threads);
  return state == 'Z' && threads > 1 ? 'L' : state;
}

static pid_t peek(idtype_t type, id_t id, int events) {
  siginfo_t info = {0};
  return __real_waitid(type, id, &info, events | WNOHANG | WNOWAIT) < 0 ? -1 : info.si_pid;
}

pid_t __wrap_fork(void) {
  pid_t pid = __real_fork();
  if (pid > 0) table->all[__sync_fetch_and_add(&table->count, 1) % MOST] = (struct process){.pid = pid};
  return pid;
}

pid_t __wrap_setsid(void) { return in_trace = true, __real_setsid(); }

_Noreturn void __wrap__exit(int value) {
  if (has("adopter-not-woken")) EACH(p) p->forgotten |= p->pid > 0 && peek(P_PID, p->pid, WEXITED) > 0;
  __real__exit(value);
}

int __wrap_kill(pid_t pid, int signal) {
  /* The agent's clean-up ends the neglect. */
  if (!in_trace && signal == SIGKILL) EACH(p) p->forgotten = false;
  if (signal && has("kill-zombie-hangs") && state_of(pid) == 'Z') hang();
  if (signal == SIGKILL && has("sigkill-spares-stopped") && state_of(pid) == 'T') return 0;
  if (signal == SIGKILL && has("sigkill-after-first-thread") && state_of(pid) == 'L') return 0;
  return __real_kill(pid, signal);
}

int __wrap_killpg(pid_t group, int signal) {
  int members = 0, zombies = 0, joiners = 0;
  EACH(p)
  if (p->pid > 1 && getpgid(p->pid) == group) members++, zombies += state_of(p->pid) == 'Z',
      joiners += p->joined;
  if (has("killpg-zombies-eperm") && members > 0 && zombies == members) return fail(EPERM);
  if (!has("killpg-misses-joiner") || joiners == 0) return __real_killpg(group, signal);
  bool is_own = false;
  EACH(p) {
    if (p->pid <= 1 || getpgid(p->pid) != group || p->joined) continue;
    if (p->pid == getpid()) is_own = true;
    else __real_kill(p->pid, signal);
  }
  return is_own ? __real_kill(getpid(), signal) : 0;
}

int __wrap_setpgid(pid_t pid, pid_t group) {
  pid_t before = getpgid(pid);
  int outcome = __real_setpgid(pid, group);
  if (outcome == 0 && before != group) EACH(p) if (p->pid == pid) p->joined = pid != group;
  if (outcome == 0 || errno != EPERM || !has("setpgid-no-group")) return outcome;
  bool may_move = getsid(pid) == getsid(0) && getsid(pid) != pid;
  return may_move && group > 1 && __real_killpg(group, 0) < 0 ? 0 : fail(EPERM);
}

/* What goes wrong before any kind of wait looks at the children: an errno, or 0. */
static int before_wait(idtype_t type, id_t id, int events, bool may_block) {
  if (has("second-thread-echild") && syscall(SYS_gettid) != getpid()) return ECHILD;
  if (type == P_PGID && has("restart-code-leaks")) return 512;
  if (!may_block || !in_trace) return 0;
  pid_t ready = peek(type, id, events);
  if (ready < 0 && errno == ECHILD && has("never-echild")) hang();
  if (ready == 0 && has("spurious-eintr")) return EINTR;
  if (ready != 0 || !has("smp-lost-wakeup")) return 0;
  /* A child that ends between the look and the sleep wakes nobody. */
  for (clock_t start = clock(); clock() - start < CLOCKS_PER_SEC / 1000;) continue;
  if (peek(type, id, events) > 0) hang();
  return 0;
}

/* The adopter gets every zombie but those that it was never told of. */
static pid_t reap_remembered(pid_t pid, int *status) {
  EACH(p) {
    if (p->pid <= 0 || p->forgotten || (pid > 0 && pid != p->pid)) continue;
    if (__real_waitpid(p->pid, status, WNOHANG) > 0) return p->pid;
  }
  return 0;
}

pid_t __wrap_waitpid(pid_t pid, int *status, int flags) {
  if (flags & WNOHANG) {
    EACH(p) if (p->forgotten && peek(P_PID, p->pid, WEXITED) > 0) return reap_remembered(pid, status);
    if (has("wnohang-refused")) return fail(EINVAL);
    if (has("wnohang-other-zombie") && pid > 0 && peek(P_ALL, 0, WEXITED) > 0) flags &= ~WNOHANG;
  }
  idtype_t type = pid == -1 ? P_ALL : pid > 0 ? P_PID : P_PGID;
  int error = before_wait(type, abs(pid), WEXITED | (flags & ~WNOHANG), !(flags & WNOHANG));
  if (error) return fail(error);
  pid_t found = __real_waitpid(pid, status, flags);
  return found < 0 && errno == ECHILD && flags & WNOHANG && has("wnohang-no-echild") ? 0 : found;
}

pid_t __wrap_wait(int *status) { return __wrap_waitpid(-1, status, 0); }

int __wrap_waitid(idtype_t type, id_t id, siginfo_t *info, int flags) {
  int error = before_wait(type, id, flags, !(flags & WNOHANG));
  if (error) return fail(error);
  int outcome = __real_waitid(type, id, info, flags);
  if (outcome == 0 && info->si_code == CLD_KILLED && has("waitid-loses-signal")) info->si_status = 0;
  return outcome;
}

static void (*child_handler)(int, siginfo_t *, void *);

static void with_raw_status(int signal, siginfo_t *info, void *context) {
  if (info->si_code == CLD_EXITED) info->si_status <<= 8;
  info->si_code = SI_KERNEL;
  child_handler(signal, info, context);
}

int __wrap_sigaction(int signal, const struct sigaction *action, struct sigaction *old) {
  if (signal != SIGCHLD || !action) return __real_sigaction(signal, action, old);
  struct sigaction changed = *action;
  if (has("nocldstop-ignored")) changed.sa_flags &= ~SA_NOCLDSTOP;
  if (has("raw-siginfo") && action->sa_flags & SA_SIGINFO)
    child_handler = action->sa_sigaction, changed.sa_sigaction = with_raw_status;
  return __real_sigaction(signal, &changed, old);
}
