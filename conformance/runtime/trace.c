/* Builds the trace, line by line. */
#include "trace.h"

struct trace trace;

bool refuse(enum verdict verdict, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(trace.reason, sizeof trace.reason, format, arguments);
  va_end(arguments);
  trace.refusal = verdict;
  return false;
}

int find_name(const struct names *names, int kind, const char *text) {
  int index = names->count - 1;
  while (index >= 0 && (names->items[index].kind != kind || strcmp(names->items[index].text, text))) index--;
  return index;
}

int add_name(struct names *names, int kind, const char *text, int owner) {
  int limit = kind == PROCESS_NAME ? MAX_PROCESSES : kind == THREAD_NAME ? MAX_THREADS : MAX_RESOURCES;
  if (names->count == limit) {
    const char *what = kind == PROCESS_NAME ? "processes" : kind == THREAD_NAME ? "threads" : "resources";
    refuse(UNSUPPORTED, "the agent takes at most %d %s in a trace", limit, what);
    return -1;
  }
  names->items = with_room(names->items, names->count, sizeof *names->items);
  names->items[names->count] = (struct name){kind, owner, -1, copy_of(text)};
  return names->count++;
}

int add_process(const char *text) {
  int thread = add_name(&trace.threads, THREAD_NAME, text, trace.processes.count);
  return thread < 0 ? -1 : add_name(&trace.processes, PROCESS_NAME, text, thread);
}

static void discard_names(struct names *names) {
  for (int i = 0; i < names->count; i++) free(names->items[i].text);
  free(names->items);
}

static void discard_line(struct line *line) {
  for (int i = 0; i < line->count; i++) free(line->actions[i].text);
  free(line->actions);
  free(line->comment);
}

void discard_trace(void) {
  for (int i = 0; i < trace.count; i++) discard_line(&trace.lines[i]);
  free(trace.lines);
  discard_names(&trace.processes);
  discard_names(&trace.threads);
  discard_names(&trace.resources);
  trace = (struct trace){0};
}

void begin_trace(void) {
  discard_trace();
  add_process("A");
}

bool set_mode(const char *word) {
  if (is_like(word, "unsettled")) trace.unsettled = true;
  else if (is_like(word, "stepwise")) refuse(UNSUPPORTED, "a real system cannot be run stepwise");
  else return is_like(word, "settled");
  return true;
}

/* Ends `text` at the separator, and returns what followed it. */
static char *cut(char *text, const char *separator) {
  char *found = strstr(text, separator);
  if (!found) return NULL;
  *found = '\0';
  return found + strlen(separator);
}

static void replace(char *text, const char *typographic, const char *plain) {
  while ((text = strstr(text, typographic))) memcpy(text, plain, strlen(typographic));
}

static bool may_race(const struct line *line) {
  for (int i = 0; i < line->count; i++) {
    if (line->actions[i].signature.traits & OBSERVATION) return refuse(BAD_INPUT, "only calls can race");
    for (int j = 0; j < i; j++)
      if (line->actions[i].actor == line->actions[j].actor) return refuse(BAD_INPUT, "a thread races itself");
  }
  return true;
}

static bool parse_actions(char *text, struct line *line) {
  for (char *rest; text; text = rest) {
    if (line->count == MAX_RACERS) return refuse(UNSUPPORTED, "at most %d calls can race", MAX_RACERS);
    rest = cut(text, "||");
    cut(text, "->");
    line->actions = with_room(line->actions, line->count, sizeof *line->actions);
    struct action *action = &line->actions[line->count++];
    *action = (struct action){.text = copy_of(trim(text)), .actor = -1, .resource = -1, .newborn = -1};
    if (!parse_action(text, action)) return false;
  }
  trace.has_actions = true;
  return line->count == 1 || may_race(line);
}

static bool parse_line(char *text, struct line *line) {
  char *comment = cut(text, "#");
  if (comment) line->comment = copy_of(comment);
  replace(text, "\xEF\xBB\xBF", "   "); /* byte order mark */
  replace(text, "\xC2\xA0", "  ");      /* non-breaking space */
  replace(text, "\xE2\x86\x92", "-> "); /* arrow */
  text = trim(text);
  if (!trace.has_actions && set_mode(text)) {
    line->sets_mode = trace.unsettled;
    return trace.refusal == RAN;
  }
  return !*text || parse_actions(text, line);
}

void add_line(char *text, bool damaged) {
  if (trace.refusal != RAN) return;
  struct line line = {0};
  if (damaged) refuse(BAD_INPUT, "a line must be UTF-8 text of fewer than %d bytes", LINE_SIZE);
  else if (trace.count == MAX_LINES) refuse(UNSUPPORTED, "the agent takes at most %d lines", MAX_LINES);
  else if (parse_line(text, &line)) {
    trace.lines = with_room(trace.lines, trace.count, sizeof line);
    trace.lines[trace.count++] = line;
    return;
  }
  discard_line(&line);
}
