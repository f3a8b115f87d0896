/* Finding, ending and reaping processes. */
#include "system.h"

#if HAS_IDS
pid_t own_id(void) { return getpid(); }
pid_t parent_id(void) { return getppid(); }
pid_t group_of(pid_t pid) { return getpgid(pid); }
bool start_session(void) { return setsid() >= 0; }
#else
pid_t own_id(void) { return lacking(); }
pid_t parent_id(void) { return lacking(); }
pid_t group_of(pid_t pid) { return (void)pid, lacking(); }
bool start_session(void) { return lacking() == 0; }
#endif

#if HAS_SIGNALS
static bool is_reached(pid_t id) { return kill(id, 0) == 0 || errno != ESRCH; }
void end_process(pid_t pid) { kill(pid, SIGKILL); }
void continue_process(pid_t pid) { kill(pid, SIGCONT); }
#else
static bool is_reached(pid_t id) { return (void)id, true; }
void end_process(pid_t pid) { (void)pid; }
void continue_process(pid_t pid) { (void)pid; }
#endif

bool finds_process(enum finder finder, pid_t pid) {
  char path[48], text[16];
  if (finder == BY_KILL) return is_reached(pid);
  if (finder == BY_GETPGID) return group_of(pid) >= 0 || errno != ESRCH;
  snprintf(path, sizeof path, "/proc/%ld/stat", (long)pid);
  return read_file(path, text, sizeof text);
}

bool finds_group(pid_t group) { return group > 1 && is_reached(-group); }

bool has_ended(int status) {
#if HAS_WAITPID && defined WIFCONTINUED
  if (WIFCONTINUED(status)) return false;
#endif
#if HAS_WAITPID
  if (WIFSTOPPED(status)) return false;
#endif
  return (void)status, true;
}

pid_t reap_without_waiting(pid_t pid) {
#if HAS_WAITPID
  /* Some systems report a stop that nobody asked for, and some do so for ever. */
  for (int tries = 0; tries < 16; tries++) {
    int status = 0;
    pid_t found = waitpid(pid, &status, WNOHANG);
    if (found <= 0 || has_ended(status)) return found;
  }
  return 0;
#else
  return (void)pid, lacking();
#endif
}

bool become_subreaper(void) {
#if HAS_LINUX && defined PR_SET_CHILD_SUBREAPER
  return prctl(PR_SET_CHILD_SUBREAPER, 1UL, 0UL, 0UL, 0UL) == 0;
#else
  return lacking() == 0;
#endif
}

void name_system(char *text, size_t size) {
#if HAS_UNAME && defined __GLIBC__
  const char *library = "glibc ", *version = gnu_get_libc_version();
#elif defined __linux__ && defined __DEFINED_pid_t
  const char *library = "musl", *version = ""; /* it names itself nowhere, but only it has that macro */
#else
  const char *library = "its own libc", *version = "";
#endif
  snprintf(text, size, "an unnamed system, %s%s", library, version);
#if HAS_UNAME
  struct utsname system;
  if (uname(&system) >= 0)
    snprintf(text, size, "%.64s %.64s %.64s, %s%s", system.sysname, system.release, system.machine, library,
             version);
#endif
}
