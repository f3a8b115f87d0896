// The helpers that a test may need. prelude.ts takes only the parts that a test uses.
//   A line "//: NAME..." starts a part, which is taken if the rest of the file uses one of the names.
//   A line that ends in "//? WORD" stays only if that word is in use; with "//? !WORD", only if it is not.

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
  char result[128]; //? report
} *actors;
static _Thread_local struct actor *me;
static _Thread_local char text[1100];
static int self; //? self
static int lifelines; /* a file in which each process locks one byte for as long as it lives */
static int init, adopts, naps, current_line, deadline = DEADLINE_MS, silence;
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

//: PID
static void be_born(int process) {
  self = process; //? self
  me = &actors[process];
  me->pid = getpid();
  me->born = fcntl(lifelines, F_SETLK, &LOCK(F_WRLCK, .l_start = process, .l_len = 1)) == 0;
}

static char take_order(struct actor *actor) {
  char order = 0;
  siginfo_t change = {0}; //? await_status
  if (read(actor->orders[0], &order, 1) == 0) _exit(FAIL); /* main has been killed */
  if (actor->options && waitid(P_PID, actor->child, &change, actor->options | WNOHANG | WNOWAIT) == 0) //? await_status
    actor->found = change.si_pid; //? await_status
  actor->answered += order == '?';
  return order;
}

/* Waits until test() has reached this line. */
static void turn(int line) {
  while (take_order(me) != 'c') continue;
  if (actors->racers > 0) { /* racers start together, and may hesitate so that other orders turn up */ //? race
    struct timespec now; //? race
    for (actors->racers--; actors->racers > 0;) sched_yield(); //? race
    clock_gettime(CLOCK_MONOTONIC, &now); //? race
    if (now.tv_nsec / 1000 % 3 == 0) nanosleep(&(struct timespec){.tv_nsec = now.tv_nsec % 100000}, NULL); //? race
  } //? race
  me->begun = line;
}

//: idle
static _Noreturn void idle(void) { for (;;) turn(0); }

//: deputy
/* A blocked thread is as silent as a stopped one, so another answers for it while its call lasts. */
static _Thread_local struct deputy { struct actor *actor; atomic_int wanted; pthread_t id; } deputy;

static void *deputise(void *argument) {
  for (struct deputy *job = argument; job->wanted;)
    if (poll(&(struct pollfd){.fd = job->actor->orders[0], .events = POLLIN}, 1, 2) > 0) take_order(job->actor);
  return NULL;
}

//: may_block
static void may_block(void) { me->listens = 0; } //? !STOPS
static void may_block(void) { //? STOPS
  sigset_t all, mask; //? STOPS
  deputy.actor = me; //? STOPS
  deputy.wanted = 1; //? STOPS
  sigfillset(&all); //? STOPS
  pthread_sigmask(SIG_SETMASK, &all, &mask); //? STOPS
  if (pthread_create(&deputy.id, NULL, deputise, &deputy) != 0) me->listens = deputy.wanted = 0; //? STOPS
  pthread_sigmask(SIG_SETMASK, &mask, NULL); //? STOPS
} //? STOPS

//: report
static void report(const char *words) {
  snprintf(me->result, sizeof me->result, "%.127s", words);
  if (atomic_exchange(&deputy.wanted, 0)) pthread_join(deputy.id, NULL); //? deputy
  me->listens = 1; //? may_block
  me->returned = me->begun;
}

//: REPORT
static const char *error_name(int error) {
#define NAME(name) if (error == name) return #name
  NAME(EACCES); NAME(EAGAIN); NAME(EBADF); NAME(EBUSY); NAME(ECHILD); NAME(EDEADLK); NAME(EINVAL);
  NAME(ENOENT); NAME(ENOMEM); NAME(ENOTTY); NAME(EPERM); NAME(ERANGE); NAME(ESRCH);
  return error == ENOSYS || error == ENOTSUP ? "(unsupported)" : strerror(error);
}

/* Makes a call, again if a signal interrupts it, and leaves its result in words. */
static _Thread_local long value;
#define REPORT(call, words) do { \
    while ((value = (call)) < 0 && errno == EINTR) continue; \
    report(value < 0 ? error_name(errno) : (words)); \
  } while (0)

//: with_errno
#define with_errno(error) ((errno = (error)) ? -1 : 0)

//: or_skip
/* For a call that fails only where the system lacks it, or has run out of something. */
static int or_skip(int failed) { return with_errno(failed ? ENOTSUP : 0); }

//: decode
static _Thread_local int status;

static const char *decode(pid_t pid) {
  if (WIFEXITED(status)) return describe(pid, CLD_EXITED, WEXITSTATUS(status));
  if (WIFCONTINUED(status)) return describe(pid, CLD_CONTINUED, SIGCONT);
  if (WIFSTOPPED(status)) return describe(pid, CLD_STOPPED, WSTOPSIG(status));
  return describe(pid, CLD_KILLED, WTERMSIG(status));
}

//: info
static _Thread_local siginfo_t info;

//: segment
static _Thread_local struct shmid_ds segment;

//: lock
static _Thread_local struct flock lock;

//: locked
/* POSIX allows either error for a lock that another holds. */
static int locked(int outcome) { return outcome < 0 && errno == EACCES ? with_errno(EAGAIN) : outcome; }

//: list_pending
static _Thread_local sigset_t pending;

static const char *list_pending(void) {
  *text = '\0';
  for (int i = 0; signal_names[i].name; i++)
    if (sigismember(&pending, signal_names[i].number) == 1) add_word(signal_names[i].name);
  return *text ? text : "none";
}

//: only
static const sigset_t *only(int signal) {
  static _Thread_local sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, signal);
  return &set;
}

//: handler
static void handler(int signal, siginfo_t *told, void *context) {
  (void)signal, (void)told, (void)context;
  if (signal == SIGCHLD) { //? siginfo
    actors[self].told_code = told->si_code; //? siginfo
    actors[self].told_status = told->si_status; //? siginfo
    actors[self].told_pid = told->si_pid; //? siginfo
  } //? siginfo
  for (int i = 0; signal_names[i].name; i++) //? signals
    if (signal_names[i].number == signal) actors[self].signals |= 1 << i; //? signals
}

//: ran
enum { AT_QUICK_EXIT = 1, ATEXIT = 2, CLEANUP = 4, DESTRUCTOR = 8 };
#define ran(effect) (actors[self].effects |= (effect)) //? effects
#define ran(effect) ((void)(effect)) //? !effects

//: exit_handler
static void exit_handler(void) { ran(ATEXIT); }

//: quick_exit_handler
static void quick_exit_handler(void) { ran(AT_QUICK_EXIT); }

//: cleanup_handler
static void cleanup_handler(void *unused) { (void)unused; ran(CLEANUP); }

//: destructor
static pthread_key_t key;
static void destructor(void *unused) { (void)unused; ran(DESTRUCTOR); }

//: open_stream
/* Each process's stream leads to a pipe of its own, which shows who flushed. */
static FILE *stream;

static int open_stream(void) {
  static char buffer[BUFSIZ];
  if (!stream && (stream = fdopen(dup(actors[self].output[1]), "w"))) setvbuf(stream, buffer, _IOFBF, BUFSIZ);
  return stream != NULL;
}

//: fork_as
/* fork(), with signals held back until the child knows who it is. */
static pid_t fork_as(int child) {
  sigset_t all, mask;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &mask);
  pid_t pid = fork();
  if (pid == 0) be_born(child);
  if (pid == 0 && stream) dup2(me->output[1], fileno(stream)); //? stream
  if (pid > 0) PID(child) = pid;
  pthread_sigmask(SIG_SETMASK, &mask, NULL);
  if (pid != 0) report(pid > 0 ? "ok" : "(unsupported)");
  return pid;
}

//: start_thread
/* pthread_create(), with a stack small enough for an ordinary user's mlockall(). */
static int start_thread(int thread, void *(*run)(void *)) {
  pthread_attr_t attributes;
  pthread_t id;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, 256 * 1024);
  pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
  actors[thread].listens = pthread_create(&id, &attributes, run, &actors[thread]) == 0;
  return or_skip(!actors[thread].listens);
}

//: thread_ends
static void thread_ends(void) { me->listens = 0; me->ended = 1; }

//: take
/* Gives up a descriptor, so that its next use fails with EBADF even if the number is in use again. */
static int take(int *descriptor) {
  int taken = *descriptor;
  *descriptor = -1;
  return taken;
}

//: kept_if_locked
static int kept_if_locked(int *descriptor, int outcome) {
  int error = errno == EACCES ? EAGAIN : errno == EINVAL ? ENOTSUP : errno;
  if (outcome == 0) return 0;
  close(take(descriptor));
  return with_errno(error);
}

//: map_shared
static int map_shared(void **address, int descriptor) {
  if (descriptor < 0) return -1;
  *address = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
  close(descriptor);
  return or_skip(*address == MAP_FAILED);
}

//: read_request
static struct aiocb *read_request(int descriptor) {
  static char byte;
  struct aiocb *request = malloc(sizeof *request);
#ifdef __GLIBC__ /* otherwise an idle helper thread would keep the process alive for another second */
  aio_init(&(struct aioinit){.aio_threads = 20, .aio_num = 64, .aio_idle_time = -1});
#endif
  *request = (struct aiocb){.aio_fildes = descriptor, .aio_buf = &byte, .aio_nbytes = 1};
  request->aio_sigevent.sigev_notify = SIGEV_NONE;
  return request;
}

//: semun_value
union semun_value { int value; void *pointer; };

//: PID
/* A barrier: a thread answers only after it has taken its pending signals. */
static int answers(int thread) {
  struct actor *actor = &actors[thread];
  if (actor->listens) actor->asked += write(actor->orders[1], "?", 1) == 1;
  UNTIL(!actor->listens || actor->answered == actor->asked || !alive(process_of[thread]), silence);
  return !actor->listens || actor->answered == actor->asked;
}

static const char *state(int process) {
  actors[process].silent = 0;
  for (int thread = 0; thread < THREADS && !actors[process].silent && alive(process); thread++)
    actors[process].silent = process_of[thread] == process && !answers(thread);
  if (alive(process)) return actors[process].silent ? "stopped" : "running";
  return exists(PID(process)) || getpgid(PID(process)) >= 0 ? "zombie" : "gone";
}

//: saw
/* Whether what was seen is in a list such as "zombie | gone". */
static int saw(const char *list) {
  for (size_t length = strlen(seen);; list += 2) {
    if (!strncmp(list, seen, length) && (!list[length] || !strncmp(list + length, " |", 2))) return 1;
    if (!(list = strchr(list, '|'))) return 0;
  }
}

//: watch
/* Looks until it sees something allowed, or nothing can change any more, or the deadline has passed. */
static int watch(const char *(*look)(int), int who, const char *allowed) {
  silence = strchr(allowed, '|') ? LONG_GRACE_MS : GRACE_MS;
  UNTIL((decided = 0, seen = look(who), saw(allowed) || decided), deadline);
  if (strstr(seen, "(unsupported)")) finish(SKIP, format(" # SKIP the system cannot do: %.999s", current_text));
  if (!saw(allowed)) deadline = LONG_GRACE_MS; /* the system is at fault, so do not wait as long again */
  return saw(allowed);
}

//: await
/* Waits for an effect of this line. If it does not come, a later line will tell what that breaks. */
static void await(const char *(*look)(int), int who, const char *wanted) {
  if (!watch(look, who, wanted))
    printf("# line %d: waited in vain for %s to show %s, and saw %s\n", current_line, names[who], wanted, seen);
}

//: await_reaped
static void await_reaped(int orphan) {
  await(state, orphan, "gone");
  if (!adopts && saw("zombie")) finish(SKIP, " # SKIP the process that adopts orphans does not reap them");
}

//: await_status
/* A barrier: an exit or a stop is complete once the parent can see it. WNOWAIT leaves the status in place. */
static void await_status(int parent, int child, int options) {
  actors[parent].found = 0;
  actors[parent].child = PID(child);
  actors[parent].options = options;
  UNTIL((answers(parent), actors[parent].found == PID(child)), deadline);
  actors[parent].options = 0;
}

//: expect
static void expect(const char *(*look)(int), int who, const char *allowed, const char *clause) {
  int holds = watch(look, who, allowed);
  if (holds && !decided && strstr(seen, "blocks")) { /* nothing shows that a call will not return */ //? may_block
    grace(silence); //? may_block
    holds = watch(look, who, allowed); //? may_block
  } //? may_block
  if (holds) return;
  for (int i = sizeof other_clauses / sizeof *other_clauses; i-- > 0;) //? other_clauses
    if (other_clauses[i].line == current_line && !fnmatch(other_clauses[i].seen, seen, 0)) //? other_clauses
      clause = other_clauses[i].clause; //? other_clauses
  printf("# line %d: %s\n#   expected: %s\n", current_line, current_text, allowed);
  printf("#   seen:     %s\n#   clause:   %s\n", seen, clause);
  finish(FAIL, "");
}

//: settle
/* Every process that is not known to be stopped gives a sign of life. */
static void settle(void) {
  silence = deadline;
  for (int process = 0; process < PROCESSES; process++)
    if (!actors[process].silent) state(process);
}

//: line
static void line(int number, const char *words) {
  settle(); //? SETTLED
  for (int process = 0; process < PROCESSES; process++) //? TARGET
    actors[process].retired |= actors[process].born && !exists(PID(process)) && !exists(-PID(process)); //? TARGET
  current_line = number, current_text = words, seen = "";
}

//: call
/* Lets the thread make its next call. */
static void call(int thread) {
  actors[thread].ordered = current_line;
  need(write(actors[thread].orders[1], "c", 1) == 1, "write");
  if (actors->racers > 0) return; //? race
  UNTIL(actors[thread].begun == current_line || !alive(process_of[thread]), deadline);
}

//: result
static const char *result(int thread) {
  struct actor *actor = &actors[thread];
  int ended = !alive(process_of[thread]);
  ended |= actor->ended; //? thread_ends
  if ((decided = actor->returned == actor->ordered)) return actor->result;
  return ended ? "unfinished" : actor->begun == actor->ordered ? "blocks" : "(not begun)";
}

//: outcome
/* A call that stops or kills its own caller, even indirectly, has no result. */
static const char *outcome(int thread) {
  return strcmp(state(process_of[thread]), "running") ? "unfinished" : result(thread);
}

//: racing
/* The result, if the caller got as far as telling it. */
static const char *racing(int thread) {
  const char *told = result(thread);
  if (decided || strcmp(state(process_of[thread]), "stopped")) return told;
  return told = result(thread), decided ? told : "unfinished";
}

//: race
static int racers[8];

/* Lets the threads make their next calls at once. */
static void race(int count, const int *threads) {
  actors->racers = count + 1;
  for (int i = 0; i < count; i++) call(racers[i] = threads[i]);
  UNTIL(actors->racers == 1, deadline);
  actors->racers = 0;
  for (int i = 0; i < count; i++) UNTIL(strcmp(racing(racers[i]), "(not begun)"), deadline);
}

//: results
static const char *results(int count) {
  static char all[8 * (sizeof actors->result + 2)];
  int every = 1;
  *all = '\0';
  for (int i = 0; i < count; every &= decided, i++) strcat(strcat(all, i ? ", " : ""), racing(racers[i]));
  decided = every;
  return all;
}

//: ready
static int ready(int thread) {
  silence = LONG_GRACE_MS;
  return !strcmp(state(process_of[thread]), "running") && actors[thread].listens &&
         actors[thread].returned == actors[thread].ordered;
}

//: cannot_happen
static void cannot_happen(void) {
  printf("# line %d cannot follow these allowed results, so the test ends there\n", current_line);
}

//: signals
/* The signals whose handler has run in the process. */
static const char *signals(int process) {
  *text = '\0';
  for (int i = 0; signal_names[i].name; i++)
    if (actors[process].signals & 1 << i) add_word(signal_names[i].name);
  return *text ? text : "none";
}

//: siginfo
/* What the process's SIGCHLD handler was last told. */
static const char *siginfo(int process) {
  pid_t pid = actors[process].told_pid;
  return describe(pid, actors[process].told_code, actors[process].told_status);
}

//: effects
/* What the C library has run in the process. */
static const char *effects(int process) {
  static const char *const words[] = {"at_quick_exit", "atexit", "cleanup", "destructor", "flush"};
  while (read(actors[process].output[0], text, sizeof text) > 0) actors[process].effects |= 1 << 4; //? stream
  *text = '\0';
  for (int i = 0; i < 5; i++)
    if (actors[process].effects & 1 << i) add_word(words[i]);
  return *text ? text : "none";
}

//: temporary_file
/* Leaves the file's name in text. */
static int temporary_file(void) {
  const char *folder = getenv("TMPDIR");
  int descriptor = mkstemp(format("%s/exitspec-XXXXXX", folder && *folder ? folder : "/tmp"));
  need(descriptor >= 0, "mkstemp");
  return descriptor;
}

//: unique_name
static char *unique_name(char *name) {
  struct timespec now;
  static int count;
  clock_gettime(CLOCK_REALTIME, &now);
  snprintf(name, 64, "/exitspec-%lx-%lx-%x", (long)getpid(), (long)now.tv_nsec, count++);
  return name;
}

//: open_terminal
/* Both sides stay open in every process. */
static int open_terminal(void) {
  int master = posix_openpt(O_RDWR | O_NOCTTY), slave = -1;
  if (master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0 && ptsname(master))
    slave = open(ptsname(master), O_RDWR | O_NOCTTY);
  need(slave >= 0, "pseudo-terminal");
  return slave;
}

//: PID
static void interrupt(int signal) { interrupted = signal; }

static void handle_signals(void (*action)(int)) {
  static const int all[] = {SIGCHLD, SIGCONT, SIGTSTP, SIGALRM, SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM};
  sigset_t none;
  for (int i = 0; i < 9; i++) sigaction(all[i], &(struct sigaction){.sa_handler = i < 3 ? SIG_DFL : action}, NULL);
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, NULL);
}

static void prepare(void) {
  void *memory = mmap(NULL, THREADS * sizeof *actors, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  need(memory != MAP_FAILED, "mmap");
  actors = memory;
  for (int i = 0; i < PROCESSES; i++) PID(i) = NOBODY;
  for (int i = 0; i < PROCESSES; i++) actors[i].listens = 1;
  for (int i = 0; i < THREADS; i++) need(pipe(actors[i].orders) == 0, "pipe");
  for (int i = 0; i < PROCESSES; i++) //? stream
    need(pipe(actors[i].output) == 0 && fcntl(actors[i].output[0], F_SETFL, O_NONBLOCK) == 0, "pipe"); //? stream
  handle_signals(interrupt);
  alarm(TIMEOUT_S);
  lifelines = temporary_file(), unlink(text);
  adopts = (init = getpid()) == 1;
#ifdef PR_SET_CHILD_SUBREAPER
  adopts |= prctl(PR_SET_CHILD_SUBREAPER, 1UL, 0UL, 0UL, 0UL) == 0;
#endif
}

/* Forks A, which leads a session of its own and has default dispositions. */
static pid_t start(void) {
  pid_t pid = fork();
  need(pid >= 0, "fork");
  if (pid > 0) {
    PID(A) = pid;
    UNTIL(actors[A].born, deadline);
    if (!actors[A].born || !alive(A)) finish(SKIP, " # SKIP this test needs sessions and record locks");
    return pid;
  }
  handle_signals(SIG_DFL);
  for (int i = 0; i < THREADS; i++) close(actors[i].orders[1]);
  dup2(lifelines, STDOUT_FILENO), dup2(lifelines, STDERR_FILENO); /* so that no survivor holds them open */
  if (setsid() > 0) be_born(A);
  else _exit(FAIL);
  return 0;
}
