/* The two ways to ask the agent for a run, and the lines that both read and write. */
#ifndef AGENT_H
#define AGENT_H
#include "../run.h"

/* input.c */
struct input {
  int descriptor, start, end;
  const char *const *lines; /* if given, these are read in place of the descriptor */
  bool failed;
  bool damaged; /* the latest line held a zero byte, or was cut before any comment began */
  char buffer[LINE_SIZE], line[LINE_SIZE];
};
/* The next line without its end and without surrounding space, or NULL. */
char *read_line(struct input *input);

/* seals.c */
void say_sealed(int number, const char *format, ...) LIKE_PRINTF(2);
int take_seal(char *line); /* cuts it off and gives its number; -1 if it is missing or does not fit */

/* protocol.c, batch.c. Each returns the agent's exit status. */
int speak_protocol(void);
int run_batch(char **files, const char *const *built_in, const char *after);

#endif
