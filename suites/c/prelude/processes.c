// Helpers of the processes under test. See ../prelude.ts for the marks.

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

//: heartbeat
/* A blocked thread is as silent as a stopped one, so another answers for it while its call lasts. */
static _Thread_local struct heartbeat { struct actor *actor; atomic_int wanted; pthread_t id; } heartbeat;

static void *beat(void *argument) {
  for (struct heartbeat *job = argument; job->wanted;)
    if (poll(&(struct pollfd){.fd = job->actor->orders[0], .events = POLLIN}, 1, 2) > 0) take_order(job->actor);
  return NULL;
}

//: may_block
static void may_block(void) { me->listens = 0; } //? !STOPS
static void may_block(void) { //? STOPS
  sigset_t all, mask; //? STOPS
  heartbeat.actor = me; //? STOPS
  heartbeat.wanted = 1; //? STOPS
  sigfillset(&all); //? STOPS
  pthread_sigmask(SIG_SETMASK, &all, &mask); //? STOPS
  if (pthread_create(&heartbeat.id, NULL, beat, &heartbeat) != 0) me->listens = heartbeat.wanted = 0; //? STOPS
  pthread_sigmask(SIG_SETMASK, &mask, NULL); //? STOPS
} //? STOPS

//: report
static void report(const char *words) {
  snprintf(me->result, sizeof me->result, "%.127s", words);
  if (atomic_exchange(&heartbeat.wanted, 0)) pthread_join(heartbeat.id, NULL); //? heartbeat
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
