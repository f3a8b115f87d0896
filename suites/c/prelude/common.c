// What every process of a test shares. See ../prelude.ts for the marks.

//: PID
#ifndef DEADLINE_MS
#define DEADLINE_MS 5000 /* the longest wait for something that must happen */
#endif
#ifndef GRACE_MS
#define GRACE_MS 20 /* the wait for something that must not, where no barrier exists */
#endif
#define LONG_GRACE_MS (10 * GRACE_MS)
#define NOBODY (INT_MAX - 1) /* an ID that no system hands out */
#define PID(process) (actors[process].pid)
#define TARGET(process) (actors[process].retired ? NOBODY : PID(process)) /* never a reused ID */ //? TARGET
#define LOCK(type, ...) (struct flock){.l_type = type, .l_whence = SEEK_SET, __VA_ARGS__}
#define format(...) (snprintf(text, sizeof text, __VA_ARGS__), text)

enum { PASS = 0, FAIL = 1, SKIP = 4 };

static struct actor { /* one for each thread, in shared memory; a first thread also stands for its process */
  int orders[2];      /* a pipe: 'c' for the next call, '?' for a sign of life */
  atomic_int pid, born, listens, silent, asked, answered, ordered, begun, returned;
  atomic_int retired; //? TARGET
  atomic_int ended; //? thread_ends
  atomic_int racers; //? race
  atomic_int child, options, found; //? await_status
  atomic_int signals; //? signals
  atomic_int told_pid, told_code, told_status; //? siginfo
  atomic_int effects; //? effects
  int output[2]; //? stream
  char result[128];
} *actors;
static _Thread_local struct actor *me;
static _Thread_local char text[1100];
static int self; //? self
static int lifelines; /* a file in which each process locks one byte for as long as it lives */
static int init, adopts, naps, current_line, deadline = DEADLINE_MS;
static int silence; /* how long a thread may take to answer */ //? silence
static const char *current_text, *seen;
static int decided; /* what was seen cannot change any more */ //? watch
static volatile sig_atomic_t interrupted;

static int exists(pid_t pid) { return kill(pid, 0) == 0 || errno != ESRCH; }

static int alive(int process) {
  struct flock byte = LOCK(F_WRLCK, .l_start = process, .l_len = 1);
  if (!actors[process].born) return exists(PID(process));
  return fcntl(lifelines, F_GETLK, &byte) == 0 && byte.l_type != F_UNLCK;
}

/* Time is counted in naps, so a machine that stalls uses none. Main plays init, and reaps as it waits. */
static void nap(void) {
  nanosleep(&(struct timespec){.tv_nsec = 1000000}, NULL);
  for (naps++; waitpid(-1, NULL, WNOHANG) > 0;) continue;
}

static void remove_resources(void); //? remove_resources
 //? remove_resources
static void clean_up(void) {
  for (int end = naps + DEADLINE_MS, left = !!actors; left && naps < end; nap()) {
    left = waitpid(-1, NULL, WNOHANG) >= 0;
    for (int process = 0; process < PROCESSES; process++)
      if (alive(process)) left |= kill(PID(process), SIGKILL) == 0;
  }
  remove_resources(); //? remove_resources
}

static _Noreturn void finish(int verdict, const char *directive) {
  printf("%sok 1 %s%s\n", verdict == FAIL ? "not " : "", TEST, directive);
  clean_up();
  exit(verdict);
}

static void need(int success, const char *what) {
  if (!success) finish(SKIP, format(" # SKIP %s: %s", what, strerror(errno)));
}

static int patient(int since, int limit) {
  nap();
  if (!interrupted) return naps - since < limit;
  printf("# %s at line %d\n", interrupted == SIGALRM ? "timed out" : "interrupted", current_line);
  finish(FAIL, "");
}
#define UNTIL(done, limit) for (int since = naps; !(done) && patient(since, limit);) continue //? SETTLED
/* It spins at first, so that the next line follows while the system is still at work. */ //? !SETTLED
#define UNTIL(done, limit) for (int since = naps, spins = 0; \ //? !SETTLED
    !(done) && (naps == since && spins++ < 2000 ? !sched_yield() : patient(since, limit));) continue //? !SETTLED
#define grace(limit) UNTIL(0, limit) //? grace

//: name_of
static const char *name_of(pid_t pid) {
  for (int process = PROCESSES - 1; process >= 0; process--)
    if (PID(process) == pid) return names[process];
  return pid == init || (pid > 0 && !adopts) ? "init" : "unknown";
}

//: signal_names
#define SIGNAL(name) {name, #name}
static const struct { int number; const char *name; } signal_names[] = {SIGNAL(SIGCHLD), SIGNAL(SIGCONT),
  SIGNAL(SIGHUP), SIGNAL(SIGKILL), SIGNAL(SIGSTOP), SIGNAL(SIGTERM), SIGNAL(SIGTSTP), {0, NULL}};

//: add_word
static void add_word(const char *word) { strcat(strcat(text, *text ? " " : ""), word); }

//: describe
static const char *describe(pid_t pid, int code, int value) {
  const char *how = code == CLD_EXITED ? "exited" : code == CLD_STOPPED ? "stopped"
                    : code == CLD_KILLED || code == CLD_DUMPED ? "killed" : "changed by";
  if (pid == 0) return "none";
  if (code == CLD_CONTINUED) return format("%s continued", name_of(pid));
  for (int i = 0; code != CLD_EXITED && signal_names[i].name; i++)
    if (signal_names[i].number == value) return format("%s %s %s", name_of(pid), how, signal_names[i].name);
  return format("%s %s %d", name_of(pid), how, value);
}
