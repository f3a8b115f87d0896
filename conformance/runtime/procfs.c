/* What a Linux-like /proc says of a process. */
#include "footing.h"

enum { STATUS_SIZE = 4096 };

static bool read_task(pid_t pid, long thread, const char *file, char *text, size_t size) {
  char path[96];
  snprintf(path, sizeof path, "/proc/%ld/task/%ld/%s", (long)pid, thread, file);
  return read_file(path, text, size);
}

static const char *field(const char *status, const char *name) {
  const char *found = strstr(status, name);
  return found ? found + strlen(name) + strspn(found + strlen(name), " \t") : "";
}

/* What follows the program's name: the state, and then the parent. */
static const char *read_stat(pid_t pid, char text[STATUS_SIZE]) {
  char path[48];
  snprintf(path, sizeof path, "/proc/%ld/stat", (long)pid);
  const char *end = read_file(path, text, STATUS_SIZE) ? strrchr(text, ')') : NULL;
  return end && end[1] && end[2] ? end + 2 : NULL;
}

static void count_state(char state, struct census *census) {
  digest(&census->digest, (uint64_t)(state == 't' ? 'S' : state));
  census->all++;
  if (state == 'Z') census->dead++;
  else if (state == 'T') census->stopped++;
  else if (state == 't') census->traced++; /* held by a tracer, for a moment or for a stop */
  else if (state == 'R' && census->spinners > 0) census->spinners--;
  else if (state != 'S' && footing.proc != STOP_PROC) census->busy = true;
}

static void count_status(long thread, const char *status, struct census *census) {
  char state = *field(status, "\nState:"), call[32] = "";
  digest(&census->digest, (uint64_t)thread);
  count_state(state, census);
  if (footing.proc != EXACT_PROC || census->busy || state == 'R') return;
  digest(&census->digest, (uint64_t)strtoll(field(status, "\nvoluntary_ctxt_switches:"), NULL, 10));
  /* A thread takes its new state before it has finished: a waiter before it looks for children, a stopping
     or dying thread before it tells its parent. Only this file shows that it has left the processor. */
  if (read_task(census->pid, thread, "syscall", call, sizeof call))
    census->busy = !strncmp(call, "running", strlen("running"));
  else if (state != 'Z') census->silent = true;
}

void count_thread(long thread, void *census) {
  char status[STATUS_SIZE];
  if (read_task(((struct census *)census)->pid, thread, "status", status, sizeof status))
    count_status(thread, status, census);
}

static void count_listed_thread(long thread, void *context) {
  struct census *census = context;
  int before = census->all;
  count_thread(thread, census);
  if (census->all == before) census->busy = true;
}

struct census take_census(pid_t pid, bool has_threads, int spinners) {
  struct census census = {.pid = pid, .spinners = spinners};
  char text[STATUS_SIZE];
  /* Listing the threads would double the cost of the usual case. */
  if (footing.proc == EXACT_PROC && read_task(pid, pid, "status", text, sizeof text) &&
      strtol(field(text, "\nThreads:"), NULL, 10) == 1) {
    count_status(pid, text, &census);
  } else if (footing.proc == EXACT_PROC || (footing.proc == TASK_PROC && has_threads)) {
    snprintf(text, sizeof text, "/proc/%ld/task", (long)pid);
    list_numbers(text, count_listed_thread, &census);
  } else {
    const char *state = read_stat(pid, text);
    if (state) count_state(*state, &census);
  }
  return census;
}

/* Whether /proc has what footing.proc needs. One that was mounted for another PID namespace has not. */
bool proc_describes(pid_t child) {
  char text[STATUS_SIZE];
  long self = read_number_link("/proc/self");
  const char *state = read_stat(child, text);
  if ((self >= 0 && self != own_id()) || !state || strtol(state + 1, NULL, 10) != own_id()) return false;
  if (footing.proc >= STAT_PROC) return true;
  if (!read_task(child, child, "status", text, sizeof text) || !*field(text, "\nState:")) return false;
  /* A tracer has work in hand that no thread's state shows. */
  return footing.proc == TASK_PROC ||
         (*field(text, "\nvoluntary_ctxt_switches:") && !strtol(field(text, "\nTracerPid:"), NULL, 10) &&
          read_task(child, child, "syscall", text, sizeof text));
}
