/* One look at every test process. */
#include "settle.h"

/* How long to wait for what is sure to come on a sound system. */
enum { LONG_SILENCE = 2 * SECOND };

/* How long to wait for an answer before looking for the reason. */
static microseconds quick_answer(void) { return MILLISECOND + 100 * footing.call_time; }

bool adopts;

struct tally {
  int living, owing, blocked, mute, stuck_in_call, exiting, answers, spinning;
};

static void tally_thread(const struct thread *thread, struct tally *tally) {
  enum phase phase = thread->phase;
  if (phase == UNBORN || phase == ENDED) return;
  tally->living++;
  tally->answers += thread->answered + thread->beat;
  if (phase == WAITING) {
    tally->blocked++;
    tally->spinning += thread->spins;
    tally->mute += !thread->has_heartbeat;
    tally->owing += thread->has_heartbeat && thread->beat != thread->beats_wanted;
    return;
  }
  bool calling = is_calling(thread), ends = calling && thread->action->signature.traits & ENDS;
  tally->owing += phase != IDLE || calling || thread->answered != thread->order.rung;
  tally->stuck_in_call += calling && !ends;
  tally->exiting += ends && thread->begun == thread->order.serial;
}

/* The other threads of a process come after its first. */
static struct tally tally_of(const struct process *process) {
  struct tally tally = {0};
  int first = trace.processes.items[process - processes].owner;
  for (int i = first; i < (process->has_threads ? trace.threads.count : first + 1); i++)
    if (process_of(&threads[i]) == process) tally_thread(&threads[i], &tally);
  return tally;
}

/* Without /proc, a process counts as stopped if it was sent a stop signal and has fallen silent. */
static enum condition infer_condition(struct process *process, const struct tally *tally, bool answered) {
  if (answered) return RUNNING;
  if (footing.finders && !process_exists(process->pid)) return GONE;
  if (lost_lifeline(process)) return ZOMBIE;
  if (!tally->owing) return RUNNING;
  if (process->condition != RUNNING) return process->condition;
  microseconds silence = now() - process->silent_since;
  if (process->may_stop && !tally->exiting) return silence > 3 * patience() ? STOPPED : RUNNING;
  bool expected = !process->holds_lifeline && (tally->exiting || world->signalled);
  if (tally->stuck_in_call && !expected) return RUNNING;
  return silence > (expected ? 3 * patience() : LONG_SILENCE) ? ZOMBIE : RUNNING;
}

/* One state for a whole process says little of its threads, and to read it once the first thread has left
   brings some kernels down. */
static bool is_in_proc(const struct process *process) {
  return footing.proc <= TASK_PROC || (footing.proc != NO_PROC && !process->has_threads);
}

/* False if /proc cannot tell. */
static bool read_condition(struct process *process, int spinners, struct survey *survey) {
  if (!is_in_proc(process)) return false;
  /* A zombie can only go, and where calls are dear a finder says so with a third as many. */
  bool stays = process->condition == ZOMBIE && process->seen && !process->has_threads;
  if (stays && footing.proc != EXACT_PROC && footing.finders && process_exists(process->pid)) return true;
  struct census census = take_census(process->pid, process->has_threads, spinners);
  if (census.all == 0) {
    if (!process_exists(process->pid)) return process->condition = footing.finders ? GONE : ZOMBIE, true;
    /* Some systems list no threads once the first has ended, but still describe each one. */
    for (const struct thread *thread = threads; thread < threads + trace.threads.count; thread++)
      if (process_of(thread) == process && thread->id > 0) count_thread(thread->id, &census);
    census.busy |= footing.proc == EXACT_PROC;
  }
  if (footing.proc == EXACT_PROC || process->has_threads || !census.dead)
    digest(&survey->digest, census.digest);
  survey->busy |= census.busy;
  survey->silent |= census.silent || census.traced;
  if (census.traced) return false;
  process->condition = census.dead == census.all                    ? ZOMBIE
                       : census.dead + census.stopped == census.all ? STOPPED
                                                                    : RUNNING;
  return true;
}

/* Where looking is dear and not exact, a process that keeps answering needs no look. */
static bool needs_no_look(const struct process *process, const struct tally *tally) {
  return footing.proc != EXACT_PROC && process->condition == RUNNING && tally->living && !tally->blocked &&
         (!tally->owing || now() - process->silent_since < quick_answer());
}

bool is_answer_due(void) {
  for (const struct process *process = processes; process < processes + trace.processes.count; process++) {
    if (is_dead(process)) continue;
    struct tally tally = tally_of(process);
    if (tally.owing && needs_no_look(process, &tally)) return true;
  }
  return false;
}

static void survey_process(struct process *process, struct survey *survey) {
  struct tally tally = tally_of(process);
  bool answered = tally.answers != process->answers;
  process->answers = tally.answers;
  if (answered || !process->silent_since) process->silent_since = now();
  if (!needs_no_look(process, &tally) && !(process->seen = read_condition(process, tally.spinning, survey)))
    process->condition = infer_condition(process, &tally, answered);
  if (process->condition == ZOMBIE && process->collected && !footing.finders) process->condition = GONE;

  if (process->condition == RUNNING) {
    bool ending = !tally.living && now() - process->silent_since < LONG_SILENCE;
    survey->busy |= tally.owing || (ending && footing.proc != EXACT_PROC);
  }
  survey->silent |= process->condition == RUNNING && tally.spinning && footing.memory == NO_MEMORY;
  if (footing.proc != EXACT_PROC)
    survey->silent |= process->condition == STOPPED || (process->condition == RUNNING && tally.blocked);
  int parent = trace.processes.items[process - processes].parent;
  if (process->condition != ZOMBIE || (parent >= 0 && !is_dead(&processes[parent]))) return;
  /* It may be init's. Asking for it by its ID gets round a wait for any child that overlooks some. */
  if (footing.nohang == WORKS && reap_without_waiting(process->pid) > 0) process->condition = GONE;
  else if (!adopts && footing.finders) survey->unreaped = true;
}

const char *doubt_about(const struct process *process, bool only_life) {
  struct tally tally = tally_of(process);
  bool unasked = tally.living == tally.mute;
  if (process->seen || is_dead(process) || (process->condition == RUNNING && !unasked)) return NULL;
  if (!process->holds_lifeline && (world->signalled || !tally.living))
    return "nothing shows whether a silent process has ended";
  if (only_life || !unasked || !process->may_stop) return NULL;
  return "nothing tells a stopped process from a blocked one";
}

/* An ID is given up for good as soon as it is seen to be free, or in other hands. */
static void retire_group(struct process *process) {
  if (process->condition != GONE || process->group_gone) return;
  process->group_gone = !group_exists(process->pid) || process_with(process->pid) != process - processes;
}

bool reap(void) {
  pid_t pid = 0;
  receive_posts();
  while (footing.nohang == WORKS && (pid = reap_without_waiting(-1)) > 0) {
    int process = process_with(pid);
    if (process < 0 || processes[process].condition == GONE) break;
    processes[process].condition = GONE;
  }
  while (world->reaped_noted < world->reaped_count) {
    int process = process_with(world->reaped[world->reaped_noted++ % COUNT(world->reaped)]);
    if (process >= 0) processes[process].condition = GONE;
  }
  name_results();
  return pid >= 0 && !world->reaper_finished;
}

void forget_vanished(void) {
  for (struct process *process = processes; process < processes + trace.processes.count; process++) {
    if (process->pid && process->condition != GONE)
      if (footing.finders ? !process_exists(process->pid) : process->collected) process->condition = GONE;
    retire_group(process);
  }
}

struct survey take_survey(void) {
  struct survey survey = {0};
  digest(&survey.digest, (uint64_t)world->events);
  for (struct process *process = processes; process < processes + trace.processes.count; process++) {
    if (!process->pid) continue;
    if (process->condition != GONE) survey_process(process, &survey);
    retire_group(process);
    digest(&survey.digest, process->condition);
  }
  return survey;
}
