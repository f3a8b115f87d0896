/* A line of calls, as init sees it: order them, wait, and read the results. */
#include "run.h"

static const char *hindrance(const struct thread *thread) {
  const struct process *process = process_of(thread);
  if (!process->pid || thread->phase == UNBORN) return "was never started";
  if (is_dead(process) || thread->phase == ENDED) return "has ended";
  if (process->condition == STOPPED) return "is stopped";
  return thread->awaited || is_calling(thread) ? "is blocked in a call" : NULL;
}

static bool cannot_act(const struct action *action, const char *why, struct outcome *outcome) {
  return conclude(outcome, CANNOT_ACT, "%s %s", trace.threads.items[action->actor].text, why);
}

static bool can_run(const struct action *action, struct outcome *outcome) {
  struct thread *thread = &threads[action->actor];
  int traits = action->signature.traits;
  if (trace.unsettled && hindrance(thread) && !settle_line(ANYBODY_WOKEN, outcome)) return false;
  if (hindrance(thread)) return cannot_act(action, hindrance(thread), outcome);
  if (thread->dropped) return cannot_act(action, "has missed a call", outcome);
  if (traits & IN_SESSION && world->session_error)
    return conclude(outcome, UNSUPPORTED, "cannot create a session: %s", strerror(world->session_error));
  if (traits & OF_THREADS && footing.threads != WORKS)
    return conclude(outcome, UNSUPPORTED, "the system has no threads");
  if (action->resource < 0 || !*resources[action->resource].lack) return true;
  return conclude(outcome, UNSUPPORTED, "%s", resources[action->resource].lack);
}

/* What the line may do explains a later silence. A child that is forked meanwhile may be stopped too. */
static void foresee(const struct action *action, const struct line *line) {
  world->signalled |= action->signals;
  for (int i = 0; action->stops && i < trace.processes.count; i++)
    if (*action->ids == 'g' ? processes[i].pid || line->count > 1 : i == *action->arguments)
      processes[i].may_stop = true;
  if (action->newborn >= 0)
    process_of(&threads[action->newborn])->may_stop |= process_of(&threads[action->actor])->may_stop;
}

static void give_orders(int number) {
  static unsigned turns;
  const struct line *line = &trace.lines[number];
  world->racers_missing = line->count;
  int first = (int)((turns = turns * 69069 + (unsigned)now() + 1) >> 16) % line->count;
  for (int i = 0; i < line->count; i++) {
    int racer = (first + i) % line->count;
    const struct action *action = &line->actions[racer];
    struct thread *thread = &threads[action->actor];
    foresee(action, line);
    thread->action = action;
    thread->order.line = number;
    thread->order.racer = racer;
    for (int position = 0; position < 2; position++) thread->order.ids[position] = id_for(action, position);
    thread->order.serial++;
    ring(thread);
  }
  is_settled = false;
}

static bool has_begun(const struct thread *thread) { return thread->begun == thread->order.serial; }

/* An exit has begun for certain once the lifeline has gone; its other consequences may be yet to come. */
static bool has_taken_effect(const struct action *action) {
  const struct thread *thread = &threads[action->actor];
  if (action->signature.traits & ENDS) return has_begun(thread) && lost_lifeline(process_of(thread));
  return !is_calling(thread) &&
         (trace.unsettled || action->newborn < 0 || threads[action->newborn].phase == IDLE);
}

/* An unsettled trace goes on as soon as it can, so that the next line races with what is left to do. */
static bool finish_early(const struct line *line) {
  microseconds spin = trace.unsettled && !footing.shortest_nap ? 300 : 0;
  microseconds limit = trace.unsettled ? 2 * MILLISECOND : patience();
  for (microseconds start = now(); now() - start < limit;) {
    int done = 0;
    while (done < line->count && has_taken_effect(&line->actions[done])) done++;
    if (done == line->count) return true;
    if (now() - start < spin) receive_posts();
    else keep_waiting(start);
  }
  return false;
}

/* Surveys are dear, so the first is put off for a moment while it is sure to find the caller busy. */
static void give_head_start(const struct action *action) {
  const struct thread *thread = &threads[action->actor];
  if (footing.proc != EXACT_PROC || footing.shortest_nap) return;
  microseconds start = now();
  do await_posts(5);
  while (is_calling(thread) && thread->phase < WAITING && now() - start < 300);
}

/* After a call that wakes nobody, settling is left to the next line that needs it. */
static bool await_calls(const struct line *line, struct outcome *outcome) {
  bool quiet = !trace.unsettled;
  for (int i = 0; i < line->count; i++) quiet = quiet && line->actions[i].signature.traits & QUIET;
  if ((quiet || trace.unsettled) && finish_early(line)) return true;
  give_head_start(line->actions);
  if (!settle_line(quiet ? NOBODY_WOKEN : ANYBODY_WOKEN, outcome)) return false;
  /* A parent that was cut off in fork may have left a child that has yet to tell its ID. */
  for (const struct action *action = line->actions; action < line->actions + line->count; action++)
    if (action->newborn >= 0 && is_calling(&threads[action->actor]) &&
        !process_of(&threads[action->newborn])->pid)
      return settle_line(CHILD_ID_UNKNOWN, outcome);
  return true;
}

static bool read_result(const struct action *action, bool alone, char *result, struct outcome *outcome) {
  struct thread *thread = &threads[action->actor];
  const struct process *process = process_of(thread);
  bool returned = !is_calling(thread), running = process->condition == RUNNING;
  name_results();
  /* In an unsettled trace, a signal that was already on its way may have come first. */
  if (alone && trace.unsettled && !has_begun(thread)) return cannot_act(action, hindrance(thread), outcome);
  if (returned && thread->verdict != RAN)
    return conclude(outcome, alone && thread->verdict == UNSEEN ? UNSEEN : UNSUPPORTED, "%s", thread->result);
  if (action->signature.traits & ENDS) return true;
  if (returned) strcpy(result, thread->result);
  if (!running && (!returned || (alone && !trace.unsettled))) strcpy(result, "unfinished");
  else if (!returned) {
    /* A racing call, or a signal on its way, may have stopped or killed the caller. */
    const char *doubt = alone && !trace.unsettled ? NULL : doubt_about(process, false);
    if (doubt) return conclude(outcome, UNSUPPORTED, "%s", doubt);
    strcpy(result, "blocks");
    thread->awaited = true;
  }
  return true;
}

void run_calls(int number, struct outcome *outcome) {
  const struct line *line = &trace.lines[number];
  if (trace.unsettled) {
    reap();
    forget_vanished();
  }
  for (int i = 0; i < line->count; i++)
    if (!can_run(&line->actions[i], outcome)) return;
  give_orders(number);
  if (!await_calls(line, outcome)) return;
  if (line->actions->signature.traits & TELLS_INIT)
    dispatch(&(struct call){
        .job = FOLLOW_CALL, .action = line->actions, .resource = &resources[line->actions->resource]});
  for (int i = 0; i < line->count; i++)
    if (!read_result(&line->actions[i], line->count == 1, outcome->results[i], outcome)) return;
}
