/* What a Linux-like /proc says of a process. The agent also works without. */
#include "settle.h"

#include <dirent.h>

enum sight sight;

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
  char text[8192] = "";
  pid_t pid = getpid();
  /* A /proc that was mounted for another PID namespace describes other processes. */
  if (settings.no_proc || readlink("/proc/self", text, 32) < 0 || atol(text) != pid) return BLIND;
  if (!read_file(pid, pid, "status", text, sizeof text) || !*field(text, "\nState:")) return BLIND;
  bool counts_switches = *field(text, "\nvoluntary_ctxt_switches:");
  return counts_switches && read_file(pid, pid, "syscall", text, sizeof text) ? EXACT : STATES;
}

/* Returns the letter of the thread's state. */
static char read_thread(pid_t pid, long thread, struct survey *survey) {
  char text[8192];
  if (!read_file(pid, thread, "status", text, sizeof text)) return 'X';
  char state = *field(text, "\nState:");
  digest(survey, (uint64_t)thread);
  digest(survey, (uint64_t)state);
  digest(survey, strtoull(field(text, "\nvoluntary_ctxt_switches:"), NULL, 10));
  if (sight != EXACT || state == 'R') return state;
  /* A thread takes its new state before it has finished: a waiter before it looks for children, a stopping
     or dying thread before it tells its parent. Only this file shows that it has left the processor. */
  if (read_file(pid, thread, "syscall", text, 32)) survey->busy |= !strncmp(text, "running", strlen("running"));
  else if (state != 'Z') survey->silent = true;
  return state;
}

enum condition read_condition(pid_t pid, struct survey *survey) {
  char path[48];
  snprintf(path, sizeof path, "/proc/%ld/task", (long)pid);
  DIR *folder = opendir(path);
  int all = 0, dead = 0, stopped = 0;
  for (struct dirent *entry; folder && (entry = readdir(folder));) {
    if (*entry->d_name == '.') continue;
    char state = read_thread(pid, atol(entry->d_name), survey);
    all++;
    if (state == 'Z') dead++;
    else if (state == 'T' || state == 't') stopped++;
    else if (state != 'S') survey->busy = true;
  }
  if (folder) closedir(folder);
  if (all == 0) { /* some systems list no threads for a zombie */
    if (!process_exists(pid)) return GONE;
    survey->busy |= sight == EXACT;
    return ZOMBIE;
  }
  /* The first thread alone shows Z once it has left, though the process lives on. */
  return dead == all ? ZOMBIE : dead + stopped == all ? STOPPED : RUNNING;
}
