/* What a Linux-like /proc says of a process. The agent also works without. */
#include "settle.h"

#include <dirent.h>

#ifdef __linux__
#include <sys/syscall.h>
#endif

enum sight sight;

enum { STATUS_SIZE = 8192 };

static bool read_file(pid_t pid, long thread, const char *file, char *text, size_t size) {
  char path[96];
  snprintf(path, sizeof path, "/proc/%ld/task/%ld/%s", (long)pid, thread, file);
  int descriptor = open(path, O_RDONLY);
  if (descriptor < 0) return false;
  ssize_t length = read(descriptor, text, size - 1);
  close(descriptor);
  text[length > 0 ? length : 0] = '\0';
  return length > 0;
}

static const char *field(const char *status, const char *name) {
  const char *found = strstr(status, name);
  return found ? found + strlen(name) + strspn(found + strlen(name), " \t") : "";
}

enum sight find_sight(void) {
  char text[STATUS_SIZE] = "";
  pid_t pid = getpid();
  /* A /proc that was mounted for another PID namespace describes other processes. */
  if (settings.no_proc || readlink("/proc/self", text, 32) < 0 || atol(text) != pid) return BLIND;
  if (!read_file(pid, pid, "status", text, sizeof text) || !*field(text, "\nState:")) return BLIND;
  bool counts_switches = *field(text, "\nvoluntary_ctxt_switches:");
  return counts_switches && read_file(pid, pid, "syscall", text, sizeof text) ? EXACT : STATES;
}

struct census {
  int all, dead, stopped;
};

static void count_thread(pid_t pid, long thread, const char *status, struct census *census,
                         struct survey *survey) {
  char state = *field(status, "\nState:"), call[32];
  digest(survey, (uint64_t)thread);
  digest(survey, (uint64_t)state);
  digest(survey, strtoull(field(status, "\nvoluntary_ctxt_switches:"), NULL, 10));
  census->all++;
  if (state == 'Z') census->dead++;
  else if (state == 'T' || state == 't') census->stopped++;
  else if (state != 'S') survey->busy = true;
  if (sight != EXACT || survey->busy) return;
  /* A thread takes its new state before it has finished: a waiter before it looks for children, a stopping
     or dying thread before it tells its parent. Only this file shows that it has left the processor. */
  if (read_file(pid, thread, "syscall", call, sizeof call))
    survey->busy = !strncmp(call, "running", strlen("running"));
  else if (state != 'Z') survey->silent = true;
}

static bool read_thread(pid_t pid, long thread, struct census *census, struct survey *survey) {
  char status[STATUS_SIZE];
  if (!read_file(pid, thread, "status", status, sizeof status)) return false;
  count_thread(pid, thread, status, census, survey);
  return true;
}

static void count_listed_threads(pid_t pid, struct census *census, struct survey *survey) {
  char path[48];
  snprintf(path, sizeof path, "/proc/%ld/task", (long)pid);
  DIR *folder = opendir(path);
  if (!folder) return;
  for (struct dirent *entry; (entry = readdir(folder));)
    if (*entry->d_name != '.' && !read_thread(pid, atol(entry->d_name), census, survey)) survey->busy = true;
  closedir(folder);
}

/* Some systems list no threads once the first has ended, but still describe each one. */
static void count_known_threads(const struct process *process, struct census *census, struct survey *survey) {
  for (const struct thread *thread = threads; thread < threads + trace.threads.count; thread++)
    if (process_of(thread) == process && thread->id) read_thread(process->pid, thread->id, census, survey);
}

enum condition read_condition(const struct process *process, struct survey *survey) {
  struct census census = {0};
  char status[STATUS_SIZE];
  pid_t pid = process->pid;
  /* Listing the threads would double the cost of the usual case. */
  if (sight == EXACT && read_file(pid, pid, "status", status, sizeof status) &&
      atoi(field(status, "\nThreads:")) == 1)
    count_thread(pid, pid, status, &census, survey);
  else count_listed_threads(pid, &census, survey);
  if (census.all == 0) {
    if (!process_exists(pid)) return GONE;
    count_known_threads(process, &census, survey);
    survey->busy |= sight == EXACT;
  }
  /* The first thread alone shows Z once it has left, though the process lives on. */
  if (census.dead == census.all) return ZOMBIE;
  return census.dead + census.stopped == census.all ? STOPPED : RUNNING;
}

long own_thread_id(void) {
#ifdef SYS_gettid
  return syscall(SYS_gettid);
#else
  return 0;
#endif
}
