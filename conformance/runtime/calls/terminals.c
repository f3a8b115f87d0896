/* Pseudo-terminals. */
#include "../calls.h"

#if HAS_TERMINALS
/* Until an `openpt`, the name stands for a terminal of init's. */
enum { UNUSED, ACQUIRED, OPENED, HELD_BY_INIT, LOST };

/* Some systems revoke every descriptor of a terminal when its controlling process ends. So each call opens
   it afresh, and closes it when the result is known. */
int open_terminal(struct call *call, int flags) {
  const struct common *common = &commons[call->resource->index];
  int terminal = common->state == LOST ? fail(EIO) : open(common->name, O_RDWR | flags);
  if (terminal >= 0) return terminal;
  /* With its master, a terminal may lose its name too. */
  if (common->state >= OPENED && (errno == EIO || errno == ENOENT || errno == ENXIO)) give(call, "EIO");
  else lacks(call, "opening a terminal");
  return terminal;
}

/* Gives the master. */
int make_terminal(struct common *common) {
  int master = posix_openpt(O_RDWR | O_NOCTTY);
  const char *name = master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0 ? ptsname(master) : NULL;
  if (name && strlen(name) < sizeof common->name) strcpy(common->name, name);
  else close_end(&master);
  return master;
}

int acquired(struct common *common, int outcome) {
  if (outcome >= 0 && common->state == UNUSED) common->state = ACQUIRED;
  return outcome;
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
  int *held = call->resource ? call->resource->descriptors : NULL;
  struct common *common = call->resource ? &commons[call->resource->index] : NULL;

  CREATE('t') {
    if ((held[1] = make_terminal(common)) >= 0) held[0] = open(common->name, O_RDWR | O_NOCTTY);
    return held[0] < 0 ? lacks(call, "pseudo-terminals") : 0;
  }

  /* While init has the slave open, its name cannot pass to somebody else's terminal. */
  AFTER_CALL('t') {
    if (common->state != OPENED) return 0;
    if (!is_dead(process_of(&threads[call->action->actor])))
      held[MASTER] = open(common->name, O_RDWR | O_NOCTTY);
    return common->state = held[MASTER] < 0 ? LOST : HELD_BY_INIT;
  }

  CALL(openpt, "t", QUIET | SIGNALS | BOOKKEEPING | TELLS_INIT) {
    if (footing.memory == NO_MEMORY) return give_reason(call, UNSUPPORTED, "the system has no shared memory");
    if (trace.lines[call->self->thread->order.line].count > 1)
      return give_reason(call, UNSUPPORTED, "a terminal cannot be made in a race");
    if (common->state != UNUSED) return fail(EEXIST);
    if ((held[MASTER] = make_terminal(common)) < 0) return lacks(call, "pseudo-terminals");
    return common->state = OPENED;
  }

  /* POSIX leaves open how a session acquires its terminal. */
  CALL(ctty, "t", QUIET | IN_SESSION | BOOKKEEPING) {
#ifdef TIOCSCTTY
    int terminal = open_terminal(call, O_NOCTTY);
    return terminal < 0 ? 0 : close_terminal(terminal, acquired(common, ioctl(terminal, TIOCSCTTY, 0)));
#else
    int terminal = open_terminal(call, 0);
    return terminal < 0
               ? 0
               : close_terminal(terminal, acquired(common, tcgetsid(terminal) == getpid() ? 0 : fail(EPERM)));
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
