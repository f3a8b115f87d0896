/* Runs traces and prints them with their results, for a system that has only a console. */
#include "agent.h"

#define BEGIN "exitspec: begin "
#define END "exitspec: end"
#define PREFIX "exitspec|"
#define UNSEEN_NOTE " unseen: "

static int batch_status, lines_printed;
static const char *resume_after;

static void note_status(int code) {
  if (batch_status != 2) batch_status = code;
}

static bool print_line(int index, const struct outcome *outcome) {
  static char text[LINE_SIZE + (MAX_RACERS + 2) * (RESULT_SIZE + 32)];
  if (outcome->verdict > UNSEEN) {
    say_sealed(lines_printed++, PREFIX " # %s at line %d: %s", verdict_word(outcome->verdict), index + 1,
               outcome->reason);
    return false;
  }
  const struct line *line = &trace.lines[index];
  strcpy(text, line->sets_mode ? "unsettled" : "");
  for (int i = 0; i < line->count; i++) {
    strcat(strcat(text, i ? " || " : ""), line->actions[i].text);
    if (*outcome->results[i]) strcat(strcat(text, " -> "), outcome->results[i]);
  }
  if (outcome->verdict == UNSEEN) strcat(strcat(text, " #" UNSEEN_NOTE), outcome->reason);
  else if (line->comment && !starts_with(line->comment, UNSEEN_NOTE))
    strcat(strcat(text, *text ? " #" : "#"), line->comment);
  say_sealed(lines_printed++, PREFIX " %s", text);
  return true;
}

static void run_and_print(const char *name) {
  if (!trace.has_actions && trace.refusal == RAN) refuse(BAD_INPUT, "the trace is empty");
  if (!resume_after) {
    say_sealed(lines_printed++, BEGIN "%s", name);
    enum verdict verdict = run_trace(print_line);
    if (verdict != RAN) note_status(verdict == BAD_INPUT ? 2 : 3);
    say_sealed(lines_printed++, END);
  } else if (!strcmp(name, resume_after)) resume_after = NULL;
  begin_trace();
}

/* A file is one trace, or several that are framed as this program prints them. */
static void run_stream(int descriptor, const char *const *lines, const char *file) {
  static struct input input;
  static char name[LINE_SIZE];
  bool framed = false, inside = true;
  input = (struct input){.descriptor = descriptor, .lines = lines};
  snprintf(name, sizeof name, "%s", file);
  begin_trace();
  for (char *line; (line = read_line(&input));) {
    take_seal(line);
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

int run_batch(char **files, const char *const *built_in, const char *after) {
  resume_after = after;
  say_sealed(lines_printed++, "exitspec: system %s", describe_system());
  if (!*files) run_stream(STDIN_FILENO, built_in, "-");
  for (; *files && !interrupted; files++) {
    int descriptor = strcmp(*files, "-") ? open_to_read(*files) : STDIN_FILENO;
    if (descriptor < 0) {
      complain("exitspec-agent: cannot open %s: %s", *files, strerror(errno));
      note_status(2);
      continue;
    }
    run_stream(descriptor, NULL, *files);
    if (strcmp(*files, "-")) close(descriptor);
  }
  if (resume_after) complain("exitspec-agent: no trace is named %s", resume_after), note_status(2);
  say_sealed(lines_printed++, "exitspec: done");
  return batch_status;
}
