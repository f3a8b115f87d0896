/* Without /proc, a blocked process and a stopped one are equally silent. Interrupting the call to ask would
   hide a lost wake-up, so an extra thread answers init for as long as the call lasts. */
#include "calls.h"
#include "settle.h"

static void *answer_for(void *argument) {
  struct thread *thread = argument;
  while (thread->has_heartbeat) {
    unsigned rung = await_bell(&thread->heartbeat);
    thread->heartbeat.answered = rung;
  }
  return NULL;
}

bool start_heartbeat(pthread_t *heartbeat) {
  if (sight != BLIND || !trace.sends_stop_signals) return false;
  sigset_t all, mask;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &mask);
  self.thread->has_heartbeat = true;
  if (!start_thread(heartbeat, answer_for, self.thread)) self.thread->has_heartbeat = false;
  pthread_sigmask(SIG_SETMASK, &mask, NULL);
  return self.thread->has_heartbeat;
}

void stop_heartbeat(pthread_t heartbeat) {
  self.thread->has_heartbeat = false;
  ring(&self.thread->heartbeat);
  pthread_join(heartbeat, NULL);
}
