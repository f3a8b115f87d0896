/* Lines of output, and strings. */
#include "text.h"

/* One write for each line, so that a kernel's messages tend to fall between lines. */
static bool write_line(int descriptor, const char *format, va_list arguments) {
  static char text[3 * LINE_SIZE];
  vsnprintf(text, sizeof text - 1, format, arguments);
  strcat(text, "\n");
  microseconds pause = MILLISECOND;
  for (const char *rest = text; *rest;) {
    errno = 0;
    ssize_t written = write_some(descriptor, rest);
    if (written > 0) rest += written;
    else if (interrupted || (errno != EINTR && errno != EAGAIN)) return false;
    else nap(pause < 100 *MILLISECOND ? pause *= 2 : pause);
  }
  return true;
}

void say(const char *format, ...) {
  if (interrupted) return;
  va_list arguments;
  va_start(arguments, format);
  if (!write_line(STDOUT_FILENO, format, arguments) && !interrupted) interrupted = LOST_READER;
  va_end(arguments);
}

void complain(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  write_line(STDERR_FILENO, format, arguments);
  va_end(arguments);
}

static bool is_space(char byte) { return byte == ' ' || (byte >= '\t' && byte <= '\r'); }
static int lower(char byte) { return byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte; }

char *trim(char *text) {
  while (is_space(*text)) text++;
  for (size_t end = strlen(text); end > 0 && is_space(text[end - 1]);) text[--end] = '\0';
  return text;
}

bool starts_with(const char *text, const char *prefix) { return !strncmp(text, prefix, strlen(prefix)); }

bool starts_like(const char *text, const char *prefix) {
  while (*prefix && lower(*text) == lower(*prefix)) text++, prefix++;
  return !*prefix;
}

bool is_like(const char *text, const char *word) { return starts_like(text, word) && !text[strlen(word)]; }

static void *needed(void *memory) {
  if (memory) return memory;
  complain("exitspec: out of memory");
  _exit(3);
}

char *copy_of(const char *text) { return strcpy(needed(malloc(strlen(text) + 1)), text); }

void *with_room(void *items, int count, size_t size) {
  return count & (count - 1) ? items : needed(realloc(items, (count ? 2 * (size_t)count : 1) * size));
}
