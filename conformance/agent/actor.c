/* The life of a test thread: wait for the bell, make the call that init has ordered, leave the result. */
#include "calls.h"
#include "settle.h"

#include <sched.h>

jmp_buf return_to_main;
_Thread_local struct self self;
int own_process;

/* Keeps a fork by one thread from copying another thread's half-made record. */
static pthread_mutex_t bookkeeping = PTHREAD_MUTEX_INITIALIZER;

int give(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(self.thread->result, RESULT_SIZE, format, arguments);
  va_end(arguments);
  return 0;
}

int give_name(pid_t pid) { return pid < 0 ? -1 : give("%s", name_of(process_with(pid))); }

int fail(int error) {
  errno = error;
  return -1;
}

int lacks(const char *what) {
  self.thread->unsupported = true;
  return give("%s: %s", what, strerror(errno));
}

static void give_error(const struct action *action) {
  const char *name = word_for(errno_words, errno);
  if (name) give("%s", name);
  else lacks(action->signature->name);
}

/* Racers spin until all are awake. Each then hesitates at random, so that every order turns up. */
static void await_start(void) {
  microseconds arrival = now();
  world->racers_missing--;
  for (unsigned spins = 1; world->racers_missing > 0; spins++) {
    if (spins % 4096) continue;
    if (now() - arrival > SECOND) break;
    sched_yield();
  }
  unsigned chance = (unsigned)arrival * 2654435761u >> 16;
  if (chance % 4 == 0) sched_yield();
  for (microseconds start = now() + (chance / 4 % 2 ? chance / 8 % 200 : 0); now() < start;) continue;
}

static void perform(const struct action *action) {
  int traits = action->signature->traits, outcome;
  pthread_t heartbeat;
  self.thread->phase = CALLING;
  self.thread->unsupported = false;
  give("ok");
  bool has_heartbeat = traits & MAY_BLOCK && start_heartbeat(&heartbeat);
  if (world->racing) await_start();
  if (traits & BOOKKEEPING) pthread_mutex_lock(&bookkeeping);
  self.thread->begun = true;
  if (traits & MAY_BLOCK) self.thread->phase = WAITING;

  do outcome = action->signature->perform(action);
  while (outcome < 0 && errno == EINTR);

  if (outcome < 0) give_error(action);
  if (traits & MAY_BLOCK) self.thread->phase = CALLING;
  if (traits & BOOKKEEPING) pthread_mutex_unlock(&bookkeeping);
  if (has_heartbeat) stop_heartbeat(heartbeat);
  world->events++;
}

/* Returns when the thread is to push a cleanup handler or to return from main(). */
static void serve(bool has_cleanup) {
  while (!self.returning && self.wants_cleanup == has_cleanup) {
    struct thread *thread = self.thread;
    thread->phase = IDLE;
    unsigned rung = await_bell(&thread->bell);
    const struct action *order = thread->order;
    if (order) perform(order);
    if (self.thread != thread || self.returning) continue; /* a new child must not answer for its parent */
    if (order) thread->order = NULL;
    thread->bell.answered = rung;
  }
}

/* A cleanup handler belongs to a lexical scope, so the thread serves on inside that scope. */
static void live(void) {
  serve(false);
  if (self.returning) return;
  pthread_cleanup_push(on_cleanup, NULL);
  serve(true);
  pthread_cleanup_pop(false);
}

void be_born(int process) {
  own_process = process;
  self.thread = &threads[trace.processes.items[process].owner];
  processes[process].pid = getpid();
  if (world->over) _exit(0); /* init may have looked for it before it had an ID */
  struct flock byte = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = process, .l_len = 1};
  processes[process].holds_lifeline = lifelines >= 0 && fcntl(lifelines, F_SETLK, &byte) == 0;
  redirect_stream();
}

int live_as_first_process(void) {
  static const int caught_by_init[] = {SIGINT, SIGQUIT, SIGPIPE};
  if (setsid() < 0) world->session_error = errno;
  for (int i = 0; i < COUNT(caught_by_init); i++) signal(caught_by_init[i], SIG_DFL);
  for (const struct word *word = signal_words; word->text; word++) signal(word->value, SIG_DFL);
  close(STDIN_FILENO);
  close(STDOUT_FILENO);
  self.runs_main = true;
  be_born(0);
  live();
  return self.status;
}

void *live_as_thread(void *thread) {
  self.thread = thread;
  if (sight != BLIND) self.thread->id = own_thread_id();
  live();
  return NULL;
}

/* The stack is small so that mlockall stays within an ordinary user's limit. */
bool start_thread(pthread_t *thread, void *(*body)(void *), void *argument) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, 256 * 1024);
  int error = pthread_create(thread, &attributes, body, argument);
  pthread_attr_destroy(&attributes);
  errno = error;
  return error == 0;
}
