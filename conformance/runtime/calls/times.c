/* Processor time, counted in burns. */
#include "../calls.h"

#if HAS_TIMES
long in_milliseconds(clock_t ticks) { return (long)ticks * 1000 / sysconf(_SC_CLK_TCK); }

long own_time(void) {
  struct tms used = {0};
  times(&used);
  return in_milliseconds(used.tms_utime + used.tms_stime);
}

/* Two threads that burn at once must each do their share. */
long thread_time(void) {
#ifdef CLOCK_THREAD_CPUTIME_ID
  struct timespec used;
  if (clock_gettime(CLOCK_THREAD_CPUTIME_ID, &used) == 0) return used.tv_sec * 1000L + used.tv_nsec / 1000000;
#endif
  return own_time();
}

/* Milliseconds: far more than all other lines of the trace take together, even in an emulator. */
long burn_length(void) {
  return 100 + 2 * (trace.count < 200 ? trace.count : 200) + (trace.traits & EXECS ? 400 : 0);
}

/* How much of the caller's child times, at most, can be other than burns. */
long long overhead_of_descendants(void) {
  long long total = footing.memory == NO_MEMORY && trace.traits & SPINS ? INT_MAX : 0;
  for (int i = own_process + 1; i < trace.processes.count; i++) {
    int ancestor = i;
    while (ancestor > own_process) ancestor = trace.processes.items[ancestor].parent;
    if (ancestor == own_process && (trace.unsettled || processes[i].condition >= ZOMBIE))
      total += processes[i].overhead;
  }
  return total;
}
#endif

static int calls_of_times(struct call *call) {
#if HAS_TIMES
  AFTER_EVERY_CALL {
    struct process *process = &processes[own_process];
    long overhead = own_time() - process->burns * burn_length();
    if (overhead > process->overhead) post(&process->overhead, (int)overhead);
  }

  CALL(burn, "", 0) {
    if (!(trace.traits & READS_TIMES)) return 0; /* nothing would show it */
    microseconds start = now();
    post(&processes[own_process].burns, processes[own_process].burns + 1);
    for (long first = thread_time(), used = 0; used < burn_length(); used = thread_time() - first) {
      if (used == 0 && now() - start > 2 * SECOND)
        return give_reason(call, UNSUPPORTED, "the system counts no processor time");
      for (volatile int turn = 0; turn < 100000; turn = turn + 1) continue;
    }
    return 0;
  }

  CALL(childtimes, "", QUIET | READS_TIMES) {
    struct tms used = {0};
    if (times(&used) == (clock_t)-1 && errno) return -1;
    if (overhead_of_descendants() > burn_length() / 3)
      return give_reason(call, UNSEEN, "the children used too much time besides their burns");
    return give(call, "%ld",
                (in_milliseconds(used.tms_cutime + used.tms_cstime) + burn_length() / 4) / burn_length());
  }
#endif

  return (void)call, NOT_HERE;
}
