/* The exitspec agent: runs traces with real processes. To build it by hand:

       cc -O2 -pthread -o exitspec-agent *.c -lrt                                                      */
#include "run.h"

static int usage(void) {
  complain("usage: exitspec-agent [OPTION...]                    speak the line protocol\n"
           "       exitspec-agent [OPTION...] --batch [FILE...]  print traces with their results\n"
           "  --no-proc       do not look at /proc\n"
           "  --no-subreaper  leave orphans to the system's own init\n"
           "  --patience MS   the least time to give a thread that cannot be asked (20)\n"
           "  --timeout MS    give up on a line that does not settle (10000 in a batch, otherwise never)");
  return 2;
}

static bool parse_time(const char *word, microseconds *time) {
  char *end;
  long milliseconds = word ? strtol(word, &end, 10) : 0;
  if (milliseconds <= 0 || milliseconds > 3600000 || *end) return false;
  *time = (microseconds)milliseconds * MILLISECOND;
  return true;
}

static int run_agent(int count, char **words) {
  bool batch = false;
  int next = 1;
  while (next < count && !strncmp(words[next], "--", 2)) {
    const char *option = words[next++];
    microseconds *time = !strcmp(option, "--patience")  ? &settings.patience
                         : !strcmp(option, "--timeout") ? &settings.timeout
                                                        : NULL;
    if (!strcmp(option, "--batch")) batch = true;
    else if (!strcmp(option, "--no-proc")) settings.no_proc = true;
    else if (!strcmp(option, "--no-subreaper")) settings.no_subreaper = true;
    else if (!time || !parse_time(words[next++], time)) return usage();
  }
  if (next < count && !batch) return usage();
  if (batch && !settings.timeout) settings.timeout = 10 * SECOND;

  catch_interruptions();
  become_init();
  int status = batch ? run_batch(words + next, count - next) : speak_protocol();
  discard_trace();
  remove_scratch_folder();
  return interrupted ? 128 + interrupted : status;
}

int main(int count, char **words) {
  /* Process A jumps back here, so that the line `P return N` is a true return from main(). */
  if (setjmp(return_to_main)) return live_as_first_process();
  return run_agent(count, words);
}
