/* Running the trace. */
#ifndef RUN_H
#define RUN_H
#include "calls.h"

struct outcome {
  enum verdict verdict;
  char reason[2 * RESULT_SIZE];
  char results[MAX_RACERS][RESULT_SIZE]; /* empty where an action has none */
};

/* run.c. `report` is told of each line in turn, for as long as it gives true, and up to the first that did
   not run; that may be number trace.count, the line that the parser refused. Nothing of the trace is left
   afterwards. */
enum verdict run_trace(bool (*report)(int line, const struct outcome *outcome));
bool conclude(struct outcome *outcome, enum verdict verdict, const char *format, ...) LIKE_PRINTF(3);
bool settle_line(enum caution caution, struct outcome *outcome);
extern bool is_settled;

/* orders.c */
void run_calls(int number, struct outcome *outcome);

/* init.c */
int run_as_init(int (*program)(void));
bool start_first_process(void);
void end_all_processes(void);

/* options.c. Gives how many of the words make up one of the runtime's options: 0 if they are none. */
int take_option(char **words);
#define RUNTIME_OPTIONS                                                                                      \
  "  --use NAME=WAY  force a way, and skip its probe; commas join several\n"                                 \
  "  --no-proc       do not look at /proc\n"                                                                 \
  "  --no-subreaper  leave orphans to the system's own init\n"                                               \
  "  --patience MS   the least time to give a thread that cannot be asked (20)\n"                            \
  "  --timeout MS    give up on a line that does not settle"

/* A program's main() ends in `START(program, argv[0])`. Process A jumps back there, so that the line `P
   return N` is a true return from main(). */
#define START(program, name)                                                                                 \
  if (resume_image(name)) return live_after_exec();                                                          \
  if (setjmp(return_to_main)) return live_as_first_process();                                                \
  return run_as_init(program)

#endif
