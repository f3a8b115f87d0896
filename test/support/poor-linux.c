/*
 * What small kernels lack, put between the agent and the C library by `ld --wrap`. LACKS names those in
 * force. A lack that is also a bug spares the trace's own calls, so that Linux stays the measure of what is
 * true.
 */
#define _GNU_SOURCE
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <semaphore.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/time.h>
#include <sys/wait.h>
#include <termios.h>
#include <time.h>
#include <unistd.h>

#define WRAP(type, name, ...)                                                                                \
  type __real_##name(__VA_ARGS__);                                                                           \
  type __wrap_##name(__VA_ARGS__)

static bool lacks(const char *what) { return getenv("LACKS") && strstr(getenv("LACKS"), what); }
static int missing(void) { return errno = ENOSYS, -1; }
static bool in_trace;

#define AT_FLOOR                                                                                             \
  if (lacks("floor")) return missing()

WRAP(pid_t, setsid, void) {
  AT_FLOOR;
  in_trace = true;
  return __real_setsid();
}

WRAP(int, open, const char *path, int flags, int mode);

static bool is_hidden_zombie(pid_t pid) {
  char text[512] = "";
  if (pid <= 0 || !lacks("zombies") || (in_trace && !lacks("everywhere"))) return false;
  snprintf(text, sizeof text, "/proc/%d/stat", pid);
  int file = __real_open(text, O_RDONLY, 0);
  bool zombie = read(file, text, sizeof text - 1) > 0 && strstr(text, ") Z ");
  close(file);
  return errno = ESRCH, zombie;
}

WRAP(int, kill, pid_t pid, int signal) {
  AT_FLOOR;
  return is_hidden_zombie(pid) ? -1 : __real_kill(pid, signal);
}

WRAP(pid_t, getpgid, pid_t pid) {
  AT_FLOOR;
  return is_hidden_zombie(pid) ? -1 : __real_getpgid(pid);
}

/* Every third look finds a sleeping process held by a tracer. */
static int as_if_traced(int file) {
  static unsigned looks;
  char text[4096] = "", *state;
  ssize_t length = read(file, text, sizeof text - 1);
  int copy = memfd_create("status", 0);
  close(file);
  if (++looks % 3 == 0 && ((state = strstr(text, ":\tS ")) || (state = strstr(text, ") S ")))) state[2] = 't';
  return length > 0 && pwrite(copy, text, length, 0) == length ? copy : (close(copy), -1);
}

/* The system falls over if it is asked about a process whose first thread has left. */
static void fall_if_headless(const char *path) {
  char text[512] = "";
  int file = __real_open(path, O_RDONLY, 0), count = 0;
  const char *state = read(file, text, sizeof text - 1) > 0 ? strstr(text, ") Z ") : NULL;
  close(file);
  for (int field = 0; state && field < 18; field++) state = strchr(state + 1, ' ');
  if (state && sscanf(state, "%d", &count) == 1 && count > 1) _exit(99);
}

static int own_terminal = -1;

int __wrap_open(const char *path, int flags, int mode) {
  AT_FLOOR;
  bool in_proc = !strncmp(path, "/proc/", 6);
  if (in_proc && (lacks("zombies") || (lacks("proc") && strstr(path, "/task")))) return errno = ENOENT, -1;
  if (in_proc && lacks("proc")) fall_if_headless(path);
  int file = __real_open(path, flags, mode);
  if (in_trace && !strncmp(path, "/dev/pts/", 9)) own_terminal = file;
  return file >= 0 && in_proc && lacks("tracer") ? as_if_traced(file) : file;
}

WRAP(ssize_t, readlink, const char *path, char *text, size_t size) {
  if (!lacks("proc") || strcmp(path, "/proc/self/exe")) return __real_readlink(path, text, size);
  return snprintf(text, size, "[0100]:12");
}

WRAP(pid_t, tcgetpgrp, int file) {
  return lacks("revoke") && file != own_terminal ? (errno = EBADF, -1) : __real_tcgetpgrp(file);
}

WRAP(int, sem_init, sem_t *semaphore, int shared, unsigned value) {
  return __real_sem_init(semaphore, shared && !lacks("futex"), value);
}

WRAP(int, sem_wait, sem_t *semaphore) {
  if (!lacks("spin")) return __real_sem_wait(semaphore);
  while (sem_trywait(semaphore) != 0) continue;
  return 0;
}

WRAP(int, poll, struct pollfd *files, nfds_t count, int time) {
  struct stat file;
  AT_FLOOR;
  while (lacks("poll") && count > 0 && fstat(files->fd, &file) == 0 && S_ISREG(file.st_mode)) pause();
  return __real_poll(files, count, time);
}

WRAP(void *, mmap, void *address, size_t size, int access, int flags, int file, off_t offset) {
  if (lacks("floor") || lacks("mmap")) return missing(), MAP_FAILED;
  if (lacks("anonymous") && flags & MAP_ANONYMOUS) flags = MAP_PRIVATE | MAP_ANONYMOUS;
  return __real_mmap(address, size, access, flags, file, offset);
}

WRAP(int, fcntl, int file, int command, struct flock *range) {
  AT_FLOOR;
  if (lacks("ranges") && (command == F_SETLK || command == F_GETLK)) range->l_start = range->l_len = 0;
  return __real_fcntl(file, command, range);
}

static void (*handlers[NSIG])(int, siginfo_t *, void *);
static void without_siginfo(int signal) { handlers[signal](signal, (siginfo_t *)16, NULL); }

WRAP(int, sigaction, int signal, const struct sigaction *action, struct sigaction *old) {
  AT_FLOOR;
  if (!action || !lacks("siginfo") || !(action->sa_flags & SA_SIGINFO))
    return __real_sigaction(signal, action, old);
  struct sigaction plain = *action;
  handlers[signal] = action->sa_sigaction;
  plain.sa_handler = without_siginfo;
  plain.sa_flags &= ~SA_SIGINFO;
  return __real_sigaction(signal, &plain, old);
}

WRAP(int, pthread_create, pthread_t *id, const pthread_attr_t *how, void *(*run)(void *), void *argument) {
  return lacks("floor") || lacks("threads") ? ENOSYS : __real_pthread_create(id, how, run, argument);
}

WRAP(int, sched_yield, void) { return lacks("floor") || lacks("naps") ? missing() : __real_sched_yield(); }

WRAP(int, nanosleep, const struct timespec *time, struct timespec *rest) {
  while (lacks("naps") && time->tv_nsec > 2000000) pause();
  return lacks("naps") && time->tv_sec == 0 && time->tv_nsec < 1000000 ? 0 : __real_nanosleep(time, rest);
}

WRAP(int, clock_gettime, clockid_t clock, struct timespec *time) {
  return lacks("floor") || lacks("clock") ? missing() : __real_clock_gettime(clock, time);
}

WRAP(int, gettimeofday, struct timeval *time, void *zone) {
  AT_FLOOR;
  return __real_gettimeofday(time, zone);
}

WRAP(int, prctl, int option, unsigned long value) {
  AT_FLOOR;
  return __real_prctl(option, value);
}

WRAP(pid_t, getppid, void) {
  AT_FLOOR;
  return __real_getppid();
}

WRAP(int, waitid, idtype_t type, id_t id, siginfo_t *info, int options) {
  AT_FLOOR;
  return __real_waitid(type, id, info, options);
}

WRAP(pid_t, waitpid, pid_t pid, int *status, int options) {
  AT_FLOOR;
  return __real_waitpid(pid, status, options | (lacks("stops") && !in_trace ? WUNTRACED : 0));
}

/* The seeded bug: a process's second wait names the child of its first. */
WRAP(pid_t, wait, int *status) {
  static pid_t caller, first;
  pid_t pid = __real_wait(lacks("floor") ? NULL : status);
  if (pid > 0 && caller == getpid() && lacks("bug")) return caller = 0, first;
  if (pid > 0) caller = getpid(), first = pid;
  return pid;
}
