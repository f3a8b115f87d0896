/* Clocks, and ways to sleep. */
#include "system.h"

microseconds read_clock(enum clock_way way) {
#if HAS_CLOCK
  struct timeval day;
#ifdef CLOCK_MONOTONIC
  struct timespec time;
  if (way == MONOTONIC_CLOCK && clock_gettime(CLOCK_MONOTONIC, &time) == 0)
    return (microseconds)time.tv_sec * SECOND + time.tv_nsec / 1000;
#endif
  if (way == TIME_OF_DAY && gettimeofday(&day, NULL) == 0)
    return (microseconds)day.tv_sec * SECOND + day.tv_usec;
#endif
  (void)way;
  return -1;
}

/* A port whose sleep is none of these defines NAP(microseconds). */
bool sleep_by(enum nap_way way, microseconds length) {
  int outcome = lacking();
#ifdef NAP
  NAP(length);
  outcome = 0;
#else
  struct timespec time = {.tv_sec = length / SECOND, .tv_nsec = length % SECOND * 1000};
  if (way == BY_NANOSLEEP) outcome = nanosleep(&time, NULL);
#if HAS_POLL
  struct timeval limit = {.tv_sec = length / SECOND, .tv_usec = length % SECOND};
  if (way == BY_POLL) outcome = poll(NULL, 0, (int)((length + MILLISECOND - 1) / MILLISECOND));
  if (way == BY_SELECT) outcome = select(0, NULL, NULL, NULL, &limit);
#endif
#ifndef FLOOR
  if (way == BY_USLEEP) outcome = usleep((unsigned)length);
  if (way == BY_SLEEP) outcome = (int)sleep((unsigned)((length + SECOND - 1) / SECOND));
#endif
#endif
  (void)way;
  return outcome == 0 || errno == EINTR;
}

void yield_processor(void) {
#if HAS_POLL
  sched_yield();
#endif
}

int await_input(int descriptor, microseconds length) {
#if HAS_POLL
  struct pollfd wanted = {.fd = descriptor, .events = POLLIN};
  return poll(&wanted, 1, (int)((length + MILLISECOND - 1) / MILLISECOND));
#else
  (void)descriptor, (void)length;
  return lacking();
#endif
}
