/* Two zombies that nothing tells apart exchange their names, so that a test need not branch on which was
 * reported. */
#include "checks.h"

static int process_at(const char *text) {
  char name[RESULT_SIZE];
  snprintf(name, sizeof name, "%.*s", (int)strcspn(text, " "), text);
  return find_name(&trace.processes, PROCESS_NAME, name);
}

static bool is_listed(int process, const char *names) {
  for (; *names; names += strspn(names, " ")) {
    if (process_at(names) == process) return true;
    names += strcspn(names, " ");
  }
  return false;
}

static void swap_in_action(struct action *action, int one, int other) {
  for (int i = 0; i < COUNT(action->arguments); i++) {
    int *argument = &action->arguments[i];
    if (action->ids[i]) *argument = *argument == one ? other : *argument == other ? one : *argument;
  }
}

/* If the result of this line reports one of `names`, that process is called by the first of them from now on.
 */
static void take_for_first(const char *names, int line, char *reported) {
  int first = process_at(names), seen = process_at(reported);
  if (seen < 0 || seen == first || !is_listed(seen, names)) return;
  struct name *items = trace.processes.items;
  char rest[RESULT_SIZE], *text = items[first].text;
  items[first].text = items[seen].text;
  items[seen].text = text;
  strcpy(rest, reported + strcspn(reported, " "));
  snprintf(reported, RESULT_SIZE, "%.*s%.*s", MAX_NAME, text, RESULT_SIZE - MAX_NAME - 1, rest);
  while (++line < trace.count)
    for (int i = 0; i < trace.lines[line].count; i++)
      swap_in_action(&trace.lines[line].actions[i], first, seen);
}
