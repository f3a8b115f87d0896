/* Threads, and the code that the C library runs, or must not run, as a process ends. */
#include "../calls.h"

void on_exit_call(void) { log_effect(ATEXIT); }
void on_quick_exit(void) { log_effect(AT_QUICK_EXIT); }
void on_destruction(void *unused) { (void)unused, log_effect(DESTRUCTOR); }

#if HAS_EXIT_HANDLERS
FILE *buffered_stream;

int open_own_file(void) {
  return open(SCRATCH_PATH("stream", own_process), O_WRONLY | O_CREAT | O_APPEND, 0600);
}

bool has_flushed(struct process *process) {
  struct stat file;
  if (!world->has_streams || stat(SCRATCH_PATH("stream", (int)(process - processes)), &file) != 0)
    return false;
  bool grew = file.st_size > process->flushed;
  process->flushed = (long)file.st_size;
  return grew;
}
#else
bool has_flushed(struct process *process) { return (void)process, false; }
#endif

static int calls_of_library(struct call *call) {
  CALL(effects, "p", OBSERVATION) {
    struct process *process = &processes[call->argument[0]];
    if (has_flushed(process)) process->effects[FLUSH] = true;
    give(call, "none");
    for (const struct word *word = effect_words; word->text; word++)
      if (atomic_exchange(&process->effects[word->value], false)) add_word(call->result, word->text);
    return 0;
  }

#if HAS_EXIT_HANDLERS
  /* Effects are a set, so one registration is as good as many, and cannot fill the library's table. */
  CALL(atexit, "", QUIET | BOOKKEEPING) {
    static bool registered;
    if (!registered) registered = atexit(on_exit_call) == 0;
    return registered ? 0 : lacks(call, call->name);
  }

  /* A child keeps the buffered text but gets a file of its own, whose size tells init who flushed. */
  AT_BIRTH {
    int descriptor = buffered_stream ? open_own_file() : -1;
    if (descriptor >= 0) dup2(descriptor, fileno(buffered_stream));
    close_end(&descriptor);
  }

  AFTER_TRACE {
    for (int i = 0; world->has_streams && i < trace.processes.count; i++) unlink(SCRATCH_PATH("stream", i));
  }

  CALL(fputs, "", QUIET | BOOKKEEPING) {
    static char buffer[BUFSIZ];
    if (buffered_stream) return 0;
    post(&world->has_streams, true);
    int descriptor = open_own_file();
    if (descriptor < 0 || !(buffered_stream = fdopen(descriptor, "a"))) return lacks(call, "a scratch file");
    setvbuf(buffered_stream, buffer, _IOFBF, sizeof buffer);
    return fputs("text", buffered_stream);
  }
#endif

#if HAS_QUICK_EXIT
  CALL(quick_exit, "i", ENDS) return quick_exit(call->argument[0]), -1;

  CALL(at_quick_exit, "", QUIET | BOOKKEEPING) {
    static bool registered;
    if (!registered) registered = at_quick_exit(on_quick_exit) == 0;
    return registered ? 0 : lacks(call, call->name);
  }
#endif

#if HAS_THREADS
  CALL(thread, "T", QUIET | OF_THREADS) {
    struct thread *thread = &threads[call->action->newborn];
    thread_handle started;
    post(&processes[own_process].has_threads, true);
    post(&thread->phase, STARTING);
    if (start_thread(&started, live_as_thread, thread)) return pthread_detach(started), 0;
    post(&thread->phase, UNBORN);
    return lacks(call, "starting a thread");
  }

  CALL(pthread_exit, "", ENDS | OF_THREADS) {
    post(&call->self->thread->phase, ENDED);
    pthread_exit(NULL);
    return -1;
  }

  CALL(pthread_cleanup_push, "", QUIET | OF_THREADS) return call->self->wants_cleanup = true;

  CALL(pthread_setspecific, "", QUIET | BOOKKEEPING | OF_THREADS) {
    static pthread_key_t key;
    static bool has_key;
    if (!has_key) has_key = (errno = pthread_key_create(&key, on_destruction)) == 0;
    return has_key && (errno = pthread_setspecific(key, &key)) == 0 ? 0 : lacks(call, call->name);
  }
#endif

  return (void)call, NOT_HERE;
}
