/* The life of a test thread: wait for a ring, make the call that init has ordered, leave the result. */
#include "calls.h"

jmp_buf return_to_main;
int own_process;
atomic_int handlers_run;

void log_effect(enum effect effect) {
  post(&processes[own_process].effects[effect], true);
  post_event();
}

/* Racers spin until all are awake. Each then hesitates at random, so that every order turns up. */
static void await_start(void) {
  microseconds arrival = now();
  if (footing.memory != NO_MEMORY) world->racers_missing--;
  for (unsigned spins = 1; footing.memory != NO_MEMORY && world->racers_missing > 0; spins++) {
    if (spins % 4096) continue;
    if (now() - arrival > SECOND) break;
    if (footing.shortest_nap && now() - arrival > MILLISECOND) nap(1); /* such a system may not yield */
    else yield_processor();
  }
  unsigned chance = ((unsigned)arrival + (unsigned)processes[own_process].pid) * 2654435761u >> 16;
  if (chance % 4 == 0) yield_processor();
  if (footing.shortest_nap) return; /* its clock may be too coarse */
  for (microseconds start = now() + (chance / 4 % 2 ? chance / 8 % 200 : 0); now() < start;) continue;
}

/* Without /proc, a blocked process and a stopped one are equally silent. Interrupting the call to ask would
   hide a lost wake-up, so an extra thread answers init for as long as the call lasts. */
static void *beat_for(void *argument) {
  for (struct thread *thread = argument; thread->has_heartbeat; nap(MILLISECOND / 2))
    thread->beat = thread->beats_wanted;
  return NULL;
}

static bool start_heartbeat(struct thread *thread, thread_handle *heartbeat) {
  signal_mask mask;
  if (footing.proc != NO_PROC || !trace.sends_stop_signals) return false;
  if (footing.threads != WORKS || footing.memory == NO_MEMORY) return false;
  hold_signals(&mask);
  thread->has_heartbeat = true;
  if (!start_thread(heartbeat, beat_for, thread)) thread->has_heartbeat = false;
  release_signals(&mask);
  return thread->has_heartbeat;
}

static void stop_heartbeat(struct thread *thread, thread_handle heartbeat) {
  thread->has_heartbeat = false;
  join_thread(heartbeat);
}

/* Only where the library has no SA_RESTART is a call that a handler interrupted made again here. */
static void make_call(struct call *call) {
  int outcome, handlers;
  do {
    handlers = handlers_run;
    errno = 0;
    outcome = dispatch(call);
  } while (!RESTARTS && outcome < 0 && errno == EINTR && handlers != handlers_run);
  if (outcome >= 0) return;
  const char *error = word_for(errno_words, errno);
  if (error) give(call, "%s", error);
  else if (tells_of_lack(errno)) lacks(call, call->name);
  else give(call, "errno %d", errno);
}

void finish_call(struct thread *thread, const struct call *call, int serial) {
  int words[COUNT(thread->text)] = {0};
  size_t length = strlen(call->result);
  memcpy(words, call->result, length);
  for (size_t i = 0; i <= length / sizeof *words; i++) post(&thread->text[i], words[i]);
  if (thread->verdict != (int)call->verdict) post(&thread->verdict, call->verdict);
  if (trace.traits & READS_TIMES) dispatch(&(struct call){.job = END_CALL});
  post_event();
  post(&thread->finished, serial);
}

static void perform(struct actor *self, int serial) {
  struct thread *thread = self->thread;
  const struct line *line = &trace.lines[thread->order.line];
  const struct action *action = &line->actions[thread->order.racer];
  struct call call = {.job = PERFORM,
                      .name = action->signature.name,
                      .action = action,
                      .argument = action->arguments,
                      .id = {thread->order.ids[0], thread->order.ids[1]},
                      .flags = action->flags,
                      .resource = action->resource < 0 ? NULL : &resources[action->resource],
                      .self = self,
                      .result = "ok"};
  int traits = action->signature.traits;
  thread_handle heartbeat = {0};
  post(&thread->phase, CALLING);
  if (thread->collected) post(&thread->collected, 0);
  bool has_heartbeat = traits & MAY_BLOCK && start_heartbeat(thread, &heartbeat);
  if (line->count > 1) await_start();
  /* Keeps a fork by one thread from copying another thread's half-made record. */
  bool locks = traits & BOOKKEEPING && processes[own_process].has_threads;
  if (locks) lock_process(true);
  post(&thread->begun, serial);
  if (traits & MAY_BLOCK) post(&thread->phase, WAITING);

  make_call(&call);

  if (locks) lock_process(false);
  if (self->thread != thread || self->returning) return; /* a new child must not answer for its parent */
  if (traits & MAY_BLOCK) post(&thread->phase, CALLING);
  if (has_heartbeat) stop_heartbeat(thread, heartbeat);
  finish_call(thread, &call, serial);
}

/* Returns when the thread is to push a cleanup handler or to return from main(). */
static void serve(struct actor *self, bool has_cleanup) {
  while (!self->returning && self->wants_cleanup == has_cleanup) {
    struct thread *thread = self->thread;
    if (thread->phase != IDLE) post(&thread->phase, IDLE), answer_ring(thread, thread->answered);
    int rung = await_ring(thread), serial = thread->order.serial;
    if (serial != thread->finished) perform(self, serial);
    if (self->thread != thread || self->returning) continue;
    if (thread->phase != IDLE) post(&thread->phase, IDLE);
    answer_ring(thread, rung);
  }
}

#if HAS_THREADS
static void on_cleanup(void *unused) { (void)unused, log_effect(CLEANUP); }
#endif

/* A cleanup handler belongs to a lexical scope, so the thread serves on inside that scope. */
static void live(struct actor *self) {
  serve(self, false);
#if HAS_THREADS
  if (self->returning) return;
  pthread_cleanup_push(on_cleanup, NULL);
  serve(self, true);
  pthread_cleanup_pop(false);
#endif
}

void be_born(struct actor *self, int process) {
  own_process = process;
  self->thread = &threads[trace.processes.items[process].owner];
  if (own_id() > 0) post(&processes[process].pid, own_id());
  if (world->over) _exit(0); /* init may have looked for it before it had an ID */
  hold_lifeline(process);
  dispatch(&(struct call){.job = BEGIN_LIFE});
}

int live_as_first_process(void) {
  struct actor self = {.runs_main = true};
  if (!start_session()) post(&world->session_error, errno ? errno : ENOSYS);
  restore_signals();
  be_born(&self, 0);
  live(&self);
  return self.status;
}

int live_after_exec(void) {
  struct actor self = {.thread = &threads[trace.processes.items[own_process].owner], .runs_main = true};
  live(&self);
  return self.status;
}

void *live_as_thread(void *thread) {
  struct actor self = {.thread = thread};
  if (footing.proc <= TASK_PROC) post(&self.thread->id, (int)own_thread_id());
  live(&self);
  return NULL;
}
