/* Records from any process to one reader, with nothing but a pipe. */
#include "footing.h"

enum { LAST_RECORD = -1 };

int channel[2] = {-1, -1};

bool open_channel(void) { return pipe(channel) == 0; }

void close_end(int *descriptor) {
  int closing = *descriptor;
  *descriptor = -1;
  if (closing >= 0) close(closing);
}

void close_channel(void) {
  close_end(&channel[0]);
  close_end(&channel[1]);
}

bool read_all(int descriptor, void *bytes, size_t size) {
  for (size_t done = 0; done < size;) {
    errno = 0;
    ssize_t length = read(descriptor, (char *)bytes + done, size - done);
    if (length > 0) done += (size_t)length;
    else if (length == 0 || errno != EINTR) return false;
  }
  return true;
}

/* Signal handlers call this too. */
void send_record(int place, int value) {
  struct record record = {place, value};
  int error = errno;
  while (write(channel[1], &record, sizeof record) < 0 && errno == EINTR) continue;
  errno = error;
}

/* The reader sends itself a record and reads up to that, so it needs neither poll nor O_NONBLOCK. */
void take_records(void (*take)(struct record record)) {
  send_record(LAST_RECORD, 0);
  for (struct record record; read_all(channel[0], &record, sizeof record) && record.place != LAST_RECORD;)
    take(record);
}
