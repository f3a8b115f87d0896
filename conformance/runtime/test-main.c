/* The program around one C test or many: it runs each, and prints TAP. */
#define IS_TEST 1
#include "checks.h"

#include "runtime.c"

#include "alike.c"

#include "checks.c"

#ifndef DEADLINE_MS
#define DEADLINE_MS 5000 /* the longest wait for a line to settle */
#endif
#ifndef GRACE_MS
#define GRACE_MS 20 /* the wait for what must not happen, where only time can tell */
#endif
#ifndef SKIP_STATUS
#define SKIP_STATUS 4 /* as in kselftests; automake wants 77, and prove 0 */
#endif

static int skip_status = SKIP_STATUS;
static char **wanted_names;

static bool is_selected(const struct test_row *row) {
  bool selected = !*wanted_names;
  for (char **name = wanted_names; row->kind == TEST_ROW && *name; name++)
    selected |= fits_pattern(*name, row->text);
  return row->kind == TEST_ROW && selected;
}

/* Where settling rests on time, a failure counts only if it comes again with far more time. A test passes
   only if some round got to its last line. */
static const struct test_result *run_rounds(const struct test_row *test) {
  static struct test_result passed;
  const struct test_result *last = NULL;
  bool has_passed = false;
  bool is_sure = footing.proc == EXACT_PROC && footing.nohang == WORKS;
  microseconds usual = settings.patience;
  for (int round = 0; round < test->number && !interrupted; round++) {
    last = run_test(test);
    if (last->verdict == FAILED && !is_sure) is_sure = true, settings.patience *= 10, round = -1;
    else if (last->verdict == PASSED) passed = *last, has_passed = true;
    else if (last->verdict != ENDED_EARLY) break;
  }
  settings.patience = usual;
  return has_passed && last->verdict == ENDED_EARLY ? &passed : last;
}

static int report_test(const struct test_row *test, int number) {
  if (test[1].kind == NOTE_ROW) say("# %s", test[1].text);
  const struct test_result *last = run_rounds(test);
  if (interrupted) {
    interrupted = 0;
    say("# interrupted\nnot ok %d %s", number, test->text);
    interrupted = LOST_READER;
    return FAILED;
  }
  if (last->verdict == FAILED) {
    say("# line %d: %s\n#   expected: %s", last->line->number, last->line->text, last->expected);
    say("#   seen:     %s\n#   clause:   %s", last->seen, last->clause);
  } else if (last->line) {
    say("# line %d cannot follow these allowed results, so the test ends there", last->line->number);
  }
  bool skipped = last->verdict == SKIPPED || last->verdict == ENDED_EARLY;
  const char *reason = last->verdict == ENDED_EARLY ? "no round got to the last line" : last->seen;
  say("%sok %d %s%s%s", last->verdict == FAILED ? "not " : "", number, test->text, skipped ? " # SKIP " : "",
      skipped ? reason : "");
  return skipped ? SKIPPED : (int)last->verdict;
}

static int run_tests(void) {
  int planned = 0, number = 0, totals[SKIPPED + 1] = {0};
  for (const struct test_row *row = test_rows; row->kind != NO_ROW; row++) planned += is_selected(row);
  if (planned == 0) return complain("no test has such a name"), 2;
  say("TAP version 13\n1..%d", planned);
  if (planned > 1) say("# %s", describe_system());
  for (const struct test_row *row = test_rows; row->kind != NO_ROW && !interrupted; row++)
    if (is_selected(row)) totals[report_test(row, ++number)]++;
  if (planned > 1) say("# Totals: pass:%d fail:%d skip:%d", totals[PASSED], totals[FAILED], totals[SKIPPED]);
  return totals[FAILED] || interrupted ? 1 : totals[PASSED] ? 0 : skip_status;
}

static bool take_options(char **words) {
  for (int taken; *words && starts_with(*words, "--"); words += taken) {
    char *end = NULL;
    if (!strcmp(*words, "--skip-status") && words[1]) skip_status = (int)strtol(words[1], &end, 10);
    if (!(taken = end && end != words[1] && !*end ? 2 : take_option(words))) return false;
  }
  wanted_names = words;
  return true;
}

int main(int count, char **words) {
  static char *no_words[] = {NULL};
  settings = (struct settings){(microseconds)GRACE_MS * MILLISECOND, (microseconds)DEADLINE_MS * MILLISECOND};
  if (!take_options(count > 0 ? words + 1 : no_words)) {
    complain("usage: %s [OPTION...] [NAME...]    a * in a name stands for any text\n" RUNTIME_OPTIONS "\n"
             "  --skip-status N the exit status if every test is skipped (%d)",
             *words, SKIP_STATUS);
    return 2;
  }
  START(run_tests, count > 0 ? *words : "");
}
