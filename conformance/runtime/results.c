/* Writing the result of a call. */
#include "calls.h"

int give(struct call *call, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(call->result, RESULT_SIZE, format, arguments);
  va_end(arguments);
  return 0;
}

int give_name(struct call *call, pid_t pid) { return pid < 0 ? -1 : give(call, "@%ld", (long)pid); }

void format_report(char *result, const char *name, enum change change, int value) {
  const char *how = change == KILLED ? "killed" : "stopped", *signal = word_for(signal_words, value);
  if (!signal) signal = word_for(other_signal_words, value);
  if (change == NO_SUCH_CHANGE) name = "unknown"; /* no such report is ever allowed */
  if (change == EXITED || change == NO_SUCH_CHANGE)
    snprintf(result, RESULT_SIZE, "%s exited %d", name, value);
  else if (change == CONTINUED) snprintf(result, RESULT_SIZE, "%s continued", name);
  else if (signal) snprintf(result, RESULT_SIZE, "%s %s %s", name, how, signal);
  else snprintf(result, RESULT_SIZE, "%s %s SIG%u", name, how, (unsigned)value);
}

int give_report(struct call *call, pid_t pid, enum change change, int value) {
  char name[24];
  if (pid == 0) return give(call, "none");
  snprintf(name, sizeof name, "@%ld", (long)pid);
  format_report(call->result, name, change, value);
  return 0;
}

/* From an si_code. */
enum change change_for(int code) {
#if HAS_SIGINFO
  if (code == CLD_EXITED) return EXITED;
  if (code == CLD_KILLED || code == CLD_DUMPED) return KILLED;
  if (code == CLD_STOPPED) return SUSPENDED;
  if (code == CLD_CONTINUED) return CONTINUED;
#endif
  return (void)code, NO_SUCH_CHANGE;
}

int give_reason(struct call *call, enum verdict verdict, const char *reason) {
  call->verdict = verdict;
  return give(call, "%s", reason);
}

int lacks(struct call *call, const char *what) {
  call->verdict = UNSUPPORTED;
  return give(call, "%s: %s", what, errno ? strerror(errno) : "it fails, and sets no errno");
}

int fail(int error) {
  errno = error;
  return -1;
}

/* The next use gives EBADF, even if the number is in use again by then. */
int release(int *descriptor) {
  int closing = *descriptor;
  *descriptor = -1;
  return close(closing);
}
