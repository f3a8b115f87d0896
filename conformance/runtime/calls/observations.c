/* The lines that init answers from what it has seen, without a call by any test process. */
#include "../calls.h"

static int calls_of_observations(struct call *call) {
  CALL(settle, "", OBSERVATION) return 0;

  CALL(returns, "", OBSERVATION | OF_ACTOR) {
    struct thread *thread = &threads[call->action->actor];
    const struct process *process = process_of(thread);
    if (!thread->awaited && (!is_calling(thread) || thread->action->signature.traits & ENDS)) {
      call->verdict = CANNOT_ACT;
      return give(call, "%s has no blocked call", trace.threads.items[call->action->actor].text);
    }
    if (!is_calling(thread) && process->condition != STOPPED) {
      name_results();
      thread->awaited = false;
      return give_reason(call, thread->verdict != RAN ? UNSUPPORTED : RAN, thread->result);
    }
    const char *doubt = doubt_about(process, true);
    if (doubt) return give_reason(call, UNSUPPORTED, doubt);
    return give(call, is_dead(process) ? "unfinished" : "blocks");
  }

  CALL(state, "p", OBSERVATION) {
    static const char *const words[] = {"running", "stopped", "zombie", "gone"};
    const struct process *process = &processes[call->argument[0]];
    if (!process->pid) return give(call, "gone");
    if (is_contradicted(process)) return give_reason(call, UNSEEN, "a process answers that seems not to run");
    const char *doubt = doubt_about(process, false);
    if (doubt) return give_reason(call, UNSEEN, doubt);
    /* A zombie must be there for every way of finding one. */
    bool sure = footing.finders || process->condition != ZOMBIE;
    for (int finder = 0; process->condition == ZOMBIE && finder < NO_FINDER; finder++)
      if (footing.finders & 1u << finder && !finds_process(finder, process->pid) && !process->seen)
        sure = false;
    return give(call, "%s", sure ? words[process->condition] : "ended");
  }

  CALL(signals, "p", OBSERVATION) {
    give(call, "none");
    for (int i = 0; signal_words[i].text; i++)
      if (atomic_exchange(&processes[call->argument[0]].handled[i], false))
        add_word(call->result, signal_words[i].text);
    return 0;
  }

  CALL(siginfo, "p", OBSERVATION) {
    const struct process *process = &processes[call->argument[0]];
    if (!process->has_report) return give(call, "none");
    if (footing.siginfo != WORKS) return give_reason(call, UNSEEN, "a signal handler gets no siginfo_t");
    format_report(call->result, name_of(process->reported_child), change_for(process->reported_code),
                  process->reported_status);
    return 0;
  }

  return NOT_HERE;
}
