/* Reads one call or observation. A function that returns false has called refuse(). */
#include "trace.h"

enum { MAX_WORDS = 16 };

static bool fits(const char *name) {
  return strlen(name) <= MAX_NAME || refuse(UNSUPPORTED, "a name may have at most %d bytes", MAX_NAME);
}

static bool parse_number(const char *word, long long lowest, long long highest, int *value) {
  const char *digits = word + (*word == '-' || *word == '+');
  char *end;
  long long number = strtoll(word, &end, strncasecmp(digits, "0x", 2) ? 10 : 16);
  if (end == word || *end || number < lowest || number > highest)
    return refuse(BAD_INPUT, "'%s' is not a number from %lld to %lld", word, lowest, highest);
  *value = (int)number;
  return true;
}

static bool parse_signal(const char *word, int *value) {
  for (const struct word *signal = signal_words; signal->text; signal++) {
    *value = signal->value;
    if (!strcasecmp(word, signal->text) || !strcasecmp(word, signal->text + strlen("SIG"))) return true;
  }
  return refuse(BAD_INPUT, "unknown signal '%s'", word);
}

static bool parse_sent_signal(const char *word, int *value) {
  if (strcmp(word, "0") && !parse_signal(word, value)) return false;
  if (*value == SIGSTOP || *value == SIGTSTP) trace.sends_stop_signals = true;
  return true;
}

static bool parse_disposition(const char *word, int *value) {
  const struct word *disposition = find_word(disposition_words, word);
  if (!disposition) return refuse(BAD_INPUT, "'%s' is not default, ignore or catch", word);
  *value = disposition->value;
  return true;
}

static bool parse_process(const char *word, int *value) {
  *value = find_name(&trace.processes, PROCESS_NAME, word);
  return *value >= 0 || refuse(BAD_INPUT, "unknown process '%s'", word);
}

static bool parse_new_process(const char *word, int *value) {
  if (find_name(&trace.processes, PROCESS_NAME, word) >= 0 || !strcmp(word, "init") || strchr(word, '.'))
    return refuse(BAD_INPUT, "'%s' cannot name a new process", word);
  return fits(word) && (*value = add_process(word)) >= 0;
}

static bool parse_new_thread(const char *word, int creator, int *value) {
  int process = trace.threads.items[creator].owner;
  char name[2 * MAX_NAME + 2];
  if (!fits(word)) return false;
  snprintf(name, sizeof name, "%.*s.%.*s", MAX_NAME, trace.processes.items[process].text, MAX_NAME, word);
  return (*value = add_name(&trace.threads, THREAD_NAME, name, process)) >= 0;
}

static bool parse_who(const char *word, struct action *action, int *value) {
  bool group = !strncasecmp(word, "group:", strlen("group:"));
  action->variant = group ? CHILD_IN_GROUP : strcasecmp(word, "any") ? ONE_CHILD : ANY_CHILD;
  return action->variant == ANY_CHILD || parse_process(group ? word + strlen("group:") : word, value);
}

static bool parse_resource(const char *word, int kind, struct action *action) {
  action->resource = find_name(&trace.resources, kind, word);
  if (action->resource < 0 && fits(word)) action->resource = add_name(&trace.resources, kind, word, -1);
  return action->resource >= 0;
}

static bool parse_pipe_end(char *word, struct action *action) {
  char *end = strrchr(word, '.');
  if (!end || (strcasecmp(end, ".r") && strcasecmp(end, ".w")))
    return refuse(BAD_INPUT, "'%s' is not the end of a pipe, such as X.r or X.w", word);
  action->variant = !strcasecmp(end, ".w");
  *end = '\0';
  return parse_resource(word, PIPE, action);
}

static bool parse_argument(char *word, char parameter, struct action *action, int *value) {
  switch (parameter) {
  case 'p': return parse_process(word, value);
  case 'P': return parse_new_process(word, value);
  case 'T': return parse_new_thread(word, action->actor, value);
  case 'w': return parse_who(word, action, value);
  case 'e': return parse_pipe_end(word, action);
  case 's': return parse_signal(word, value);
  case 'k': return parse_sent_signal(word, value);
  case 'd': return parse_disposition(word, value);
  case 'i': return parse_number(word, INT_MIN, INT_MAX, value);
  case 'h': return parse_number(word, SHRT_MIN, SHRT_MAX, value);
  default: return parse_resource(word, parameter, action);
  }
}

static bool parse_arguments(char **words, int count, struct action *action) {
  const struct signature *signature = action->signature;
  int wanted = (int)strlen(signature->parameters);
  if (count < wanted) return refuse(BAD_INPUT, "%s lacks an argument", signature->name);
  for (int i = 0; i < wanted; i++)
    if (!parse_argument(words[i], signature->parameters[i], action, &action->arguments[i])) return false;
  for (int i = wanted; i < count; i++) {
    const struct word *flag = find_word(flag_words, words[i]);
    if (!flag || !strstr(signature->flags, flag->text))
      return refuse(BAD_INPUT, "%s does not take '%s'", signature->name, words[i]);
    action->flags |= flag->value;
  }
  return true;
}

bool parse_action(char *text, struct action *action) {
  char *words[MAX_WORDS], *rest;
  int count = 0;
  for (char *word = strtok_r(text, " \t", &rest); word; word = strtok_r(NULL, " \t", &rest)) {
    if (count == MAX_WORDS) return refuse(BAD_INPUT, "too many words");
    words[count++] = word;
  }
  if (count == 0) return refuse(BAD_INPUT, "a call is missing");

  action->actor = find_name(&trace.threads, THREAD_NAME, words[0]);
  int position = action->actor >= 0 && count > 1;
  const char *name = words[position];
  action->signature = find_signature(name);
  if (is_model_only(name)) return refuse(UNSUPPORTED, "only a model can run %s", name);
  if (!action->signature) return refuse(BAD_INPUT, "unknown %s '%s'", position ? "call" : "actor", name);
  bool has_actor = !(action->signature->traits & OBSERVATION) || is_named(action, "returns");
  if (has_actor != position) return refuse(BAD_INPUT, "%s takes %s actor", name, has_actor ? "an" : "no");
  if (is_named(action, "fputs")) trace.uses_stream = true;
  return parse_arguments(words + position + 1, count - position - 1, action);
}
