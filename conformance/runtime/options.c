/* The options that the agent and the tests share. */
#include "run.h"

static bool parse_time(const char *word, microseconds *time) {
  char *end;
  long milliseconds = strtol(word, &end, 10);
  if (milliseconds <= 0 || milliseconds > 24 * 3600000L || *end) return false;
  *time = (microseconds)milliseconds * MILLISECOND;
  return true;
}

int take_option(char **words) {
  if (!strcmp(*words, "--no-proc")) return force_ways("proc=none");
  if (!strcmp(*words, "--no-subreaper")) return force_ways("subreaper=no");
  if (!words[1]) return 0;
  if (!strcmp(*words, "--use")) return 2 * force_ways(words[1]);
  if (!strcmp(*words, "--patience")) return 2 * parse_time(words[1], &settings.patience);
  if (!strcmp(*words, "--timeout")) return 2 * parse_time(words[1], &settings.timeout);
  return 0;
}
