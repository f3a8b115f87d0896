/* Without /proc, a blocked process and a stopped one are equally silent. Interrupting the call to ask would
   hide a lost wake-up, so an extra thread answers init for as long as the call lasts. */
#include "calls.h"
#include "settle.h"

static void *answer_for(void *argument) {
  struct thread *thread = argument;
  while (thread->has_deputy) {
    unsigned rung = await_bell(&thread->deputy);
    thread->deputy.answered = rung;
  }
  return NULL;
}

bool appoint_deputy(pthread_t *deputy) {
  if (sight != BLIND || !trace.sends_stop_signals) return false;
  sigset_t all, mask;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &mask);
  self.thread->has_deputy = true;
  if (!start_thread(deputy, answer_for, self.thread)) self.thread->has_deputy = false;
  pthread_sigmask(SIG_SETMASK, &mask, NULL);
  return self.thread->has_deputy;
}

void dismiss_deputy(pthread_t deputy) {
  self.thread->has_deputy = false;
  ring(&self.thread->deputy);
  pthread_join(deputy, NULL);
}
