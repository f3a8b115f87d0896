/* One trace, from an empty world to an empty world. */
#include "run.h"

bool conclude(struct outcome *outcome, enum verdict verdict, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(outcome->reason, sizeof outcome->reason, format, arguments);
  va_end(arguments);
  outcome->verdict = verdict;
  return false;
}

bool settle_line(enum caution caution, struct outcome *outcome) {
  enum verdict verdict = settle(caution);
  if (verdict == RAN) return true;
  if (verdict == HUNG) return conclude(outcome, HUNG, "the system did not settle");
  return conclude(outcome, UNSUPPORTED, "orphans go to process %ld, which does not reap them",
                  (long)adopter_pid);
}

static bool set_up(struct outcome *outcome) {
  const char *failed = !create_world()                                        ? "shared memory"
                       : !create_resources(sight == BLIND || trace.unsettled) ? "a temporary folder"
                       : !start_first_process()                               ? "a process"
                                                                              : NULL;
  if (failed) return conclude(outcome, UNSUPPORTED, "cannot create %s: %s", failed, strerror(errno));
  begin_settling();
  if (!settle_line(NOBODY_WOKEN, outcome)) return false;
  return !world->session_error ||
         conclude(outcome, UNSUPPORTED, "cannot create a session: %s", strerror(world->session_error));
}

static void run_line(const struct line *line, struct outcome *outcome) {
  for (int i = 0; i < line->count; i++) *outcome->results[i] = '\0';
  if (line->count == 0 || (!world && !set_up(outcome))) return;
  if (line->actions->signature->traits & OBSERVATION) observe(line->actions, outcome);
  else run_calls(line, outcome);
}

enum verdict run_trace(void (*report)(int line, const struct outcome *outcome)) {
  struct outcome outcome = {.verdict = RAN};
  for (int i = 0; i < trace.count && outcome.verdict == RAN && !interrupted; i++) {
    run_line(&trace.lines[i], &outcome);
    report(i, &outcome);
  }
  if (outcome.verdict == RAN && trace.refusal != RAN) {
    conclude(&outcome, trace.refusal, "%s", trace.reason);
    report(trace.count, &outcome);
  }
  if (world) {
    end_all_processes();
    remove_resources();
    destroy_world();
  }
  return outcome.verdict;
}
