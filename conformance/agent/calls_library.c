/* Threads, and the code that the C library runs, or must not run, as a process ends. */
#include "calls.h"

static FILE *stream;

static void log_effect(enum effect effect) {
  processes[own_process].effects |= bit_for(effect_words, effect);
  world->events++;
}

static void on_exit_call(void) { log_effect(ATEXIT); }
static void on_quick_exit(void) { log_effect(AT_QUICK_EXIT); }

void on_cleanup(void *unused) {
  (void)unused;
  log_effect(CLEANUP);
}

static void on_destruction(void *unused) {
  (void)unused;
  log_effect(DESTRUCTOR);
}

int call_exit(const struct action *action) { exit(action->arguments[0]); }
int call_quick_exit(const struct action *action) { quick_exit(action->arguments[0]); }

int call_return(const struct action *action) {
  /* The child of another thread has no main() to return from. C defines the return as this call. */
  if (!self.runs_main) exit(action->arguments[0]);
  self.status = action->arguments[0];
  self.returning = true;
  return 0;
}

/* Effects are a set, so one registration is as good as many, and cannot fill the library's table. */
int call_atexit(const struct action *action) {
  static bool registered;
  if (!registered) registered = atexit(on_exit_call) == 0;
  return registered ? 0 : lacks(action->signature->name);
}

int call_at_quick_exit(const struct action *action) {
  static bool registered;
  if (!registered) registered = at_quick_exit(on_quick_exit) == 0;
  return registered ? 0 : lacks(action->signature->name);
}

static int open_own_file(void) { return open(stream_path(own_process), O_WRONLY | O_CREAT | O_APPEND, 0600); }

/* A child keeps the buffered text but gets a file of its own, whose size tells init who flushed. */
void redirect_stream(void) {
  if (!stream) return;
  int descriptor = open_own_file();
  dup2(descriptor, fileno(stream));
  close(descriptor);
}

int call_fputs(const struct action *action) {
  static char buffer[BUFSIZ];
  if (stream) return 0;
  if (!(stream = fdopen(open_own_file(), "a"))) return lacks(action->signature->name);
  setvbuf(stream, buffer, _IOFBF, sizeof buffer);
  return fputs("text", stream);
}

int call_thread(const struct action *action) {
  struct thread *thread = &threads[action->arguments[0]];
  pthread_t started;
  thread->phase = STARTING;
  if (start_thread(&started, live_as_thread, thread)) return pthread_detach(started);
  thread->phase = UNBORN;
  return lacks("pthread_create");
}

int call_pthread_exit(const struct action *action) {
  (void)action;
  self.thread->phase = ENDED;
  pthread_exit(NULL);
}

int call_pthread_cleanup_push(const struct action *action) {
  (void)action;
  self.wants_cleanup = true;
  return 0;
}

int call_pthread_setspecific(const struct action *action) {
  static pthread_key_t key;
  static bool has_key;
  if (!has_key) has_key = (errno = pthread_key_create(&key, on_destruction)) == 0;
  return has_key && (errno = pthread_setspecific(key, &key)) == 0 ? 0 : lacks(action->signature->name);
}
