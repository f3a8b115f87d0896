/* Every file includes this first: the system's headers, and the small helpers of system.c. */
#ifndef SYSTEM_H
#define SYSTEM_H

/* Asks for all of POSIX and XSI. What goes beyond them is used only under an #ifdef. */
#define _GNU_SOURCE 1

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <pthread.h>
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/types.h>
#include <sys/wait.h>
#include <unistd.h>

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

#ifdef __GNUC__
#define LIKE_PRINTF(position) __attribute__((format(printf, position, position + 1)))
#else
#define LIKE_PRINTF(position)
#endif

typedef long long microseconds;
enum { MILLISECOND = 1000, SECOND = 1000000 };

microseconds now(void);
void nap(microseconds length);

/* Set once the agent has been told to end, or nobody reads its output any more. */
extern volatile sig_atomic_t interrupted;
void catch_interruptions(void);
void check_for_reader(void);

/* The agent keeps away from stdio streams: a test process that calls exit() would flush its copies. */
void say(const char *format, ...) LIKE_PRINTF(1);
void complain(const char *format, ...) LIKE_PRINTF(1);

enum { LINE_SIZE = 4096 };

struct input {
  int descriptor, start, end;
  bool failed;
  bool damaged; /* the latest line held a zero byte, or was cut before any comment began */
  char buffer[LINE_SIZE], line[LINE_SIZE];
};

/* The next line without its end and without surrounding space, or NULL. */
char *read_line(struct input *input);
char *trim(char *text);

#endif
