/* Running the trace, and the two ways to ask for that. */
#ifndef RUN_H
#define RUN_H
#include "settle.h"

struct outcome {
  enum verdict verdict;
  char reason[2 * RESULT_SIZE];
  char results[MAX_RACERS][RESULT_SIZE]; /* empty where an action has none */
};

/* run.c. `report` is told of each line in turn, up to the first that did not run; that may be number
   trace.count, the line that the parser refused. Nothing of the trace is left afterwards. */
enum verdict run_trace(void (*report)(int line, const struct outcome *outcome));
bool conclude(struct outcome *outcome, enum verdict verdict, const char *format, ...) LIKE_PRINTF(3);
bool settle_line(enum caution caution, struct outcome *outcome);

/* orders.c, observations.c */
void run_calls(const struct line *line, struct outcome *outcome);
void observe(const struct action *action, struct outcome *outcome);
bool take_result(struct thread *thread, char *result, struct outcome *outcome);

/* protocol.c, batch.c. Each returns the agent's exit status. */
int speak_protocol(void);
int run_batch(char **files, int count);
const char *describe_system(void);

#endif
