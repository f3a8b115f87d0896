/* How init finds out what the test processes are doing, and when they have finished. */
#ifndef SETTLE_H
#define SETTLE_H
#include "resources.h"

enum sight {
  BLIND,  /* no /proc: only answers, lifelines and time */
  STATES, /* /proc tells stopped from dead, but a woken thread may still seem to sleep */
  EXACT   /* /proc also tells whether a thread is on a run queue */
};
extern enum sight sight;

struct survey {
  uint64_t digest; /* changes whenever anything has happened */
  bool busy;       /* somebody is running, or owes an answer */
  bool silent;     /* somebody cannot be asked, so only time shows that nothing more will come */
  bool unreaped;   /* a zombie waits for a system process that is not the agent */
};

static inline void digest(struct survey *survey, uint64_t value) {
  survey->digest = (survey->digest ^ value) * 1099511628211u + 1;
}

/* procfs.c */
enum sight find_sight(void);
enum condition read_condition(const struct process *process, struct survey *survey);
long own_thread_id(void);

/* survey.c */
struct survey take_survey(void);
void forget_vanished(void);
bool lost_lifeline(const struct process *process);
bool is_dead(const struct process *process);

/* settle.c */
enum caution { NOBODY_WOKEN, ANYBODY_WOKEN, CHILD_UNACCOUNTED };
void begin_settling(void);
/* UNSUPPORTED means that orphans go to a process that does not reap them. */
enum verdict settle(enum caution caution);
microseconds patience(void);
/* One short sleep of a wait that began at `start`. False when it is time to give up. */
bool keep_waiting(microseconds start);

#endif
