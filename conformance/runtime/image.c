/* The line `exec`: a test process runs this program afresh, and takes what it knew along in a file. */
#include "calls.h"

#if HAS_EXEC
#define HANDOVER "EXITSPEC_HANDOVER"

extern char **environ;
static char own_path[PATH_SIZE];
static int handover;
static bool arriving, is_whole;

/* The old image writes and the new one reads, by the same code. */
static void carry(void *bytes, size_t size) {
  is_whole &= arriving ? read_all(handover, bytes, size) : write(handover, bytes, size) == (ssize_t)size;
}
#define CARRY(variable) carry(&(variable), sizeof(variable))

/* Its text is parsed again, which gives every name the same number. */
static void carry_trace(void) {
  static char text[LINE_SIZE];
  int count = trace.count, traits = trace.traits;
  bool unsettled = trace.unsettled;
  CARRY(count), CARRY(traits), CARRY(unsettled);
  if (arriving) begin_trace();
  for (int i = 0; i < count && is_whole; i++) {
    size_t length = 0;
    for (int racer = 0; !arriving && racer < trace.lines[i].count; racer++)
      length += (size_t)sprintf(text + length, "%s%s", racer ? "||" : "", trace.lines[i].actions[racer].text);
    CARRY(length), carry(text, length);
    text[length] = '\0';
    if (arriving) add_line(text, false);
  }
  trace.traits = traits, trace.unsettled = unsettled;
}

static void carry_everything(int *caller) {
  is_whole = true;
  CARRY(*caller), CARRY(own_process), CARRY(own_path), CARRY(footing), CARRY(settings), CARRY(init_pid);
  CARRY(scratch), CARRY(channel), CARRY(world_file), CARRY(lifeline_file);
  carry_trace();
  bool has_pipes = lifeline_pipes;
  CARRY(has_pipes);
  size_t pipes_size = has_pipes ? trace.processes.count * sizeof *lifeline_pipes : 0;
  if (arriving) {
    resources = calloc(trace.resources.count + 1, sizeof *resources);
    lifeline_pipes = has_pipes ? malloc(pipes_size) : NULL;
    is_whole = is_whole && resources && has_pipes == !!lifeline_pipes && find_world();
  }
  if (!is_whole) return;
  carry(resources, trace.resources.count * sizeof *resources);
  if (has_pipes) carry(lifeline_pipes, pipes_size);
  if (footing.memory == NO_MEMORY) carry(world, world_size());
}

int replace_image(struct call *call) {
  int caller = (int)(call->self->thread - threads), count = 0;
  char setting[sizeof HANDOVER + 16];
  /* A line that was refused may have left names, on whose number the layout of the world depends. */
  if (trace.refusal != RAN) return give_reason(call, UNSUPPORTED, trace.reason);
  if ((handover = open_nameless_file()) < 0) return lacks(call, "a scratch file");
  carry_everything(&caller);
  while (environ[count]) count++;
  char **environment = calloc(count + 2, sizeof *environment);
  if (environment && is_whole && lseek(handover, 0, SEEK_SET) == 0) {
    snprintf(setting, sizeof setting, HANDOVER "=%d", handover);
    *environment = setting; /* before any that an earlier exec has left */
    memcpy(environment + 1, environ, count * sizeof *environ);
    execve(own_path, (char *[]){own_path, NULL}, environment);
  }
  lacks(call, "running this program again");
  free(environment);
  return close(handover), 0;
}

/* Every thread of the old image has ended, some inside a call. The new one is the first. */
static void take_over_threads(struct thread *caller) {
  struct thread *first = &threads[trace.processes.items[own_process].owner];
  post(&first->phase, STARTING);
  for (struct thread *thread = threads; thread < threads + trace.threads.count; thread++) {
    if (process_of(thread) != &processes[own_process] || thread->phase == UNBORN) continue;
    post(&thread->has_heartbeat, false), post(&thread->spins, false);
    if (thread != first) post(&thread->phase, ENDED);
    if (thread != caller && is_calling(thread))
      finish_call(thread, &(struct call){.result = "unfinished"}, thread->order.serial);
  }
  post(&first->answered, first->order.rung);
  finish_call(caller, &(struct call){.result = "ok"}, caller->order.serial);
}

bool resume_image(const char *name) {
  const char *number = getenv(HANDOVER);
  int caller = 0;
  if (!number) {
    /* On some systems the link names a device and an inode. */
    if (readlink("/proc/self/exe", own_path, sizeof own_path - 1) <= 0 || *own_path != '/')
      snprintf(own_path, sizeof own_path, "%s", name);
    return false;
  }
  handover = atoi(number);
  arriving = true;
  carry_everything(&caller);
  arriving = false;
  if (!is_whole) complain("exitspec: what the last image left cannot be read"), _exit(2);
  close(handover);
  for (int i = 0; i < trace.resources.count; i++) {
    resources[i].address = NULL;
    dispatch(&(struct call){.job = RENEW_RESOURCE, .resource = &resources[i]});
  }
  take_over_threads(&threads[caller]);
  return true;
}

#else
bool resume_image(const char *name) { return (void)name, false; }
#endif
