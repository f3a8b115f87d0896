/* Finds the paragraph that defines a line or a kind of resource. */
#include "calls.h"

#include "calls/processes.c"
#include "calls/groups.c"
#include "calls/signals.c"
#include "calls/terminals.c"
#include "calls/files.c"
#include "calls/memory.c"
#include "calls/ipc.c"
#include "calls/library.c"
#include "calls/times.c"
#include "calls/observations.c"

static int (*const families[])(struct call *call) = {
    calls_of_processes, calls_of_groups, calls_of_signals, calls_of_terminals, calls_of_files,
    calls_of_memory,    calls_of_ipc,    calls_of_library, calls_of_times,     calls_of_observations,
};

bool is_wanted(struct call *call, const struct signature *signature) {
  if (call->job > PERFORM) return false;
  bool same = call->job == LOOK_UP_IN_ANY_CASE ? is_like(call->name, signature->name)
                                               : !strcmp(call->name, signature->name);
  if (same && call->job != PERFORM && !call->found->name) *call->found = *signature;
  return same && call->job == PERFORM;
}

bool is_for(const struct call *call, int job, int kind) {
  return (int)call->job == job && trace.resources.items[call->resource->index].kind == kind;
}

int dispatch(struct call *call) {
  int outcome = NOT_HERE;
  for (int i = 0; i < COUNT(families) && outcome == NOT_HERE; i++) outcome = families[i](call);
  return outcome == NOT_HERE ? 0 : outcome;
}

/* Case matters only where it tells two calls apart. */
bool find_signature(const char *name, struct signature *signature) {
  signature->name = NULL;
  dispatch(&(struct call){.job = LOOK_UP, .name = name, .found = signature});
  if (!signature->name)
    dispatch(&(struct call){.job = LOOK_UP_IN_ANY_CASE, .name = name, .found = signature});
  return signature->name;
}
