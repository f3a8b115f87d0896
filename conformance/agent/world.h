/* What init and the test processes share. Results and logs live here, since a process that is stopped,
   blocked or dead cannot be asked. */
#ifndef WORLD_H
#define WORLD_H
#include "trace.h"

#include <semaphore.h>
#include <setjmp.h>

/* Wakes one thread without a signal, so that no mask, pending set or blocked call is touched. */
struct bell {
  sem_t semaphore;
  bool polled; /* the system has no process-shared semaphores */
  atomic_uint rung, answered;
};

enum phase { UNBORN, STARTING, IDLE, CALLING, WAITING /* in a call that may block */, ENDED };

struct thread {
  _Atomic enum phase phase;
  const struct action *_Atomic order; /* set by init, cleared when the result is ready */
  atomic_bool begun;
  atomic_long id; /* in /proc; not noted for a first thread */
  struct bell bell;
  struct bell heartbeat; /* answers for the thread while it is WAITING */
  atomic_bool has_heartbeat;
  bool unsupported; /* then `result` says why */
  char result[RESULT_SIZE];

  /* init's notes */
  bool awaited; /* it was reported to block, and `returns` has not yet given the result */
};

enum condition { RUNNING, STOPPED, ZOMBIE, GONE };

struct process {
  _Atomic pid_t pid; /* 0 until it is forked */
  int parent;        /* the process that forked it */
  atomic_uint signals, effects;
  atomic_int reported_child, reported_code, reported_status; /* the latest SIGCHLD */
  atomic_bool has_report, holds_lifeline, may_stop;

  /* init's notes */
  _Atomic enum condition condition;
  atomic_bool group_gone; /* no group has this ID, and none of ours can get it again */
  off_t flushed;
  unsigned answers;
  microseconds silent_since;
};

struct world {
  atomic_uint events; /* counts whatever test processes do, other than answering bells */
  atomic_int racers_missing;
  atomic_int session_error; /* why A could not start a session, or 0 */
  atomic_bool racing, over;
  atomic_bool segment_removed[MAX_RESOURCES];
};

extern struct world *world;
extern struct process *processes;
extern struct thread *threads;

/* world.c */
bool create_world(void);
void destroy_world(void);
void ring(struct bell *bell);
unsigned await_bell(struct bell *bell);
struct process *process_of(const struct thread *thread);

/* identities.c */
enum { INIT = -1, UNKNOWN = -2 };
int process_with(pid_t pid);
const char *name_of(int process);
bool process_exists(pid_t pid);
bool group_exists(pid_t group);
pid_t process_id(int process, bool for_signal);
pid_t group_id(int process, bool for_signal);
void format_report(char *result, int process, int code, int status);

/* init.c */
struct settings {
  bool no_proc, no_subreaper;
  microseconds patience, timeout;
};
extern struct settings settings;
extern pid_t init_pid, adopter_pid;
void become_init(void);
bool become_subreaper(void);
void reap(void);
bool start_first_process(void);
void end_all_processes(void);

/* actor.c */
extern jmp_buf return_to_main;
int live_as_first_process(void);

#endif
