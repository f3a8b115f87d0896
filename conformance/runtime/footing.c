/* Picks the best way that works for each facility, unless the user has forced one, and says which. */
#include "footing.h"

enum { UNCHOSEN = -1, PROBE_LIMIT = 3 * SECOND };

struct footing footing;

/* A probe may use the facilities before it. The last way of each needs no probe. */
static struct facility {
  const char *name;
  int *way;
  probe *try;
  const char *ways[6], *purpose;
  int forced; /* one more than the way, or 0 */
} facilities[] = {
    {"nap", &footing.nap, NULL, {"nanosleep", "usleep", "poll", "select", "sleep"}, "how to sleep", 0},
    {"clock", &footing.clock, NULL, {"monotonic", "timeofday", "naps"}, "how to tell the time", 0},
    {"nohang", &footing.nohang, probe_nohang, {"yes", "no"}, "whether init can reap without blocking", 0},
    {"status", &footing.status, probe_status, {"yes", "no"}, "whether wait gives a status", 0},
    {"subreaper", &footing.subreaper, probe_subreaper, {"yes", "no"}, "whether a process can adopt", 0},
    {"proc", &footing.proc, probe_proc, {"exact", "tasks", "stat", "stops", "none"}, "what /proc tells", 0},
    {"memory", &footing.memory, probe_memory, {"anonymous", "file", "none"}, "what memory is shared", 0},
    {"wake", &footing.wake, probe_wake, {"semaphore", "pipe"}, "how another process is woken", 0},
    {"poll", &footing.poll, probe_poll, {"yes", "no"}, "whether a pipe can be polled", 0},
    {"lifeline",
     &footing.lifeline,
     probe_lifeline,
     {"lock", "pipe", "none"},
     "whose release shows a death",
     0},
    {"zombies",
     &footing.zombies,
     probe_zombies,
     {"kill", "getpgid", "proc", "none"},
     "what sees a zombie",
     0},
    {"threads", &footing.threads, probe_threads, {"yes", "no"}, "whether a second thread runs", 0},
    {"siginfo", &footing.siginfo, probe_siginfo, {"yes", "no"}, "whether a handler gets a siginfo_t", 0},
};

static bool force_way(const char *choice, size_t length) {
  char text[48];
  for (struct facility *each = facilities; each < facilities + COUNT(facilities); each++) {
    for (int way = 0; each->ways[way]; way++) {
      snprintf(text, sizeof text, "%s=%s", each->name, each->ways[way]);
      if (strlen(text) == length && !strncmp(text, choice, length)) return (each->forced = way + 1);
    }
  }
  return false;
}

bool force_ways(const char *choices) {
  for (size_t length;; choices += length + 1) {
    length = strcspn(choices, ",");
    if (!force_way(choices, length)) return false;
    if (!choices[length]) return true;
  }
}

static int best_way(const struct facility *facility) {
  /* A semaphore that wakes nobody shows only by running out of time. */
  microseconds limit = facility->try == probe_wake ? SECOND : PROBE_LIMIT;
  int way = 0;
  while (facility->ways[way + 1] && !try_in_child(facility->try, way, limit)) way++;
  return way;
}

/* The other finders that work give a second opinion. /proc is dear, and is asked only if it must be. */
static void choose_finders(bool forced) {
  footing.finders = footing.zombies == NO_FINDER ? 0 : 1u << footing.zombies;
  if (!forced && footing.zombies == BY_KILL && try_in_child(probe_zombies, BY_GETPGID, PROBE_LIMIT))
    footing.finders |= 1u << BY_GETPGID;
}

void find_footing(void) {
  for (int i = 0; i < COUNT(facilities); i++) *facilities[i].way = facilities[i].forced + UNCHOSEN;
  choose_clock();
  time_a_call();
  scratch_folder(); /* or each probe would make its own */
  bool without_proc = footing.proc == NO_PROC, finder_forced = footing.zombies != UNCHOSEN;
  for (struct facility *each = facilities; each < facilities + COUNT(facilities); each++)
    if (*each->way == UNCHOSEN) *each->way = best_way(each);
  if (footing.memory == NO_MEMORY) footing.wake = BY_PIPE;
  if (without_proc && !finder_forced && footing.zombies == BY_PROC) footing.zombies = NO_FINDER;
  choose_finders(finder_forced);
  remove_scratch_folder();
}

/* The system's name, and each way that is not the best. */
const char *describe_system(void) {
  static char text[512];
  name_system(text, sizeof text / 2);
  for (const struct facility *each = facilities; each < facilities + COUNT(facilities); each++) {
    size_t used = strlen(text);
    if (each->way == &footing.proc && footing.proc == NO_PROC)
      snprintf(text + used, sizeof text - used, ", without /proc");
    else if (*each->way)
      snprintf(text + used, sizeof text - used, ", %s=%s", each->name, each->ways[*each->way]);
  }
  return text;
}

const char *describe_facility(int index) {
  static char text[160];
  if (index >= COUNT(facilities)) return NULL;
  const struct facility *facility = &facilities[index];
  char choice[32];
  snprintf(choice, sizeof choice, "%s=%s", facility->name, facility->ways[*facility->way]);
  snprintf(text, sizeof text, "%-17s %s:", choice, facility->purpose);
  for (int way = 0; facility->ways[way]; way++)
    snprintf(text + strlen(text), sizeof text - strlen(text), " %s", facility->ways[way]);
  return text;
}
