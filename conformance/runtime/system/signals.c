/* The runtime's own use of signals. It needs none of it. */
#include "system.h"

volatile int interrupted;

#if HAS_SIGNALS

static const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE};

static void handle(int signal, void (*handler)(int)) {
  struct sigaction action = {.sa_handler = handler};
  sigemptyset(&action.sa_mask);
  sigaction(signal, &action, NULL);
}

static void on_interruption(int signal) {
  interrupted = signal;
  close(STDIN_FILENO); /* in case a read was just about to begin */
}

void catch_interruptions(void) {
  sigset_t none;
  for (int i = 0; i < COUNT(endings); i++) handle(endings[i], on_interruption);
  handle(SIGCHLD, SIG_DFL);
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, NULL);
}

void catch_faults(void (*handler)(int)) {
  static const int faults[] = {SIGSEGV, SIGBUS, SIGILL, SIGSYS, SIGABRT};
  for (int i = 0; i < COUNT(faults); i++) handle(faults[i], handler);
}

void restore_signals(void) {
  static const int inherited[] = {SIGCONT, SIGTSTP, SIGUSR1, SIGABRT, SIGSEGV};
#if HAS_TIMES
  setrlimit(RLIMIT_CORE, &(struct rlimit){0, 0});
#endif
  for (int i = 0; i < COUNT(endings); i++) handle(endings[i], SIG_DFL);
  for (int i = 0; i < COUNT(inherited); i++) handle(inherited[i], SIG_DFL);
}

int change_mask(int how, const sigset_t *set, sigset_t *old) {
#if HAS_THREADS
  if (pthread_sigmask(how, set, old) == 0) return 0;
#endif
  return sigprocmask(how, set, old);
}

void hold_signals(signal_mask *old) {
  sigset_t all;
  sigfillset(&all);
  sigemptyset(old);
  change_mask(SIG_SETMASK, &all, old);
}

void release_signals(const signal_mask *old) { change_mask(SIG_SETMASK, old, NULL); }

/* On the way back, pending signals are delivered. */
void enter_kernel(void) {
  sigset_t pending;
  sigpending(&pending);
}

#else
void catch_interruptions(void) {}
void catch_faults(void (*handler)(int)) { (void)handler; }
void restore_signals(void) {}
void hold_signals(signal_mask *old) { *old = 0; }
void release_signals(const signal_mask *old) { (void)old; }
void enter_kernel(void) {}
#endif

#if HAS_SIGINFO && defined SA_SIGINFO
static volatile sig_atomic_t was_told;

static void on_sample(int signal, siginfo_t *info, void *context) {
  (void)context;
  was_told = info && info->si_signo == signal;
}

/* This may crash the caller. */
bool handler_gets_siginfo(void) {
  struct sigaction action = {.sa_sigaction = on_sample, .sa_flags = SA_SIGINFO};
  sigemptyset(&action.sa_mask);
  if (own_id() <= 0 || sigaction(SIGUSR1, &action, NULL) != 0 || kill(own_id(), SIGUSR1) != 0) return false;
  if (!was_told) sleep_by(BY_NANOSLEEP, 20 * MILLISECOND);
  return was_told;
}
#else
bool handler_gets_siginfo(void) { return false; }
#endif
