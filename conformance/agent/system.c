/* Time, interruptions, and lines of text. */
#include "system.h"

#include <ctype.h>
#include <poll.h>
#include <time.h>

volatile sig_atomic_t interrupted;

microseconds now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return (microseconds)time.tv_sec * SECOND + time.tv_nsec / 1000;
}

void nap(microseconds length) {
  struct timespec time = {.tv_sec = length / SECOND, .tv_nsec = length % SECOND * 1000};
  nanosleep(&time, NULL);
}

static void on_interruption(int signal) { interrupted = signal; }

void catch_interruptions(void) {
  static const int endings[] = {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE};
  struct sigaction action = {.sa_handler = on_interruption};
  sigemptyset(&action.sa_mask);
  for (int i = 0; i < COUNT(endings); i++) sigaction(endings[i], &action, NULL);
  sigprocmask(SIG_SETMASK, &action.sa_mask, NULL);
}

void check_for_reader(void) {
  struct pollfd output = {.fd = STDOUT_FILENO};
  if (poll(&output, 1, 0) > 0 && output.revents & (POLLERR | POLLHUP)) interrupted = SIGPIPE;
}

/* Wakes up now and then, in case an interruption came just before the wait began. */
static bool await_descriptor(int descriptor, short event) {
  struct pollfd wanted = {.fd = descriptor, .events = event};
  while (!interrupted) {
    int ready = poll(&wanted, 1, 200);
    if (ready > 0 || (ready < 0 && errno != EINTR)) return true;
  }
  return false;
}

/* One write for each line, so that a kernel's messages fall between lines. */
static bool write_line(int descriptor, const char *format, va_list arguments) {
  char text[2 * LINE_SIZE];
  vsnprintf(text, sizeof text - 1, format, arguments);
  strcat(text, "\n");
  for (const char *rest = text; *rest;) {
    ssize_t written = write(descriptor, rest, strlen(rest));
    if (written > 0) rest += written;
    else if ((errno != EINTR && errno != EAGAIN) || !await_descriptor(descriptor, POLLOUT)) return false;
  }
  return true;
}

void say(const char *format, ...) {
  if (interrupted) return;
  va_list arguments;
  va_start(arguments, format);
  if (!write_line(STDOUT_FILENO, format, arguments) && !interrupted) interrupted = SIGPIPE;
  va_end(arguments);
}

void complain(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  write_line(STDERR_FILENO, format, arguments);
  va_end(arguments);
}

static int read_byte(struct input *input) {
  while (input->start == input->end) {
    if (!await_descriptor(input->descriptor, POLLIN)) return EOF;
    ssize_t length = read(input->descriptor, input->buffer, sizeof input->buffer);
    if (length < 0 && (errno == EINTR || errno == EAGAIN)) continue;
    input->failed = length < 0;
    if (length <= 0) return EOF;
    input->start = 0;
    input->end = (int)length;
  }
  return (unsigned char)input->buffer[input->start++];
}

char *read_line(struct input *input) {
  int length = 0, byte = read_byte(input);
  if (byte == EOF || interrupted) return NULL;
  bool in_comment = input->damaged = false;
  for (; byte != EOF && byte != '\n'; byte = read_byte(input)) {
    if (byte != 0 && length < LINE_SIZE - 1) input->line[length++] = (char)byte;
    else if (byte == 0 || !in_comment) input->damaged = true;
    if (byte == '#') in_comment = true;
  }
  input->line[length] = '\0';
  return trim(input->line);
}

char *trim(char *text) {
  while (isspace((unsigned char)*text)) text++;
  for (size_t end = strlen(text); end > 0 && isspace((unsigned char)text[end - 1]);) text[--end] = '\0';
  return text;
}
