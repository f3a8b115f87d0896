/* Runs a test's lines, and holds each result against its rows. */
#include "checks.h"

enum { MAX_PATHS = 512 };

static struct test_result result;
static const struct test_row *next_row;
static const struct line *running;
/* There is more than one only after a result that could not be seen in full. */
static bool paths[MAX_PATHS], next_paths[MAX_PATHS];

static bool ends_line(const struct test_row *row) { return row->kind <= TEST_ROW || row->kind == LINE_ROW; }

static bool fits_pattern(const char *pattern, const char *text) {
  if (*pattern == '*') return fits_pattern(pattern + 1, text) || (*text && fits_pattern(pattern, text + 1));
  return *pattern == *text && (!*text || fits_pattern(pattern + 1, text + 1));
}

/* `ended`, `B ended` and `B exited` each stand for several results. */
static bool stands_for(const char *seen, const char *allowed) {
  size_t name = strcspn(seen, " ");
  if (!strcmp(seen, allowed)) return true;
  if (!strcmp(seen, "ended")) return !strcmp(allowed, "zombie") || !strcmp(allowed, "gone");
  if (strncmp(seen, allowed, name)) return false;
  bool ended = !strcmp(seen + name, " ended");
  if (ended && starts_with(allowed + name, " killed ")) return true;
  return (ended || !strcmp(seen + name, " exited")) && starts_with(allowed + name, " exited ");
}

/* POSIX names no error for a terminal that is refused or denied, so a list has one in place of all. */
static bool is_other_error(const struct action *action, const char *seen, const char *allowed) {
  if (action->resource < 0 || trace.resources.items[action->resource].kind != TERMINAL_NAME) return false;
  if (!find_word(errno_words, seen) || !strcmp(seen, "EPERM") || !strcmp(seen, "EINTR")) return false;
  return !strcmp(allowed, "EINVAL") ||
         (!strcmp(allowed, "EIO") && strcmp(seen, "ENOTTY") && strcmp(seen, "ESRCH"));
}

static const char *take_part(const char *text, char part[RESULT_SIZE]) {
  size_t length = strcspn(text, ",|");
  snprintf(part, RESULT_SIZE, "%.*s", (int)length, text);
  return text + length;
}

/* Whether one choice of a list such as "zombie | gone", the one at `choice`, fits what was seen. */
static bool fits_choice(const char *choice, const struct outcome *outcome) {
  char part[RESULT_SIZE];
  for (int racer = 0;; racer++, choice++) {
    choice = take_part(choice, part);
    const char *seen = *outcome->results[racer] ? outcome->results[racer] : "-", *allowed = trim(part);
    if (!strcmp(allowed, "cannot") != (outcome->verdict == CANNOT_ACT)) return false;
    if (outcome->verdict != RAN) return outcome->verdict != HUNG;
    if (!stands_for(seen, allowed) && !is_other_error(&running->actions[racer], seen, allowed)) return false;
    if (*choice != ',') return true;
  }
}

static int count_fitting(const char *list, const struct outcome *outcome) {
  int count = fits_choice(list, outcome);
  while ((list = strchr(list, '|'))) count += fits_choice(++list, outcome);
  return count;
}

static bool follow(const struct test_row *expect, const struct outcome *outcome) {
  int unplaced = count_fitting(expect->text, outcome);
  if (!unplaced) return false;
  for (const struct test_row *row = expect + 1; row->kind == THEN_ROW; row++) {
    int count = count_fitting(row->text, outcome);
    next_paths[row->number] |= count > 0;
    unplaced -= count;
  }
  next_paths[0] |= unplaced > 0;
  return true;
}

static void note_failure(const struct test_row *line, const struct test_row *expect, int racers,
                         const struct outcome *outcome) {
  result = (struct test_result){FAILED, line, expect->text, expect->clause, ""};
  for (int i = 0; outcome->verdict == RAN && i < racers; i++)
    strcat(strcat(result.seen, i ? ", " : ""), *outcome->results[i] ? outcome->results[i] : "-");
  if (outcome->verdict == HUNG) strcpy(result.seen, "blocks");
  if (outcome->verdict == CANNOT_ACT) strcpy(result.seen, "unfinished");
  for (const struct test_row *row = line + 1; !ends_line(row); row++) {
    if (row->kind != BLAME_ROW || !fits_pattern(row->text, result.seen)) continue;
    result.clause = row->clause;
    break;
  }
  if (outcome->verdict != RAN) strcat(strcat(strcat(result.seen, " ("), outcome->reason), ")");
}

static bool has_one_path(void) {
  int count = 0;
  for (int path = 0; path < MAX_PATHS; path++) count += paths[path];
  return count == 1;
}

/* Whether a result that was seen only in part could stand for one that the list does not allow. */
static bool may_hide_failure(const char *list, const char *seen) {
  const char *words = strchr(seen, ' ');
  if (!strcmp(seen, "ended")) return !strstr(list, "zombie") || !strstr(list, "gone");
  return words && (!strcmp(words, " ended") || !strcmp(words, " exited"));
}

static bool is_last_line(const struct test_row *line) {
  do line++;
  while (!ends_line(line));
  return line->kind != LINE_ROW;
}

static bool check_line(int index, const struct outcome *given) {
  static struct outcome renamed, *outcome = &renamed;
  renamed = *given;
  while (next_row->kind != LINE_ROW) next_row++;
  const struct test_row *line = next_row++, *unmet = NULL;
  bool applies = true, goes_on = false, stops = false, is_unsure = false;
  running = index < trace.count ? &trace.lines[index] : NULL;
  memset(next_paths, 0, sizeof next_paths);
  for (const struct test_row *row = line + 1; !ends_line(row); row++) {
    if (row->kind == PATH_ROW) applies = (row[-1].kind == PATH_ROW && applies) || paths[row->number];
    stops |= applies && row->kind == STOP_ROW;
    if (applies && row->kind == ALIKE_ROW && outcome->verdict == RAN) {
      if (has_one_path()) take_for_first(row->text, index, *outcome->results);
      else conclude(outcome, UNSUPPORTED, "an earlier result could not be seen in full");
    }
    if (!applies || row->kind != EXPECT_ROW) continue;
    if (follow(row, outcome)) goes_on = true;
    else unmet = row;
    for (int racer = 0; running && outcome->verdict == RAN && racer < running->count; racer++)
      is_unsure |= may_hide_failure(row->text, outcome->results[racer]);
  }
  memcpy(paths, next_paths, sizeof paths);
  if (stops || (goes_on && outcome->verdict == CANNOT_ACT)) {
    result.line = line;
    if (result.verdict == PASSED && !is_last_line(line)) result.verdict = ENDED_EARLY;
    return false;
  }
  /* The last line is the one that decides a test. */
  if (goes_on && is_unsure && is_last_line(line)) {
    result.verdict = SKIPPED;
    strcpy(result.seen, "this system shows the result of the last line only in part");
  }
  if (outcome->verdict == UNSEEN || outcome->verdict == UNSUPPORTED || outcome->verdict == BAD_INPUT) {
    result.verdict = SKIPPED;
    strcpy(result.seen, outcome->reason);
    return outcome->verdict == UNSEEN;
  }
  if (!goes_on && unmet) note_failure(line, unmet, trace.lines[index].count, outcome);
  return goes_on;
}

const struct test_result *run_test(const struct test_row *test) {
  static char text[LINE_SIZE];
  result = (struct test_result){PASSED, NULL, NULL, NULL, ""};
  begin_trace();
  for (const struct test_row *row = next_row = test + 1; row->kind > TEST_ROW; row++) {
    trace.unsettled |= row->kind == UNSETTLED_ROW;
    if (row->kind != LINE_ROW && row->kind != SKIP_ROW) continue;
    snprintf(text, sizeof text, "%s", row->text);
    if (row->kind == LINE_ROW) add_line(text, false);
    else return result.verdict = SKIPPED, snprintf(result.seen, sizeof result.seen, "%s", row->text), &result;
  }
  memset(paths, 0, sizeof paths);
  paths[0] = true;
  run_trace(check_line);
  return &result;
}
