/* Each process holds something that its death releases: a lock on one byte of a file, or a pipe's writing
 * end. */
#include "world.h"

static int lifeline_file = -1;
static int (*lifeline_pipes)[2];

bool create_lifelines(void) {
  if (footing.lifeline == LOCK_LIFELINE) return (lifeline_file = open_nameless_file()) >= 0;
  if (footing.lifeline == NO_LIFELINE) return true;
  if (!(lifeline_pipes = malloc(trace.processes.count * sizeof *lifeline_pipes))) return false;
  memset(lifeline_pipes, -1, trace.processes.count * sizeof *lifeline_pipes);
  for (int i = 0; i < trace.processes.count; i++)
    if (pipe(lifeline_pipes[i]) != 0 || !make_nonblocking(lifeline_pipes[i][0])) return false;
  return true;
}

static bool descends_from(int process, int ancestor) {
  while (process > ancestor) process = trace.processes.items[process].parent;
  return process == ancestor;
}

/* A process keeps its own pipe, and those of the descendants that it has yet to fork. */
void hold_lifeline(int process) {
  for (int i = 0; lifeline_pipes && i < trace.processes.count; i++)
    if (!descends_from(i, process)) close_end(&lifeline_pipes[i][1]);
  if (lifeline_pipes || (lifeline_file >= 0 && lock_byte(lifeline_file, process)))
    post(&processes[process].holds_lifeline, true);
}

void hand_over_lifelines(int child) {
  for (int i = child; lifeline_pipes && i < trace.processes.count; i++)
    if (descends_from(i, child)) close_end(&lifeline_pipes[i][1]);
}

bool lost_lifeline(const struct process *process) {
  int index = (int)(process - processes);
  char byte;
  if (!process->holds_lifeline) return false;
  return lifeline_pipes ? read(lifeline_pipes[index][0], &byte, 1) == 0
                        : is_byte_locked(lifeline_file, index) == 0;
}

void remove_lifelines(void) {
  for (int i = 0; lifeline_pipes && i < trace.processes.count; i++) {
    close_end(&lifeline_pipes[i][0]);
    close_end(&lifeline_pipes[i][1]);
  }
  free(lifeline_pipes);
  lifeline_pipes = NULL;
  close_end(&lifeline_file);
}
