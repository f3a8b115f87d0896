/* The lines that init answers from what it has seen, without a call by any test process. */
#include "run.h"

#include <sys/stat.h>

static void observe_return(int actor, struct outcome *outcome) {
  struct thread *thread = &threads[actor];
  struct process *process = process_of(thread);
  if (!thread->awaited && (!thread->order || thread->order->signature->traits & ENDS))
    conclude(outcome, CANNOT_ACT, "%s has no blocked call", trace.threads.items[actor].text);
  else if (!thread->order && process->condition != STOPPED) take_result(thread, *outcome->results, outcome);
  else strcpy(*outcome->results, is_dead(process) ? "unfinished" : "blocks");
}

static unsigned take_effects(struct process *process) {
  unsigned effects = atomic_exchange(&process->effects, 0);
  struct stat file;
  if (trace.uses_stream && stat(stream_path((int)(process - processes)), &file) == 0 &&
      file.st_size > process->flushed) {
    process->flushed = file.st_size;
    effects |= bit_for(effect_words, FLUSH);
  }
  return effects;
}

void observe(const struct action *action, struct outcome *outcome) {
  static const char *const conditions[] = {
      [RUNNING] = "running", [STOPPED] = "stopped", [ZOMBIE] = "zombie", [GONE] = "gone"};
  struct process *process = &processes[action->arguments[0]];
  char *result = *outcome->results;
  /* An unsettled trace allows this, and a look at a moving system could show what never was. */
  if (trace.unsettled && !settle_line(ANYBODY_WOKEN, outcome)) return;

  if (is_named(action, "returns")) observe_return(action->actor, outcome);
  else if (is_named(action, "state")) strcpy(result, conditions[process->pid ? process->condition : GONE]);
  else if (is_named(action, "signals"))
    format_set(result, signal_words, atomic_exchange(&process->signals, 0));
  else if (is_named(action, "effects")) format_set(result, effect_words, take_effects(process));
  else if (is_named(action, "siginfo")) {
    if (process->has_report)
      format_report(result, process->reported_child, process->reported_code, process->reported_status);
    else strcpy(result, "none");
  }
}
