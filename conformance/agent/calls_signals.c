/* Sending, catching and blocking signals. */
#include "calls.h"

static bool stops(int signal) { return signal == SIGSTOP || signal == SIGTSTP; }

int call_kill(const struct action *action) {
  int target = action->arguments[0], signal = action->arguments[1];
  if (stops(signal)) processes[target].may_stop = true;
  return kill(process_id(target, true), signal);
}

int call_killpg(const struct action *action) {
  int signal = action->arguments[1];
  for (int i = 0; stops(signal) && i < trace.processes.count; i++)
    if (processes[i].pid) processes[i].may_stop = true;
  return killpg(group_id(action->arguments[0], true), signal);
}

static void log_signal(int signal, siginfo_t *info, void *context) {
  (void)context;
  struct process *process = &processes[own_process];
  if (signal == SIGCHLD) {
    process->reported_child = process_with(info->si_pid);
    process->reported_code = info->si_code;
    process->reported_status = info->si_status;
    process->has_report = true;
  }
  process->signals |= bit_for(signal_words, signal);
  world->events++;
}

int call_sigaction(const struct action *action) {
  struct sigaction handling = {.sa_flags = action->flags};
  sigfillset(&handling.sa_mask);
  if (action->arguments[1] == CATCH) {
    handling.sa_sigaction = log_signal;
    handling.sa_flags |= SA_SIGINFO;
  } else {
    handling.sa_handler = action->arguments[1] == IGNORE ? SIG_IGN : SIG_DFL;
  }
  return sigaction(action->arguments[0], &handling, NULL);
}

static int change_mask(int how, int signal) {
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, signal);
  int error = pthread_sigmask(how, &set, NULL);
  return error ? fail(error) : 0;
}

int call_block(const struct action *action) { return change_mask(SIG_BLOCK, action->arguments[0]); }
int call_unblock(const struct action *action) { return change_mask(SIG_UNBLOCK, action->arguments[0]); }

int call_sigpending(const struct action *action) {
  (void)action;
  sigset_t pending;
  if (sigpending(&pending) < 0) return -1;
  unsigned set = 0;
  for (const struct word *word = signal_words; word->text; word++)
    if (sigismember(&pending, word->value) == 1) set |= bit_for(signal_words, word->value);
  format_set(self.thread->result, signal_words, set);
  return 0;
}
