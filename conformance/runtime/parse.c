/* Reads one call or observation. A function that returns false has called refuse(). */
#include "trace.h"

enum { MAX_WORDS = 16 };

static bool fits(const char *name) {
  return strlen(name) <= MAX_NAME || refuse(UNSUPPORTED, "a name may have at most %d bytes", MAX_NAME);
}

static bool parse_number(const char *word, long long lowest, long long highest, int *value) {
  const char *digits = word + (*word == '-' || *word == '+');
  char *end;
  long long number = strtoll(word, &end, starts_like(digits, "0x") ? 16 : 10);
  if (end == word || *end || number < lowest || number > highest)
    return refuse(BAD_INPUT, "'%s' is not a number from %lld to %lld", word, lowest, highest);
  *value = (int)number;
  return true;
}

static bool parse_signal(const char *word, int *value) {
  for (const struct word *signal = signal_words; signal->text; signal++) {
    *value = signal->value;
    if (is_like(word, signal->text) || is_like(word, signal->text + strlen("SIG"))) return true;
  }
  return refuse(BAD_INPUT, "unknown signal '%s'", word);
}

static bool parse_sent_signal(const char *word, struct action *action, int *value) {
  if (!strcmp(word, "0")) return true;
  if (!parse_signal(word, value)) return false;
  const char *name = word_for(signal_words, *value);
  bool from_terminal = !strcmp(name, "SIGTSTP"); /* an orphaned group discards it */
  if (from_terminal) action->signature.traits |= IN_SESSION;
  trace.sends_signals = action->signals = true;
  action->stops = from_terminal || !strcmp(name, "SIGSTOP");
  trace.sends_stop_signals |= action->stops;
  return true;
}

static bool parse_disposition(const char *word, int *value) {
  static const struct word disposition_words[] = {{"default", DEFAULT}, {"ignore", IGNORE},  {"catch", CATCH},
                                                  {"SIG_DFL", DEFAULT}, {"SIG_IGN", IGNORE}, {NULL, 0}};
  const struct word *disposition = find_word(disposition_words, word);
  if (!disposition) return refuse(BAD_INPUT, "'%s' is not default, ignore or catch", word);
  *value = disposition->value;
  return true;
}

static bool parse_process(const char *word, int *value) {
  *value = find_name(&trace.processes, PROCESS_NAME, word);
  return *value >= 0 || refuse(BAD_INPUT, "unknown process '%s'", word);
}

static bool parse_new_process(const char *word, struct action *action, int *value) {
  if (find_name(&trace.processes, PROCESS_NAME, word) >= 0 || !strcmp(word, "init") || strchr(word, '.'))
    return refuse(BAD_INPUT, "'%s' cannot name a new process", word);
  if (!fits(word) || (*value = add_process(word)) < 0) return false;
  trace.processes.items[*value].parent = trace.threads.items[action->actor].owner;
  action->newborn = trace.processes.items[*value].owner;
  return true;
}

static bool parse_new_thread(const char *word, struct action *action) {
  int process = trace.threads.items[action->actor].owner;
  char name[2 * MAX_NAME + 2];
  if (!fits(word)) return false;
  snprintf(name, sizeof name, "%.*s.%.*s", MAX_NAME, trace.processes.items[process].text, MAX_NAME, word);
  return (action->newborn = add_name(&trace.threads, THREAD_NAME, name, process)) >= 0;
}

static bool parse_who(const char *word, struct action *action, int *value) {
  bool group = starts_like(word, "group:");
  if (is_like(word, "own") && find_name(&trace.processes, PROCESS_NAME, word) < 0) {
    action->signature.traits |= IN_SESSION;
    return action->variant = CHILD_IN_OWN_GROUP, true;
  }
  action->variant = group ? CHILD_IN_GROUP : is_like(word, "any") ? ANY_CHILD : ONE_CHILD;
  if (action->variant == ANY_CHILD) return true;
  if (group) action->signature.traits |= IN_SESSION;
  *action->ids = group ? 'g' : 'p';
  return parse_process(group ? word + strlen("group:") : word, value);
}

static bool parse_resource(const char *word, int kind, struct action *action) {
  action->resource = find_name(&trace.resources, kind, word);
  if (action->resource < 0 && fits(word)) action->resource = add_name(&trace.resources, kind, word, -1);
  return action->resource >= 0;
}

static bool parse_pipe_end(char *word, struct action *action) {
  char *end = strrchr(word, '.');
  if (end && is_like(end, ".master")) {
    *end = '\0';
    action->variant = MASTER;
    return parse_resource(word, TERMINAL_NAME, action);
  }
  if (!end || !(is_like(end, ".r") || is_like(end, ".w")))
    return refuse(BAD_INPUT, "'%s' is not the end of a pipe, such as X.r or X.w", word);
  action->variant = is_like(end, ".w");
  *end = '\0';
  return parse_resource(word, PIPE_NAME, action);
}

static bool parse_write_end(char *word, struct action *action) {
  char *end = strrchr(word, '.');
  if (!end) return refuse(UNSUPPORTED, "only a model can run write, unless to a pipe, as X.w");
  return is_like(end, ".w") ? parse_pipe_end(word, action)
                            : refuse(BAD_INPUT, "'%s' is not a write end", word);
}

static bool parse_argument(char *word, int position, struct action *action) {
  char parameter = action->signature.parameters[position];
  int *value = &action->arguments[position];
  switch (parameter) {
  case 'p':
  case 'g': action->ids[position] = parameter; return parse_process(word, value);
  case 'P': return parse_new_process(word, action, value);
  case 'T': return parse_new_thread(word, action);
  case 'w': return parse_who(word, action, value);
  case 'e': return parse_pipe_end(word, action);
  case 'W': return parse_write_end(word, action);
  case 's': return parse_signal(word, value);
  case 'k': return parse_sent_signal(word, action, value);
  case 'd': return parse_disposition(word, value);
  case 'i': return parse_number(word, INT_MIN, INT_MAX, value);
  case 'h': return parse_number(word, SHRT_MIN, SHRT_MAX, value);
  default: return parse_resource(word, parameter, action);
  }
}

static bool parse_arguments(char **words, int count, struct action *action) {
  const struct signature *signature = &action->signature;
  int wanted = (int)strlen(signature->parameters);
  if (count < wanted) return refuse(BAD_INPUT, "%s lacks an argument", signature->name);
  for (int i = 0; i < wanted; i++)
    if (!parse_argument(words[i], i, action)) return false;
  for (int i = wanted; i < count; i++) {
    const struct word *flag = find_word(signature->flags, words[i]);
    if (!flag) return refuse(BAD_INPUT, "%s does not take '%s'", signature->name, words[i]);
    if (!flag->value) return refuse(UNSUPPORTED, "the C library has no %s", flag->text);
    action->flags |= flag->value;
  }
  return true;
}

/* `exitspec agent` lists every line of the language in KNOWN_LINES, so that a misspelling can be told. */
static bool refuse_name(const char *name, bool has_actor) {
#ifdef KNOWN_LINES
  static const struct word known[] = {KNOWN_LINES, {NULL, 0}};
  const struct word *line = find_word(known, name);
  if (!line) return refuse(BAD_INPUT, "unknown %s '%s'", has_actor ? "call" : "actor", name);
  if (line->value) return refuse(UNSUPPORTED, "only a model can run %s", line->text);
#endif
  return (void)has_actor, refuse(UNSUPPORTED, "this build has no %.64s", name);
}

bool parse_action(char *text, struct action *action) {
  char *words[MAX_WORDS];
  int count = 0;
  for (char *word = text; *(word += strspn(word, " \t"));) {
    if (count == MAX_WORDS) return refuse(BAD_INPUT, "too many words");
    words[count++] = word;
    word += strcspn(word, " \t");
    if (*word) *word++ = '\0';
  }
  if (count == 0) return refuse(BAD_INPUT, "a call is missing");

  action->actor = find_name(&trace.threads, THREAD_NAME, words[0]);
  int position = action->actor >= 0 && count > 1;
  const char *name = words[position];
  if (!find_signature(name, &action->signature)) return refuse_name(name, position);
  bool has_actor = (action->signature.traits & (OBSERVATION | OF_ACTOR)) != OBSERVATION;
  if (has_actor != position) return refuse(BAD_INPUT, "%s takes %s actor", name, has_actor ? "an" : "no");
  trace.traits |= action->signature.traits;
  if (action->signature.traits & SIGNALS) trace.sends_signals = action->signals = true;
  return parse_arguments(words + position + 1, count - position - 1, action);
}
