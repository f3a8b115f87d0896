/* The exitspec agent: runs traces with real processes. `exitspec agent` writes it as one file. */
#include "agent.h"

#include "../runtime.c"

#ifdef BUILT_IN_LINES
static const char *const built_in[] = {BUILT_IN_LINES NULL};
static enum { SERVE, BATCH, SHOW_FOOTING } mode = BATCH;
#else
static const char *const *const built_in = NULL;
static enum { SERVE, BATCH, SHOW_FOOTING } mode = SERVE;
#endif

static char **batch_files;
static const char *last_done;

static int usage(void) {
  complain(
      "usage: exitspec-agent [OPTION...] [--serve]          speak the line protocol\n"
      "       exitspec-agent [OPTION...] --batch [FILE...]  print traces with their results\n"
      "       exitspec-agent [OPTION...] --footing          say what works on this system\n" RUNTIME_OPTIONS
      " (10000 in a batch)\n"
      "  --after NAME    in a batch, start after this trace\n"
      "With traces built in, the default is --batch, and they are its input.");
  return 2;
}

static int show_footing(void) {
  say("%s", describe_system());
  for (int i = 0; describe_facility(i); i++) say("  %s", describe_facility(i));
  return 0;
}

static int run_agent(void) {
  int status = mode == SERVE   ? speak_protocol()
               : mode == BATCH ? run_batch(batch_files, built_in, last_done)
                               : show_footing();
  return interrupted ? 128 + interrupted : status;
}

static bool take_options(char **words) {
  for (int taken; *words && starts_with(*words, "--"); words += taken) {
    taken = 1;
    if (!strcmp(*words, "--batch")) mode = BATCH;
    else if (!strcmp(*words, "--serve")) mode = SERVE;
    else if (!strcmp(*words, "--footing")) mode = SHOW_FOOTING;
    else if (!strcmp(*words, "--after") && (last_done = words[1])) taken = 2;
    else if (!(taken = take_option(words))) return false;
  }
  batch_files = words;
  return mode == BATCH || (!*words && !last_done);
}

int main(int count, char **words) {
  static char *no_words[] = {NULL};
  if (!take_options(count > 0 ? words + 1 : no_words)) return usage();
  if (mode == BATCH && !settings.timeout) settings.timeout = 10 * SECOND;
  START(run_agent, count > 0 ? *words : "");
}
