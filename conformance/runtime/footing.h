/* The way in which the runtime does each thing on this system, and the tools that follow from that. */
#ifndef FOOTING_H
#define FOOTING_H
#include "system/system.h"

/* In each list the best way comes first. */
enum { WORKS, MISSING };
enum wake_way { BY_SEMAPHORE, BY_PIPE };
enum lifeline_way { LOCK_LIFELINE, PIPE_LIFELINE, NO_LIFELINE };
enum proc_way {
  EXACT_PROC, /* tells whether a thread is on a run queue */
  TASK_PROC,  /* has a state for each thread, but a woken one may still seem to sleep */
  STAT_PROC,  /* has one state for a process */
  STOP_PROC,  /* the same, and shows a sleeping process as running */
  NO_PROC
};

extern struct footing {
  int nap, clock, nohang, status, subreaper, memory, wake, poll, lifeline, zombies, proc, threads, siginfo;
  unsigned finders; /* a bit for each finder that sees a zombie, and not a reaped process */
  microseconds shortest_nap;
  microseconds call_time; /* of a system call that does nothing: 0, unless it is traced or emulated */
} footing;

/* clock.c */
microseconds now(void);
microseconds nap(microseconds length); /* gives the length that it asked of the system */
void choose_clock(void);
void time_a_call(void);

/* channel.c: a pipe on which any process sends records to one reader, who never has to block. */
struct record {
  int32_t place, value;
};
extern int channel[2];
bool open_channel(void);
void close_channel(void);
void send_record(int place, int value);
void take_records(void (*take)(struct record record));
bool read_all(int descriptor, void *bytes, size_t size);
void close_end(int *descriptor);

/* procfs.c */
struct census {
  pid_t pid;
  int all, dead, stopped, traced;
  int spinners; /* how many more threads may be on the processor and not be busy */
  bool busy, silent;
  uint64_t digest;
};
struct census take_census(pid_t pid, bool has_threads, int spinners);
void count_thread(long thread, void *census);
bool proc_describes(pid_t child);

static inline void digest(uint64_t *sum, uint64_t value) { *sum = (*sum ^ value) * 1099511628211u + 1; }

/* probes.c. Each may crash or hang, and so is called through try_in_child. */
typedef bool probe(int way);
probe probe_nohang, probe_status, probe_subreaper, probe_memory, probe_wake, probe_poll, probe_lifeline,
    probe_zombies, probe_proc, probe_threads, probe_siginfo;
bool try_in_child(probe *try, int way, microseconds limit);
pid_t find_adopter(void);

/* footing.c */
bool force_ways(const char *choices); /* such as "memory=none,wake=pipe" */
void find_footing(void);
const char *describe_system(void);
const char *describe_facility(int index); /* NULL after the last */

#endif
