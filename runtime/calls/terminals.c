/* Pseudo-terminals. */
#include "../calls.h"

#if HAS_TERMINALS
/* Some systems revoke every descriptor of a terminal when its controlling process ends. So each call opens
   it afresh, and closes it when the result is known. */
int open_terminal(struct call *call, int flags) {
  int terminal = open(call->resource->address, O_RDWR | flags);
  if (terminal < 0) lacks(call, "opening a terminal");
  return terminal;
}

int close_terminal(int terminal, int outcome) {
  int error = errno;
  close(terminal);
  errno = error;
  return outcome;
}
#endif

static int calls_of_terminals(struct call *call) {
#if HAS_TERMINALS
  CREATE('t') {
    int *held = call->resource->descriptors;
    const char *name = NULL;
    held[1] = posix_openpt(O_RDWR | O_NOCTTY);
    if (held[1] >= 0 && grantpt(held[1]) == 0 && unlockpt(held[1]) == 0) name = ptsname(held[1]);
    if (!name || (held[0] = open(name, O_RDWR | O_NOCTTY)) < 0) return lacks(call, "pseudo-terminals");
    call->resource->address = copy_of(name);
    return 0;
  }

  REMOVE('t') return free(call->resource->address), 0;

  /* POSIX leaves open how a session acquires its terminal. */
  CALL(ctty, "t", QUIET | IN_SESSION | BOOKKEEPING) {
#ifdef TIOCSCTTY
    int terminal = open_terminal(call, O_NOCTTY);
    return terminal < 0 ? 0 : close_terminal(terminal, ioctl(terminal, TIOCSCTTY, 0));
#else
    int terminal = open_terminal(call, 0);
    return terminal < 0 ? 0 : close_terminal(terminal, tcgetsid(terminal) == getpid() ? 0 : fail(EPERM));
#endif
  }

  CALL(tcsetpgrp, "tg", IN_SESSION | BOOKKEEPING) {
    sigset_t set; /* no line can see SIGTTOU, so it may stay blocked */
    sigemptyset(&set);
    sigaddset(&set, SIGTTOU);
    change_mask(SIG_BLOCK, &set, NULL);
    int terminal = open_terminal(call, O_NOCTTY);
    return terminal < 0 ? 0 : close_terminal(terminal, tcsetpgrp(terminal, call->id[1]));
  }

  CALL(tcgetpgrp, "t", QUIET | IN_SESSION | BOOKKEEPING) {
    int terminal = open_terminal(call, O_NOCTTY);
    if (terminal < 0) return 0;
    pid_t group = tcgetpgrp(terminal);
    return close_terminal(terminal, group < 0 ? -1 : give(call, "%%%ld", (long)group));
  }
#endif

  return (void)call, NOT_HERE;
}
