/* From the trace's names to the system's IDs, and back. */
#include "world.h"

/* Stands in for an ID that may have passed to somebody else. No system hands out one so high. */
static const pid_t NOBODY = INT_MAX - 1;

/* The newest comes first, for systems that reuse an ID at once. */
int process_with(pid_t pid) {
  if (pid <= 0) return UNKNOWN;
  for (int i = trace.processes.count - 1; i >= 0; i--)
    if (processes[i].pid == pid) return i;
  return pid == init_pid || pid == adopter_pid ? INIT : UNKNOWN;
}

const char *name_of(int process) {
  return process == INIT ? "init" : process == UNKNOWN ? "unknown" : trace.processes.items[process].text;
}

/* Asks twice, since some systems hide a zombie from one of these calls. */
bool process_exists(pid_t pid) { return kill(pid, 0) == 0 || errno != ESRCH || getpgid(pid) >= 0; }

bool group_exists(pid_t group) { return group > 1 && (kill(-group, 0) == 0 || errno != ESRCH); }

pid_t process_id(int process, bool for_signal) {
  pid_t pid = processes[process].pid;
  if (pid <= 1) return NOBODY;
  if (processes[process].condition != GONE) return pid;
  return for_signal || process_exists(pid) ? NOBODY : pid;
}

pid_t group_id(int process, bool for_signal) {
  pid_t pid = processes[process].pid;
  if (pid <= 1) return NOBODY;
  if (!processes[process].group_gone) return pid;
  return for_signal || process_exists(pid) || group_exists(pid) ? NOBODY : pid;
}

void format_report(char *result, int process, int code, int status) {
  const char *name = name_of(process), *signal = word_for(signal_words, status);
  if (!signal) signal = word_for(other_signal_words, status);
  const char *how = code == CLD_KILLED || code == CLD_DUMPED ? "killed"
                    : code == CLD_STOPPED                    ? "stopped"
                                                             : NULL;
  if (code == CLD_EXITED) snprintf(result, RESULT_SIZE, "%s exited %d", name, status);
  else if (code == CLD_CONTINUED) snprintf(result, RESULT_SIZE, "%s continued", name);
  else if (how && signal) snprintf(result, RESULT_SIZE, "%s %s %s", name, how, signal);
  else if (how) snprintf(result, RESULT_SIZE, "%s %s SIG%u", name, how, (unsigned)status);
  else snprintf(result, RESULT_SIZE, "unknown exited %d", status); /* no such report is ever allowed */
}
