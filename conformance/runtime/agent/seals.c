/* A line that must survive a console ends in ` #NUMBER:CHECKSUM`. See docs/agent.md. */
#include "agent.h"

/* The CRC-32 of the printable ASCII, since a console may recode anything else. */
static unsigned long checksum(const char *text, const char *end) {
  uint32_t sum = 0xFFFFFFFF;
  for (; text < end; text++) {
    if (*text < ' ' || *text > '~') continue;
    sum ^= (uint32_t)*text;
    for (int bit = 0; bit < 8; bit++) sum = sum >> 1 ^ (sum & 1 ? 0xEDB88320 : 0);
  }
  return (uint32_t)~sum;
}

void say_sealed(int number, const char *format, ...) {
  static char text[2 * LINE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(text, sizeof text - 16, format, arguments);
  va_end(arguments);
  char *end = text;
  for (; *end; end++)
    if ((unsigned char)*end < ' ') *end = ' ';
  end += snprintf(end, 16, " #%d", number);
  say("%s:%08lx", text, checksum(text, end));
}

int take_seal(char *line) {
  char *seal = strrchr(line, '#'), *end, expected[16];
  long number = seal && seal > line ? strtol(seal + 1, &end, 10) : -1;
  if (number < 0 || number > INT_MAX) return -1;
  snprintf(expected, sizeof expected, ":%08lx", checksum(line, end));
  if (strcmp(end, expected)) return -1;
  seal[-1] = '\0';
  return (int)number;
}
