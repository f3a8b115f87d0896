/* One run of one C test. */
#ifndef CHECKS_H
#define CHECKS_H
#include "run.h"
#include "test.h"

struct test_result {
  /* ENDED_EARLY: every result was allowed, but they led to a branch on which the last line cannot be run. */
  enum { PASSED, FAILED, SKIPPED, ENDED_EARLY } verdict;
  const struct test_row *line; /* where it failed, or ended early */
  const char *expected, *clause;
  char seen[MAX_RACERS * (RESULT_SIZE + 2)]; /* or why it was skipped */
};

const struct test_result *run_test(const struct test_row *test);

#endif
