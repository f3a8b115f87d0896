/* How init finds out what the test processes are doing, and when they have finished. */
#ifndef SETTLE_H
#define SETTLE_H
#include "world.h"

extern struct settings { microseconds patience, timeout; } settings;

/* patience.c */
microseconds patience(void);
void wait_for(microseconds length);
/* One short sleep of a wait that began at `start`. False when it is time to give up. */
bool keep_waiting(microseconds start);

/* survey.c */
struct survey {
  uint64_t digest; /* changes whenever anything has happened */
  bool busy;       /* somebody is running, or owes an answer */
  bool silent;     /* somebody cannot be asked, so only time shows that nothing more will come */
  bool unreaped;   /* a zombie waits for a system process that is not ours */
};
extern bool adopts; /* init, or its reaper, takes in the orphans */
bool reap(void);    /* false once init has no children */
struct survey take_survey(void);
bool is_answer_due(void); /* then a survey would only find somebody busy */
void forget_vanished(void);
/* Why the process's condition, or only whether it lives, may be other than it seems. NULL if it is sure. */
const char *doubt_about(const struct process *process, bool only_life);

/* settle.c */
enum caution { NOBODY_WOKEN, ANYBODY_WOKEN, CHILD_ID_UNKNOWN };
void begin_settling(void);
/* UNSUPPORTED means that orphans go to a process that does not reap them. */
enum verdict settle(enum caution caution);
bool is_contradicted(const struct process *process);

#endif
