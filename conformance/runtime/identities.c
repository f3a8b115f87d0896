/* From the trace's names to the system's IDs, and back. Only init knows them all. */
#include "world.h"

/* Stands in for an ID that may have passed to somebody else. No system hands out one so high. */
static const pid_t NOBODY = sizeof(pid_t) < sizeof(int) ? (pid_t)(SHRT_MAX - 1) : (pid_t)(INT_MAX - 1);

pid_t init_pid, reaper_pid, adopter_pid;

/* The newest comes first, for systems that reuse an ID at once. */
int process_with(pid_t pid) {
  if (pid <= 0) return UNKNOWN;
  for (int i = trace.processes.count - 1; i >= 0; i--)
    if (processes[i].pid == pid) return i;
  return pid == init_pid || pid == reaper_pid || pid == adopter_pid ? INIT : UNKNOWN;
}

const char *name_of(int process) {
  return process == INIT ? "init" : process == UNKNOWN ? "unknown" : trace.processes.items[process].text;
}

/* False if no finder works. */
bool process_exists(pid_t pid) {
  for (int finder = 0; finder < NO_FINDER; finder++)
    if (footing.finders & 1u << finder && finds_process(finder, pid)) return true;
  return false;
}

static bool may_be_member(const struct process *process, pid_t group) {
  if (!process->pid || process->condition == GONE) return false;
  pid_t own = group_of(process->pid);
  return own == group || (own < 0 && !(footing.finders & (1u << BY_KILL | 1u << BY_GETPGID)));
}

/* Asks the members too, since a system may have lost one, or hide zombies. */
bool group_exists(pid_t group) {
  if (world->session_error || group <= 1) return false;
  if (footing.finders & 1u << BY_KILL && finds_group(group)) return true;
  for (int i = 0; i < trace.processes.count; i++)
    if (may_be_member(&processes[i], group)) return true;
  return false;
}

/* A signal never goes to an ID that has been given up. Any other call may use it while nobody has it. */
pid_t id_for(const struct action *action, int position) {
  if (!action->ids[position]) return 0;
  const struct process *process = &processes[action->arguments[position]];
  bool is_group = action->ids[position] == 'g';
  pid_t pid = process->pid;
  if (pid <= 1) return NOBODY;
  if (is_group ? !process->group_gone : process->condition != GONE) return pid;
  bool is_free = footing.finders && !process_exists(pid) && !(is_group && group_exists(pid));
  return is_free && !strchr(action->signature.parameters, 'k') ? pid : NOBODY;
}

static const char *name_of_group(pid_t group) {
  int leader = process_with(group);
  bool exists = !(leader >= 0 && processes[leader].group_gone) && group_exists(group);
  return exists ? name_of(leader) : "none";
}

/* A result may begin with @ and a process's ID, or with % and the ID of a group that may have ended. */
static void name_result(struct thread *thread) {
  int words[COUNT(thread->text)];
  for (int i = 0; i < COUNT(words); i++) words[i] = thread->text[i];
  char *text = (char *)words, *rest = text;
  const char *name = "";
  if (*text == '@') name = name_of(process_with((pid_t)strtol(text + 1, &rest, 10)));
  if (*text == '%') name = name_of_group((pid_t)strtol(text + 1, &rest, 10));
  snprintf(thread->result, RESULT_SIZE, "%s%.*s", name, RESULT_SIZE - MAX_NAME - 1, rest);
  int child = process_with(thread->collected);
  if (child >= 0) processes[child].collected = true;
}

/* As soon as can be, before an ID is used again. */
void name_results(void) {
  for (struct thread *thread = threads; thread < threads + trace.threads.count; thread++) {
    int finished = thread->finished;
    if (thread->noted != finished) name_result(thread);
    thread->noted = finished;
  }
  for (struct process *process = processes; process < processes + trace.processes.count; process++) {
    if (process->has_report != 1) continue;
    process->has_report = 2;
    process->reported_child = process_with(process->reported_pid);
  }
}
