/* One trace, from an empty world to an empty world. */
#include "run.h"

bool is_settled;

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
  if ((is_settled = verdict == RAN)) return true;
  if (verdict == HUNG) return conclude(outcome, HUNG, "the system did not settle");
  return conclude(outcome, UNSUPPORTED, "orphans go to process %ld, which does not reap them",
                  (long)adopter_pid);
}

static bool set_up(struct outcome *outcome) {
  const char *failed = create_world();
  if (!failed && !create_resources()) failed = "the resources";
  if (!failed && (footing.proc > TASK_PROC || trace.unsettled) && !create_lifelines()) failed = "lifelines";
  if (!failed && !start_first_process()) failed = "a process";
  if (failed) return conclude(outcome, UNSUPPORTED, "cannot create %s: %s", failed, strerror(errno));
  begin_settling();
  for (microseconds start = now(); threads[0].phase != IDLE;)
    if (!keep_waiting(start) || now() - start > 60 * SECOND)
      return conclude(outcome, HUNG, "A did not start");
  return is_settled = true;
}

static void observe(const struct action *action, struct outcome *outcome) {
  struct call call = {
      .job = PERFORM, .name = action->signature.name, .action = action, .argument = action->arguments};
  /* An unsettled trace allows this, and a look at a moving system could show what never was. */
  if (trace.unsettled ? !settle_line(ANYBODY_WOKEN, outcome)
                      : !is_settled && !settle_line(NOBODY_WOKEN, outcome))
    return;
  dispatch(&call);
  if (call.verdict == RAN) strcpy(*outcome->results, call.result);
  else conclude(outcome, call.verdict, "%s", call.result);
}

/* To run the trace again without the line would show the same, and cost all the lines before it. */
static void skip(const struct action *action, struct outcome *outcome) {
  static struct outcome look;
  struct thread *thread = &threads[action->actor];
  look = (struct outcome){.verdict = RAN};
  if (!(action->signature.traits & OBSERVATION) && !thread->dropped) {
    thread->dropped = true;
    int process = (int)(process_of(thread) - processes);
    observe(&(struct action){.signature.name = "state", .arguments = {process}}, &look);
  }
  if (look.verdict != RAN) return;
  strcpy(*outcome->results, *look.results);
  outcome->verdict = PASSED_OVER;
}

static void run_line(int number, struct outcome *outcome) {
  const struct line *line = &trace.lines[number];
  outcome->verdict = RAN;
  for (int i = 0; i < line->count; i++) *outcome->results[i] = '\0';
  if (line->count == 0 || (!world && !set_up(outcome))) return;
  if (line->actions->signature.traits & OBSERVATION) observe(line->actions, outcome);
  else run_calls(number, outcome);
  if (outcome->verdict == CANNOT_ACT && trace.lenient && !trace.unsettled && line->count == 1)
    skip(line->actions, outcome);
}

enum verdict run_trace(bool (*report)(int line, const struct outcome *outcome)) {
  static struct outcome outcome;
  enum verdict worst = RAN;
  bool wanted = true;
  for (int i = 0; i < trace.count && wanted && worst <= PASSED_OVER && !interrupted; i++) {
    run_line(i, &outcome);
    if (outcome.verdict > worst) worst = outcome.verdict;
    wanted = report(i, &outcome);
  }
  if (wanted && worst <= PASSED_OVER && trace.refusal != RAN) {
    conclude(&outcome, worst = trace.refusal, "%s", trace.reason);
    report(trace.count, &outcome);
  }
  if (world) {
    end_all_processes();
    remove_resources();
    remove_lifelines();
    destroy_world();
  }
  return worst;
}
