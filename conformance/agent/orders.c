/* A line of calls, as init sees it: order them, wait, and read the results. */
#include "run.h"

static bool cannot_act(const struct action *action, const char *why, struct outcome *outcome) {
  return conclude(outcome, CANNOT_ACT, "%s %s", trace.threads.items[action->actor].text, why);
}

static const char *hindrance(const struct thread *thread) {
  const struct process *process = process_of(thread);
  if (!process->pid || thread->phase == UNBORN) return "was never started";
  if (is_dead(process) || thread->phase == ENDED) return "has ended";
  if (process->condition == STOPPED) return "is stopped";
  return thread->awaited || thread->order ? "is blocked in a call" : NULL;
}

static bool can_run(const struct action *action, struct outcome *outcome) {
  struct thread *thread = &threads[action->actor];
  if (trace.unsettled && hindrance(thread) && !settle_line(ANYBODY_WOKEN, outcome)) return false;
  if (hindrance(thread)) return cannot_act(action, hindrance(thread), outcome);
  if (action->resource < 0 || !resources[action->resource].error) return true;
  return conclude(outcome, UNSUPPORTED, "cannot create %s: %s", trace.resources.items[action->resource].text,
                  strerror(resources[action->resource].error));
}

static void give_orders(const struct line *line) {
  world->racing = line->count > 1;
  world->racers_missing = line->count;
  int first = (int)(now() % line->count);
  for (int i = 0; i < line->count; i++) {
    const struct action *action = &line->actions[(first + i) % line->count];
    struct thread *thread = &threads[action->actor];
    thread->begun = false;
    thread->order = action;
    ring(&thread->bell);
  }
}

/* An exit has begun for certain once the lifeline has gone; its other consequences may be yet to come. */
static bool has_taken_effect(const struct action *action) {
  const struct thread *thread = &threads[action->actor];
  if (!(action->signature->traits & ENDS)) return !thread->order;
  return thread->begun && lost_lifeline(process_of(thread));
}

/* An unsettled trace goes on as soon as it can, so that the next line races with what is left to do. */
static bool finish_early(const struct line *line) {
  for (microseconds start = now(); now() - start < 2 * MILLISECOND;) {
    int done = 0;
    while (done < line->count && has_taken_effect(&line->actions[done])) done++;
    if (done == line->count) return true;
    if (now() - start > 300) nap(1);
  }
  return false;
}

/* Surveys are dear, so the first is put off for a moment while it is sure to find the caller busy. */
static void give_head_start(const struct action *action) {
  const struct thread *thread = &threads[action->actor];
  microseconds start = now();
  do nap(5);
  while (thread->order && thread->phase < WAITING && now() - start < 300);
}

static bool await_calls(const struct line *line, struct outcome *outcome) {
  if (trace.unsettled && finish_early(line)) return true;
  give_head_start(line->actions);
  bool quiet = !trace.unsettled;
  for (int i = 0; i < line->count; i++) quiet = quiet && line->actions[i].signature->traits & QUIET;
  if (!settle_line(quiet ? NOBODY_WOKEN : ANYBODY_WOKEN, outcome)) return false;
  /* A parent that was cut off in fork may have left a child that has yet to tell its ID. */
  for (const struct action *action = line->actions; action < line->actions + line->count; action++)
    if (is_named(action, "fork") && threads[action->actor].order && !processes[action->arguments[0]].pid)
      return settle_line(CHILD_UNACCOUNTED, outcome);
  return true;
}

bool take_result(struct thread *thread, char *result, struct outcome *outcome) {
  thread->awaited = false;
  if (thread->unsupported) return conclude(outcome, UNSUPPORTED, "%s", thread->result);
  strcpy(result, thread->result);
  return true;
}

static bool read_result(const struct action *action, bool alone, char *result, struct outcome *outcome) {
  struct thread *thread = &threads[action->actor];
  bool returned = !thread->order, running = process_of(thread)->condition == RUNNING;
  /* In an unsettled trace, a signal that was already on its way may have come first. */
  if (alone && trace.unsettled && !thread->begun) return cannot_act(action, hindrance(thread), outcome);
  if (action->signature->traits & ENDS) return true;
  if (returned && !take_result(thread, result, outcome)) return false;
  if (!running && (!returned || (alone && !trace.unsettled))) strcpy(result, "unfinished");
  else if (!returned) {
    strcpy(result, "blocks");
    thread->awaited = true;
  }
  return true;
}

void run_calls(const struct line *line, struct outcome *outcome) {
  if (trace.unsettled) {
    reap();
    forget_vanished();
  }
  for (int i = 0; i < line->count; i++)
    if (!can_run(&line->actions[i], outcome)) return;
  give_orders(line);
  if (!await_calls(line, outcome)) return;
  for (int i = 0; i < line->count; i++)
    if (!read_result(&line->actions[i], line->count == 1, outcome->results[i], outcome)) return;
}
