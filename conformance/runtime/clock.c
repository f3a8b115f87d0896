/* Time, from whatever clock and sleep the system has. */
#include "footing.h"

static microseconds counted;

/* Without a clock, each look takes a moment, so that every wait ends. */
microseconds now(void) { return footing.clock == COUNTED_NAPS ? ++counted : read_clock(footing.clock); }

/* Where short naps fail, others may too, so only the length that was tried is used. */
microseconds nap(microseconds length) {
  microseconds step = footing.shortest_nap ? footing.shortest_nap : length, start = step < length ? now() : 0;
  microseconds asked = 0;
  do {
    sleep_by(footing.nap, step);
    counted += step;
  } while ((asked += step) < length && now() - start < length && !interrupted);
  return length < step ? step : length;
}

/* A coarse clock may tick once by chance, so it has to tick twice. */
static bool naps_show(enum clock_way clock, enum nap_way way, microseconds length) {
  microseconds start = read_clock(clock), before = start;
  for (int naps = 1, ticks = 0; start >= 0 && naps <= 50 && sleep_by(way, length); naps++) {
    microseconds time = read_clock(clock);
    ticks += time > before;
    before = time;
    if (ticks >= 2 && time - start >= naps * length * 3 / 4) return true;
  }
  return false;
}

static bool choose(int clock, int way, microseconds shortest) {
  footing.clock = clock;
  footing.nap = way;
  footing.shortest_nap = shortest;
  return true;
}

static bool try_pair(int clock, int way) {
  if ((footing.clock >= 0 && footing.clock != clock) || (footing.nap >= 0 && footing.nap != way))
    return false;
  if (way == BY_SLEEP) return (clock == COUNTED_NAPS || read_clock(clock) >= 0) && choose(clock, way, SECOND);
  if (clock == COUNTED_NAPS) return sleep_by(way, MILLISECOND) && choose(clock, way, MILLISECOND);
  if (way != BY_POLL && naps_show(clock, way, MILLISECOND / 2)) return choose(clock, way, 0);
  if (naps_show(clock, way, MILLISECOND)) return choose(clock, way, MILLISECOND);
  return naps_show(clock, way, 10 * MILLISECOND) && choose(clock, way, 10 * MILLISECOND);
}

/* Each is the other's only witness, so they are chosen together. */
void choose_clock(void) {
  for (int clock = MONOTONIC_CLOCK; clock <= COUNTED_NAPS; clock++)
    for (int way = BY_NANOSLEEP; way < BY_SLEEP; way++)
      if (try_pair(clock, way)) return;
  for (int clock = MONOTONIC_CLOCK; clock <= COUNTED_NAPS; clock++)
    if (try_pair(clock, BY_SLEEP)) return;
  choose(footing.clock < 0 ? COUNTED_NAPS : footing.clock, footing.nap < 0 ? BY_SLEEP : footing.nap,
         MILLISECOND);
}

/* The quickest of several, since any one may lose the processor. */
void time_a_call(void) {
  footing.call_time = 100;
  for (int tries = 0; tries < 16; tries++) {
    microseconds start = now();
    enter_kernel();
    microseconds taken = now() - start;
    if (taken >= 0 && taken < footing.call_time) footing.call_time = taken;
  }
}
