/* Runs trace files and prints them with their results, for a system that has only a console. */
#include "run.h"

#include <termios.h>

#define BEGIN "exitspec: begin "
#define END "exitspec: end"
#define PREFIX "exitspec|"

static int status;

static void note_failure(int code) {
  if (status != 2) status = code;
}

static void print_line(int index, const struct outcome *outcome) {
  if (outcome->verdict != RAN) {
    say(PREFIX " # %s at line %d: %s", verdict_word(outcome->verdict), index + 1, outcome->reason);
    return;
  }
  const struct line *line = &trace.lines[index];
  char text[LINE_SIZE + MAX_RACERS * (RESULT_SIZE + 32)] = "", *end = text;
  if (line->sets_mode) end += sprintf(end, "unsettled");
  for (int i = 0; i < line->count; i++) {
    end += sprintf(end, "%s%s", i ? " || " : "", line->actions[i].text);
    if (*outcome->results[i]) end += sprintf(end, " -> %s", outcome->results[i]);
  }
  if (line->comment) sprintf(end, "%s#%s", *text ? " " : "", line->comment);
  say(PREFIX " %s", text);
}

static void run_and_print(const char *name) {
  if (!trace.has_actions && trace.refusal == RAN) refuse(BAD_INPUT, "the trace is empty");
  say(BEGIN "%s", name);
  enum verdict verdict = run_trace(print_line);
  if (verdict != RAN) note_failure(verdict == BAD_INPUT ? 2 : 3);
  say(END);
  begin_trace();
}

static bool starts_with(const char *text, const char *prefix) {
  return !strncmp(text, prefix, strlen(prefix));
}

/* A file is one trace, or several that are framed as this program prints them. */
static void run_stream(int descriptor, const char *file) {
  static struct input input;
  char name[LINE_SIZE];
  bool framed = false, inside = true;
  input = (struct input){.descriptor = descriptor};
  snprintf(name, sizeof name, "%s", file);
  begin_trace();
  for (char *line; (line = read_line(&input));) {
    if (starts_with(line, BEGIN)) {
      if (inside && (framed || trace.has_actions)) run_and_print(name);
      begin_trace();
      snprintf(name, sizeof name, "%s", line + strlen(BEGIN));
      framed = inside = true;
    } else if (inside && !strcmp(line, END)) {
      run_and_print(name);
      inside = false;
    } else if (inside) {
      add_line(starts_with(line, PREFIX) ? line + strlen(PREFIX) : line, input.damaged);
    }
  }
  if (input.failed) refuse(BAD_INPUT, "cannot read the file: %s", strerror(errno));
  if (inside && !interrupted) run_and_print(name);
}

int run_batch(char **files, int count) {
  say("exitspec: system %s", describe_system());
  if (count == 0) run_stream(STDIN_FILENO, "-");
  for (int i = 0; i < count && !interrupted; i++) {
    int descriptor = strcmp(files[i], "-") ? open(files[i], O_RDONLY) : dup(STDIN_FILENO);
    if (descriptor < 0) {
      complain("exitspec-agent: cannot open %s: %s", files[i], strerror(errno));
      note_failure(2);
      continue;
    }
    run_stream(descriptor, files[i]);
    close(descriptor);
  }
  tcdrain(STDOUT_FILENO); /* a system may halt as soon as its PID 1 ends */
  return status;
}
