/* One look at every test process. */
#include "settle.h"

/* How long to wait for what is sure to come on a sound system. */
enum { LONG_SILENCE = 2 * SECOND };

struct tally {
  int living, owing, blocked, stuck_in_call;
  unsigned answers;
};

static struct tally tallies[MAX_PROCESSES];

bool is_dead(const struct process *process) { return !process->pid || process->condition >= ZOMBIE; }

bool lost_lifeline(const struct process *process) {
  struct flock byte = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = process - processes, .l_len = 1};
  return process->holds_lifeline && fcntl(lifelines, F_GETLK, &byte) == 0 && byte.l_type == F_UNLCK;
}

static void count_thread(struct thread *thread, struct tally *tally) {
  enum phase phase = thread->phase;
  if (phase == UNBORN || phase == ENDED) return;
  tally->living++;
  tally->answers += thread->bell.answered + thread->heartbeat.answered;
  if (phase == WAITING) {
    tally->blocked++;
    tally->owing += thread->has_heartbeat && thread->heartbeat.answered != thread->heartbeat.rung;
    return;
  }
  const struct action *order = thread->order;
  tally->owing += phase != IDLE || order || thread->bell.answered != thread->bell.rung;
  tally->stuck_in_call += order && !(order->signature->traits & ENDS);
}

/* Without /proc, a process counts as stopped if it was sent a stop signal and has fallen silent. */
static enum condition infer_condition(struct process *process, const struct tally *tally, bool answered) {
  if (!process_exists(process->pid)) return GONE;
  if (lost_lifeline(process)) return ZOMBIE;
  if (answered || !tally->owing) return RUNNING;
  if (process->condition != RUNNING) return process->condition;
  microseconds silence = now() - process->silent_since;
  if (process->may_stop) return silence > 3 * patience() ? STOPPED : RUNNING;
  return silence > LONG_SILENCE && !tally->stuck_in_call ? ZOMBIE : RUNNING; /* its lifeline has leaked */
}

static void survey_process(struct process *process, const struct tally *tally, struct survey *survey) {
  bool answered = tally->answers != process->answers;
  process->answers = tally->answers;
  if (answered || !process->silent_since || (tally->living && !tally->owing)) process->silent_since = now();
  process->condition =
      sight == BLIND ? infer_condition(process, tally, answered) : read_condition(process, survey);

  if (process->condition == RUNNING) {
    bool ending = !tally->living && now() - process->silent_since < LONG_SILENCE;
    survey->busy |= tally->owing || (ending && sight != EXACT);
  }
  if (sight != EXACT)
    survey->silent |= process->condition == STOPPED || (process->condition == RUNNING && tally->blocked);
  if (process->condition == ZOMBIE && adopter_pid != init_pid)
    survey->unreaped |= is_dead(&processes[process->parent]);
}

/* An ID is given up for good as soon as it is seen to be free, or in other hands. */
static void retire_group(struct process *process) {
  if (process->condition != GONE || process->group_gone) return;
  process->group_gone = !group_exists(process->pid) || process_with(process->pid) != process - processes;
}

void forget_vanished(void) {
  for (struct process *process = processes; process < processes + trace.processes.count; process++) {
    if (process->pid && process->condition != GONE && !process_exists(process->pid))
      process->condition = GONE;
    retire_group(process);
  }
}

struct survey take_survey(void) {
  struct survey survey = {0};
  digest(&survey, world->events);
  memset(tallies, 0, trace.processes.count * sizeof *tallies);
  for (int i = 0; i < trace.threads.count; i++)
    count_thread(&threads[i], &tallies[trace.threads.items[i].owner]);
  for (int i = 0; i < trace.processes.count; i++) {
    struct process *process = &processes[i];
    if (!process->pid) continue;
    if (process->condition != GONE) survey_process(process, &tallies[i], &survey);
    retire_group(process);
    digest(&survey, process->condition);
  }
  return survey;
}
