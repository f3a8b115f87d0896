/* Waits until nothing is left to happen.

   A single survey proves nothing, since one process may wake another that has been looked at already. So the
   system has settled when two surveys in a row find nobody busy and nothing changed. Where /proc is not
   exact, every thread that can answer must also do so in between, and those that cannot are given time. */
#include "settle.h"

enum { FOREIGN_INIT_LIMIT = 3 * SECOND };

static bool can_be_asked(const struct thread *thread) {
  return thread->phase == IDLE && thread->order.rung == thread->answered;
}

/* Those that seem dead or stopped are asked too: an answer would prove that wrong. */
static void ping(const struct process *only) {
  for (struct thread *thread = threads; thread < threads + trace.threads.count; thread++) {
    struct process *process = process_of(thread);
    if (only && process != only) continue;
    if (can_be_asked(thread)) ring(thread);
    else if (thread->has_heartbeat && thread->beat == thread->beats_wanted) thread->beats_wanted++;
    else continue;
    process->silent_since = now();
  }
}

/* /proc cannot tell whether a thread that spins has taken its signals. Its answer does. */
static void ping_spinners(void) {
  for (struct thread *thread = threads; thread < threads + trace.threads.count; thread++)
    if (thread->spins && thread->beat == thread->beats_wanted) thread->beats_wanted++;
}

/* A death shows before all its consequences do. */
static int count_endings(void) {
  int count = 0;
  for (int i = 0; i < trace.threads.count; i++)
    count += (threads[i].phase == ENDED) + (process_of(&threads[i])->condition >= ZOMBIE);
  return count;
}

static int endings_settled;

static bool needs_time(const struct survey *survey, enum caution caution) {
  if (caution == CHILD_ID_UNKNOWN) return true;
  bool unseen_reaper = footing.nohang != WORKS;
  return (survey->silent && caution == ANYBODY_WOKEN) ||
         ((footing.proc != EXACT_PROC || unseen_reaper) && count_endings() != endings_settled);
}

void begin_settling(void) { endings_settled = 0; }

enum verdict settle(enum caution caution) {
  microseconds start = now(), changed = start, asked = start;
  uint64_t previous = 0;
  bool waited = false, pings = footing.proc != EXACT_PROC;
  for (int i = 0; i < trace.processes.count; i++)
    if (!is_dead(&processes[i])) processes[i].silent_since = start;

  while (!interrupted) {
    while (pings && is_answer_due() && keep_waiting(asked)) continue;
    reap();
    struct survey survey = take_survey();
    if (survey.unreaped && now() - start > FOREIGN_INIT_LIMIT) return UNSUPPORTED;
    if (survey.busy || survey.unreaped) {
      if (!keep_waiting(asked)) break;
    } else if (survey.digest != previous) {
      previous = survey.digest;
      asked = changed = now();
      waited = false;
      if (settings.timeout && changed - start > settings.timeout) break;
      if (pings) ping(NULL);
      else if (trace.traits & SPINS) ping_spinners();
    } else if (waited || !needs_time(&survey, caution)) {
      endings_settled = count_endings();
      name_results();
      return RAN;
    } else if (now() - changed < patience()) {
      wait_for(patience() / 2);
    } else {
      waited = true;
      asked = now();
      if (pings) ping(NULL);
    }
  }
  return HUNG;
}

/* A second way to see a state: a running process answers, and no other does. */
bool is_contradicted(const struct process *process) {
  if (footing.proc == EXACT_PROC) {
    ping(process);
    settle(NOBODY_WOKEN);
  }
  for (int i = 0; process->condition != RUNNING && i < trace.threads.count; i++)
    if (process_of(&threads[i]) == process && can_be_asked(&threads[i])) return true;
  return false;
}
