/* Waits until nothing is left to happen.

   A single survey proves nothing, since one process may wake another that has been looked at already. So the
   system has settled when two surveys in a row find nobody busy and nothing changed. Where /proc is not
   exact, every thread that can answer must also do so in between, and those that cannot are given time. */
#include "settle.h"

enum { FOREIGN_INIT_LIMIT = 3 * SECOND };

/* The longest that the system has lately kept a ready thread waiting. */
static microseconds delay, delay_noted;

static void note_delay(microseconds seen) {
  for (; delay && now() - delay_noted > SECOND; delay_noted += SECOND) delay /= 2;
  if (seen <= delay) return;
  delay = seen;
  delay_noted = now();
}

microseconds patience(void) {
  microseconds stretch = 3 * delay;
  return settings.patience + (stretch < 250 * MILLISECOND ? stretch : 250 * MILLISECOND);
}

bool keep_waiting(microseconds start) {
  microseconds before = now(), waited = before - start;
  microseconds length = waited < 4 * MILLISECOND ? 10 + waited / 4 : MILLISECOND;
  nap(length);
  note_delay(now() - before - length);
  if (waited > SECOND) check_for_reader();
  return !interrupted && (!settings.timeout || waited < settings.timeout);
}

static void ping(void) {
  if (sight == EXACT) return;
  for (struct thread *thread = threads; thread < threads + trace.threads.count; thread++) {
    if (is_dead(process_of(thread))) continue;
    struct bell *bell = thread->phase == IDLE ? &thread->bell : thread->has_heartbeat ? &thread->heartbeat : NULL;
    if (bell && bell->rung == bell->answered) ring(bell);
  }
}

/* A death shows before all its consequences do. */
static int count_endings(void) {
  int count = 0;
  for (int i = 0; i < trace.threads.count; i++) {
    const struct process *process = process_of(&threads[i]);
    count += (threads[i].phase == ENDED) + (process->condition >= ZOMBIE) + (process->condition == GONE);
  }
  return count;
}

static int endings_settled;

static bool needs_time(const struct survey *survey, enum caution caution) {
  if (caution == CHILD_UNACCOUNTED) return true;
  return (survey->silent && caution == ANYBODY_WOKEN) ||
         (sight != EXACT && count_endings() != endings_settled);
}

void begin_settling(void) { endings_settled = 0; }

enum verdict settle(enum caution caution) {
  microseconds start = now(), changed = start;
  uint64_t previous = 0;
  bool waited = false;
  for (int i = 0; i < trace.processes.count; i++)
    if (!is_dead(&processes[i])) processes[i].silent_since = start;

  while (!interrupted) {
    reap();
    struct survey survey = take_survey();
    if (survey.unreaped && now() - start > FOREIGN_INIT_LIMIT) return UNSUPPORTED;
    if (survey.busy || survey.unreaped) {
      if (!keep_waiting(start)) break;
    } else if (survey.digest != previous) {
      previous = survey.digest;
      changed = now();
      waited = false;
      if (settings.timeout && changed - start > settings.timeout) break;
      ping();
    } else if (waited || !needs_time(&survey, caution)) {
      endings_settled = count_endings();
      return RAN;
    } else if (now() - changed < patience()) {
      if (!keep_waiting(start)) break;
    } else {
      waited = true;
      ping();
    }
  }
  return HUNG;
}
