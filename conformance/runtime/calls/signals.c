/* Sending, catching and blocking signals. */
#include "../calls.h"

#if HAS_SIGNALS
#ifndef SA_NOCLDWAIT
#define SA_NOCLDWAIT 0
#endif

void log_signal(int signal) {
  for (int i = 0; signal_words[i].text; i++)
    if (signal_words[i].value == signal) post(&processes[own_process].handled[i], true);
  if (signal == SIGCHLD) post(&processes[own_process].has_report, true);
  handlers_run++;
  post_event();
}

int mask_signal(int how, int signal) {
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, signal);
  return change_mask(how, &set, NULL);
}
#endif

#if HAS_SIGINFO
void log_siginfo(int signal, siginfo_t *info, void *context) {
  struct process *process = &processes[own_process];
  if (signal == SIGCHLD && info) {
    post(&process->reported_pid, info->si_pid);
    post(&process->reported_code, info->si_code);
    post(&process->reported_status, info->si_status);
  }
  (void)context, log_signal(signal);
}
#endif

/* A fault is undefined if its signal is blocked or ignored, and comes again for as long as a handler returns.
 */
void allow_one_fault(void) {
#if HAS_SIGNALS && defined SA_RESETHAND
  struct sigaction handling;
  if (sigaction(SIGSEGV, NULL, &handling) != 0) return;
  if (handling.sa_handler == SIG_IGN) handling.sa_handler = SIG_DFL;
  handling.sa_flags |= SA_RESETHAND;
  sigaction(SIGSEGV, &handling, NULL);
  mask_signal(SIG_UNBLOCK, SIGSEGV);
#endif
}

static int calls_of_signals(struct call *call) {
#if HAS_SIGNALS
  CALL(kill, "pk", 0) return kill(*call->id, call->argument[1]);

  CALL(killpg, "gk", IN_SESSION) return killpg(*call->id, call->argument[1]);

  CALL(sigaction, "sd", 0, {WORD(SA_NOCLDWAIT), WORD(SA_NOCLDSTOP), {"NO_RESTART", RESTARTS}}) {
    int wanted = call->argument[1];
    struct sigaction handling = {.sa_flags = call->flags ^ RESTARTS};
    sigfillset(&handling.sa_mask);
    handling.sa_handler = wanted == CATCH ? log_signal : wanted == IGNORE ? SIG_IGN : SIG_DFL;
#if HAS_SIGINFO && defined SA_SIGINFO
    if (wanted == CATCH && footing.siginfo == WORKS) {
      handling.sa_sigaction = log_siginfo;
      handling.sa_flags |= SA_SIGINFO;
    }
#endif
    return sigaction(call->argument[0], &handling, NULL);
  }

  CALL(abort, "", ENDS | SIGNALS) return abort(), -1;

  CALL(block, "s", QUIET) return mask_signal(SIG_BLOCK, call->argument[0]);

  CALL(unblock, "s", 0) return mask_signal(SIG_UNBLOCK, call->argument[0]);

  CALL(sigpending, "", QUIET) {
    sigset_t pending;
    sigemptyset(&pending);
    if (sigpending(&pending) < 0) return -1;
    give(call, "none");
    for (const struct word *word = signal_words; word->text; word++)
      if (sigismember(&pending, word->value) == 1) add_word(call->result, word->text);
    return 0;
  }
#endif

  CALL(crash, "", ENDS | SIGNALS) {
    char *volatile nowhere = (char *)(uintptr_t)-OBJECT_SIZE;
    allow_one_fault();
    return *(volatile char *)nowhere = 0;
  }

  CALL(spin, "", SPINS) {
    struct thread *thread = call->self->thread;
#if HAS_SIGNALS
    alarm(600); /* in case init is killed */
#endif
    post(&processes[own_process].overhead, INT_MAX);
    post(&thread->has_heartbeat, footing.memory != NO_MEMORY);
    post(&thread->spins, true);
    post(&thread->phase, WAITING);
    while (!world->over) thread->beat = thread->beats_wanted;
    _exit(0);
  }

  return (void)call, NOT_HERE;
}
