/* How long to wait where only time can tell. */
#include "settle.h"

struct settings settings = {.patience = 20 * MILLISECOND};

/* The longest that the system has lately kept a ready thread waiting. */
static microseconds delay, delay_noted;

static void note_delay(microseconds seen) {
  for (; delay && now() - delay_noted > SECOND; delay_noted += SECOND) delay /= 2;
  if (seen <= delay) return;
  delay = seen;
  delay_noted = now();
}

microseconds patience(void) {
  microseconds stretch = 3 * delay;
  return settings.patience + (stretch < 250 * MILLISECOND ? stretch : 250 * MILLISECOND);
}

void wait_for(microseconds length) {
  microseconds before = now();
  length = await_posts(length);
  /* Where naps are counted in ticks, running over by one is no sign of load. */
  note_delay(now() - before - length - (footing.shortest_nap ? 10 * MILLISECOND : 0));
}

bool keep_waiting(microseconds start) {
  /* Where calls are dear, short naps only take the processor from those who are awaited. */
  microseconds waited = now() - start, least = 10 + 16 * footing.call_time;
  if (footing.shortest_nap >= SECOND && waited < 50 * MILLISECOND) receive_posts();
  else wait_for(least + (waited < 16 * MILLISECOND ? waited / 4 : 4 * MILLISECOND));
  if (waited > SECOND && has_lost_reader(STDOUT_FILENO)) interrupted = LOST_READER;
  return !interrupted && (!settings.timeout || waited < settings.timeout);
}
