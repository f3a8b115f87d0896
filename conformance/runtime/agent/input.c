/* Reads lines. It never polls, since on some systems that hangs for a file. */
#include "agent.h"

static int read_byte(struct input *input) {
  while (input->start == input->end) {
    if (interrupted) return EOF;
    errno = 0;
    ssize_t length = read(input->descriptor, input->buffer, sizeof input->buffer);
    if (length < 0 && (errno == EINTR || errno == EAGAIN)) {
      nap(MILLISECOND);
      continue;
    }
    input->failed = length < 0;
    if (length <= 0) return EOF;
    input->start = 0;
    input->end = (int)length;
  }
  return (unsigned char)input->buffer[input->start++];
}

char *read_line(struct input *input) {
  if (input->lines) {
    if (!*input->lines || interrupted) return NULL;
    input->damaged = snprintf(input->line, LINE_SIZE, "%s", *input->lines++) >= LINE_SIZE;
    return input->line;
  }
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
