/* What init and the test processes know of each other. Results and logs are kept here, since a process that
   is stopped, blocked or dead cannot be asked. Without shared memory each process has a copy, and init's is
   kept up to date over the channel. */
#ifndef WORLD_H
#define WORLD_H
#include "trace.h"

enum phase { UNBORN, STARTING, IDLE, CALLING, WAITING /* in a call that may block */, ENDED };
enum condition { RUNNING, STOPPED, ZOMBIE, GONE };

/* From init to a thread. A ring without a new serial only asks for a sign of life. */
struct order {
  atomic_int rung, serial;
  int line, racer;
  pid_t ids[2];
};

/* Test processes write the atomic fields of these structures, and only with post(). */
struct thread {
  atomic_int phase, answered, begun, finished;
  atomic_int id;                  /* in /proc; not noted for a first thread */
  atomic_int has_heartbeat, beat; /* another thread answers for this one while it is WAITING */
  atomic_int spins;               /* it is WAITING on the processor, and answers for itself */
  atomic_int verdict;             /* of its latest call; unless that is RAN, `text` says why */
  atomic_int collected;           /* the ID of a child that its latest call has reaped */
  atomic_int text[RESULT_SIZE / sizeof(int) + 1];

  struct order order;
  shared_semaphore semaphore;
  int bell[2];

  /* init's notes */
  const struct action *action;
  atomic_int beats_wanted;
  int noted;    /* the serial of the call whose result is in `result` */
  bool awaited; /* it was reported to block, and `returns` has not yet given the result */
  bool dropped; /* a call of its own was skipped, and its later ones may depend on that */
  char result[RESULT_SIZE];
};

struct process {
  atomic_int pid; /* 0 until it is forked */
  atomic_int handled[MOST_SIGNALS], effects[EFFECTS];
  atomic_int reported_pid, reported_code, reported_status, has_report; /* the latest SIGCHLD */
  atomic_int holds_lifeline, has_threads;
  atomic_int burns, overhead; /* that is the milliseconds of processor time that were no burn */

  /* init's notes */
  enum condition condition;
  bool seen;       /* the condition comes from /proc */
  bool may_stop;   /* it was sent a stop signal */
  bool collected;  /* a test process has reaped it */
  bool group_gone; /* no group has this ID, and none of ours can get it again */
  int reported_child, answers;
  long flushed;
  microseconds silent_since;
};

/* What all know of a resource. */
struct common {
  atomic_int state;
  char name[64];
#if HAS_MUTEXES
  pthread_mutex_t mutex;
#endif
};

struct world {
  atomic_int events; /* counts whatever test processes do, other than answering */
  atomic_int racers_missing;
  atomic_int session_error; /* why A could not start a session, or 0 */
  atomic_int has_streams;
  atomic_int reaped[64], reaped_count, reaper_finished; /* the latest IDs that init's reaper has collected */
  atomic_int removed[MAX_RESOURCES / 32];               /* a bit for each resource that a call has removed */
  atomic_bool over;

  /* init's notes */
  bool signalled; /* some line has sent a signal */
  int reaped_noted;
};

extern struct world *world;
extern struct process *processes;
extern struct thread *threads;
extern struct common *commons;
extern int world_file; /* -1 unless a new image has to map the world again */

/* world.c */
const char *create_world(void); /* gives what could not be created, or NULL */
bool find_world(void);
size_t world_size(void);
void destroy_world(void);
void post(atomic_int *field, int value);
void post_event(void);
void receive_posts(void);
microseconds await_posts(microseconds length);
void leave_init(void);
void ring(struct thread *thread);
int await_ring(struct thread *thread);
void answer_ring(struct thread *thread, int rung);
void close_bells(void);
struct process *process_of(const struct thread *thread);
static inline bool is_calling(const struct thread *thread) {
  return thread->order.serial != thread->finished;
}
static inline bool is_dead(const struct process *process) {
  return !process->pid || process->condition >= ZOMBIE;
}
/* lifelines.c */
bool create_lifelines(void);
void hold_lifeline(int process);
void hand_over_lifelines(int child);
bool lost_lifeline(const struct process *process);
void remove_lifelines(void);

/* identities.c */
enum { INIT = -1, UNKNOWN = -2 };
extern pid_t init_pid, reaper_pid, adopter_pid;
int process_with(pid_t pid);
const char *name_of(int process);
bool process_exists(pid_t pid);
bool group_exists(pid_t group);
pid_t id_for(const struct action *action, int position);
void name_results(void);

#endif
