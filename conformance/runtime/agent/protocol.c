/* Both versions of the line protocol, on standard input and output; see docs/agent.md. */
#include "agent.h"

#define REQUEST "exitspec> "
#define REPLY "exitspec< "

static const char *reply_to(int line, const struct outcome *outcome, enum verdict verdict) {
  static char text[MAX_RACERS * (RESULT_SIZE + sizeof " || ")];
  const char *state = **outcome->results ? *outcome->results : "-";
  if (verdict == PASSED_OVER) snprintf(text, sizeof text, "skipped %s %s", state, outcome->reason);
  else snprintf(text, sizeof text, "%s %s", verdict_word(verdict), verdict == RAN ? "" : outcome->reason);
  for (int i = 0; verdict == RAN && i < trace.lines[line].count; i++)
    strcat(strcat(text, i ? " || " : ""), *outcome->results[i] ? outcome->results[i] : "-");
  return text;
}

static bool has_reply(int line, const struct outcome *outcome) {
  return outcome->verdict != RAN || trace.lines[line].count > 0;
}

static bool reply_plainly(int line, const struct outcome *outcome) {
  bool unseen = outcome->verdict == UNSEEN;
  if (has_reply(line, outcome)) say("%s", reply_to(line, outcome, unseen ? UNSUPPORTED : outcome->verdict));
  return !unseen;
}

/* Version 1. */
static void serve_plainly(char *line, struct input *input) {
  begin_trace();
  if (!starts_with(line, "begin ") || !set_mode(line + strlen("begin "))) {
    say("error expected 'begin settled', 'begin unsettled' or 'begin stepwise'");
    return;
  }
  while ((line = read_line(input)) && strcmp(line, "end")) add_line(line, input->damaged);
  if (!line) return;
  run_trace(reply_plainly);
  say("end");
}

/* Version 2. The replies to a request are kept until the next, in case they are asked for again. */
static struct {
  long tag;
  int lines_taken, count;
  char **replies;
} exchange;

static void send_reply(int number) {
  say_sealed(number, REPLY "%ld %s", exchange.tag, exchange.replies[number]);
}

static void add_reply(const char *text) {
  exchange.replies = with_room(exchange.replies, exchange.count, sizeof *exchange.replies);
  exchange.replies[exchange.count] = copy_of(text);
  send_reply(exchange.count++);
}

static bool reply_sealed(int line, const struct outcome *outcome) {
  if (has_reply(line, outcome)) add_reply(reply_to(line, outcome, outcome->verdict));
  return true;
}

static void begin_exchange(long tag) {
  while (exchange.count > 0) free(exchange.replies[--exchange.count]);
  exchange.tag = tag;
  exchange.lines_taken = 0;
  begin_trace();
}

static void greet(void) {
  for (int copy = 0; copy < 3; copy++) say_sealed(copy, REPLY "0 hello 2");
}

/* `begin MODE MILLISECONDS`. The limit lets the agent name the line that hangs, whatever the console loses.
 */
static void take_first_line(char *text) {
  static bool may_set_timeout;
  char *limit = strrchr(text, ' ');
  if (!starts_with(text, "begin ") || limit < text + strlen("begin ")) limit = NULL;
  else *limit++ = '\0';
  if (!limit || !set_mode(text + strlen("begin "))) refuse(BAD_INPUT, "expected 'begin MODE MILLISECONDS'");
  else if ((may_set_timeout |= !settings.timeout)) settings.timeout = strtoll(limit, NULL, 10) * MILLISECOND;
}

static void serve_sealed(char *text, int number) {
  long tag = strtol(text, &text, 10);
  text = trim(text);
  if (tag != exchange.tag) begin_exchange(tag);
  bool asks = !strcmp(text, "ask"), ends = !strcmp(text, "end");
  if (!strcmp(text, "hello")) greet();
  else if (exchange.count > 0) {
    while (asks && number < exchange.count) send_reply(number++);
  } else if (asks || number != exchange.lines_taken) {
    if (asks || ends) say_sealed(exchange.lines_taken, REPLY "%ld need", tag);
  } else if (!strcmp(text, "describe")) {
    add_reply(describe_system());
    add_reply("end");
  } else if (ends) {
    add_reply("begun");
    run_trace(reply_sealed);
    add_reply("end");
  } else if (exchange.lines_taken++ == 0) take_first_line(text);
  else if (exchange.lines_taken == 2 && !strcmp(text, "lenient")) trace.lenient = true;
  else add_line(text, false);
}

int speak_protocol(void) {
  static struct input input = {.descriptor = STDIN_FILENO};
  bool sealed = false;
  greet();
  say("exitspec-protocol 1 %s", describe_system());
  for (char *line; (line = read_line(&input));) {
    char *request = strstr(line, REQUEST);
    int number = request ? take_seal(request) : -1;
    sealed |= number >= 0;
    if (number >= 0) serve_sealed(request + strlen(REQUEST), number);
    else if (*line && !sealed) serve_plainly(line, &input);
  }
  return 0;
}
