/* The program as the trace's `init`: it starts A, adopts and reaps orphans, and ends whatever is left.
   A leaves init's session at once, so no test process ever shares a session with init. */
#include "run.h"

/* PID 1 gets every orphan. If it can only reap by blocking, it does nothing else. */
static void leave_pid_1_to_reap(void) {
  pid_t rest = fork(), pid;
  int status = 0;
  if (rest <= 0) return;
  while ((pid = wait(&status)) != rest && (pid > 0 || errno == EINTR)) continue;
  _exit(status >> 8);
}

int run_as_init(int (*program)(void)) {
#ifdef USE
  if (!force_ways(USE)) return complain("exitspec: USE names an unknown way: %s", USE), 2;
#endif
  catch_interruptions();
  find_footing();
  if (footing.nohang != WORKS && own_id() == 1) leave_pid_1_to_reap();
  init_pid = own_id();
  adopts = init_pid == 1 || (footing.subreaper == WORKS && become_subreaper());
  adopter_pid = adopts ? init_pid : find_adopter();
  int status = program();
  discard_trace();
  remove_scratch_folder();
  finish_output();
  return status;
}

/* Where init cannot reap without blocking, a child of it forks A, and blocks in its stead. */
static void live_as_reaper(void) {
  if (footing.subreaper == WORKS) become_subreaper();
  pid_t pid = fork();
  if (pid == 0) longjmp(return_to_main, 1);
  hand_over_lifelines(0);
  if (pid > 0) post(&processes[0].pid, pid);
  for (int status = 0; (pid = wait(&status)) > 0; status = 0) {
    if (!has_ended(status)) continue;
    post(&world->reaped[world->reaped_count % COUNT(world->reaped)], pid);
    post(&world->reaped_count, world->reaped_count + 1);
  }
  post(&world->reaper_finished, true);
  _exit(0);
}

bool start_first_process(void) {
  threads[0].phase = STARTING;
  pid_t pid = fork();
  if (pid == 0) leave_init();
  if (pid == 0 && footing.nohang != WORKS) live_as_reaper();
  if (pid == 0) longjmp(return_to_main, 1);
  if (pid < 0) return false;
  hand_over_lifelines(0);
  if (footing.nohang == WORKS) return processes[0].pid = pid;
  reaper_pid = pid;
  for (microseconds start = now(); !processes[0].pid && !world->reaper_finished && keep_waiting(start);)
    continue;
  return processes[0].pid;
}

/* A zombie is signalled too, in case it was only taken for one, unless that might hang. */
static int signal_remaining(void (*send)(pid_t pid)) {
  int count = 0;
  for (int i = trace.processes.count - 1; i >= 0; i--) {
    const struct process *process = &processes[i];
    if (process->pid <= 1 || process->condition == GONE) continue;
    if (send && (footing.finders & 1u << BY_KILL || !is_dead(process))) send(process->pid);
    count++;
  }
  return count;
}

static bool anybody_remains(void) {
  bool has_children = reap();
  forget_vanished();
  if (footing.nohang != WORKS && has_children) return true;
  return signal_remaining(NULL) > 0 && (footing.finders || has_children);
}

void end_all_processes(void) {
  microseconds start = now(), limit = adopts && footing.finders ? 2 * SECOND : 5 * patience();
  microseconds again = 2 * patience();
  world->over = true;
  reap();
  forget_vanished();
  signal_remaining(end_process);
  close_bells();
  while (anybody_remains() && now() - start < limit) {
    await_posts(20 + (now() - start) / 4);
    if (now() - start < again) continue;
    again *= 2;
    take_survey();
    signal_remaining(end_process);
    signal_remaining(continue_process); /* some systems let a stopped process ignore SIGKILL */
  }
  for (int status; reaper_pid && world->reaper_finished;) {
    pid_t pid = wait(&status);
    if (pid < 0 || pid == reaper_pid) break;
  }
  reaper_pid = 0;
}
