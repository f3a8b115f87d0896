/* The line protocol on standard input and output; see docs/agent.md. */
#include "run.h"

#include <sys/utsname.h>

#ifdef __GLIBC__
#include <gnu/libc-version.h>
#endif

enum { PROTOCOL_VERSION = 1 };

const char *describe_system(void) {
  static char text[1024];
  struct utsname system = {0};
  uname(&system);
#ifdef __GLIBC__
  const char *library = "glibc ", *version = gnu_get_libc_version();
#elif defined __linux__ && defined __DEFINED_pid_t /* musl names itself nowhere, but only it has this macro  \
                                                    */
  const char *library = "musl", *version = "";
#else
  const char *library = "its own libc", *version = "";
#endif
  snprintf(text, sizeof text, "%s %s %s, %s%s%s", system.sysname, system.release, system.machine, library,
           version, sight == BLIND ? ", without /proc" : "");
  return text;
}

static void reply(int line, const struct outcome *outcome) {
  if (outcome->verdict != RAN) {
    say("%s %s", verdict_word(outcome->verdict), outcome->reason);
    return;
  }
  char text[MAX_RACERS * (RESULT_SIZE + sizeof " || ")] = "";
  for (int i = 0; i < trace.lines[line].count; i++) {
    if (i > 0) strcat(text, " || ");
    strcat(text, *outcome->results[i] ? outcome->results[i] : "-");
  }
  if (*text) say("-> %s", text);
}

int speak_protocol(void) {
  static struct input input = {.descriptor = STDIN_FILENO};
  say("exitspec-protocol %d %s", PROTOCOL_VERSION, describe_system());
  for (char *line; (line = read_line(&input));) {
    if (!*line) continue;
    begin_trace();
    if (strncmp(line, "begin ", strlen("begin ")) || !set_mode(line + strlen("begin "))) {
      say("error expected 'begin settled', 'begin unsettled' or 'begin stepwise'");
      continue;
    }
    while ((line = read_line(&input)) && strcmp(line, "end")) add_line(line, input.damaged);
    if (!line) break;
    run_trace(reply);
    say("end");
  }
  return 0;
}
