/* Scratch files, shared memory, locks, and reading what the system says of itself. */
#include "system.h"

#if HAS_FILES

static char scratch[PATH_SIZE - 64];

const char *scratch_folder(void) {
  if (*scratch) return scratch;
  const char *parent = getenv("TMPDIR");
  snprintf(scratch, sizeof scratch, "%s/exitspec-XXXXXX", parent && *parent ? parent : "/tmp");
  if (mkdtemp(scratch)) return scratch;
  *scratch = '\0';
  return NULL;
}

void remove_scratch_folder(void) {
  if (*scratch) rmdir(scratch);
  *scratch = '\0';
}

int open_nameless_file(void) {
  static unsigned count;
  char path[PATH_SIZE];
  if (!scratch_folder()) return -1;
  snprintf(path, sizeof path, "%s/nameless-%ld-%u", scratch, (long)own_id(), count++);
  int file = open(path, O_RDWR | O_CREAT | O_EXCL, 0600);
  if (file >= 0) unlink(path);
  return file;
}

bool lock_byte(int file, int position) {
  struct flock byte = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = position, .l_len = 1};
  return fcntl(file, F_SETLK, &byte) == 0;
}

int is_byte_locked(int file, int position) {
  struct flock byte = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = position, .l_len = 1};
  return fcntl(file, F_GETLK, &byte) == 0 ? byte.l_type != F_UNLCK : -1;
}

bool make_nonblocking(int descriptor) { return fcntl(descriptor, F_SETFL, O_NONBLOCK) == 0; }
int open_to_read(const char *path) { return open(path, O_RDONLY); }

long read_number_link(const char *path) {
  char text[32] = "";
  return readlink(path, text, sizeof text - 1) > 0 ? strtol(text, NULL, 10) : -1;
}

void list_numbers(const char *folder, void (*visit)(long number, void *context), void *context) {
  DIR *list = opendir(folder);
  if (!list) return;
  for (struct dirent *entry; (entry = readdir(list));)
    if (*entry->d_name != '.') visit(strtol(entry->d_name, NULL, 10), context);
  closedir(list);
}

#else
const char *scratch_folder(void) { return lacking(), NULL; }
void remove_scratch_folder(void) {}
int open_nameless_file(void) { return lacking(); }
bool lock_byte(int file, int position) { return (void)file, (void)position, false; }
int is_byte_locked(int file, int position) { return (void)file, (void)position, -1; }
bool make_nonblocking(int descriptor) { return (void)descriptor, false; }
int open_to_read(const char *path) { return (void)path, lacking(); }
long read_number_link(const char *path) { return (void)path, -1; }
void list_numbers(const char *folder, void (*visit)(long number, void *context), void *context) {
  (void)folder, (void)visit, (void)context;
}
#endif

bool read_file(const char *path, char *text, size_t size) {
  int file = open_to_read(path);
  if (file < 0) return false;
  ssize_t length = read(file, text, size - 1);
  close(file);
  text[length > 0 ? length : 0] = '\0';
  return length > 0;
}

#if HAS_MAPPINGS
/* Writing makes every page exist, where a hole might not be mapped. */
static bool fill(int file, size_t size) {
  static const char zeros[1024];
  for (size_t done = 0; done < size; done += sizeof zeros)
    if (write(file, zeros, sizeof zeros) != sizeof zeros) return false;
  return true;
}

void *map_shared(enum memory_way way, size_t size) {
  void *memory = MAP_FAILED;
#ifdef MAP_ANONYMOUS
  if (way == ANONYMOUS_MEMORY)
    memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
#endif
  int file = way == FILE_MEMORY ? open_nameless_file() : -1;
  if (file >= 0 && fill(file, size)) memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  if (file >= 0) close(file);
  return memory == MAP_FAILED ? NULL : memory;
}

void unmap_shared(void *memory, size_t size) { munmap(memory, size); }
#else
void *map_shared(enum memory_way way, size_t size) { return (void)way, (void)size, lacking(), NULL; }
void unmap_shared(void *memory, size_t size) { (void)memory, (void)size; }
#endif

bool has_lost_reader(int descriptor) {
#if HAS_POLL && HAS_FILES
  struct stat kind; /* on some systems, to poll anything else is to hang */
  struct pollfd output = {.fd = descriptor};
  return fstat(descriptor, &kind) == 0 && (S_ISFIFO(kind.st_mode) || S_ISSOCK(kind.st_mode)) &&
         poll(&output, 1, 0) > 0 && output.revents & (POLLERR | POLLHUP);
#else
  return (void)descriptor, false;
#endif
}

/* A terminal is never waited for inside the kernel: some drivers forget to wake a writer whose queue was
 * full. */
ssize_t write_some(int descriptor, const char *text) {
#if HAS_TERMINALS
  static int is_terminal = -1;
  if (is_terminal < 0) is_terminal = tcgetattr(STDOUT_FILENO, &(struct termios){0}) == 0;
  int flags = is_terminal && descriptor == STDOUT_FILENO ? fcntl(descriptor, F_GETFL) : -1;
  if (flags >= 0 && fcntl(descriptor, F_SETFL, flags | O_NONBLOCK) == 0) {
    ssize_t written = write(descriptor, text, strlen(text));
    int error = errno;
    fcntl(descriptor, F_SETFL, flags);
    return errno = error, written;
  }
#endif
  return write(descriptor, text, strlen(text));
}

/* A system may halt as soon as its PID 1 ends. */
void finish_output(void) {
#if HAS_TERMINALS
  tcdrain(STDOUT_FILENO);
#endif
}

#if HAS_MAPPINGS
void *map_file(int file, size_t size) {
  struct stat status;
  if (fstat(file, &status) != 0 || (status.st_size == 0 && ftruncate(file, (off_t)size) != 0)) return NULL;
  void *memory = mmap(NULL, size, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  return memory == MAP_FAILED ? NULL : memory;
}
#else
void *map_file(int file, size_t size) { return (void)file, (void)size, lacking(), NULL; }
#endif

#if HAS_INOTIFY
int watch_file(const char *path) {
  int watch = inotify_init1(IN_NONBLOCK);
  if (watch < 0 || inotify_add_watch(watch, path, IN_DELETE_SELF) >= 0) return watch;
  return close(watch), -1;
}

bool has_vanished(int watch) {
  char events[16 * sizeof(struct inotify_event)];
  return read(watch, events, sizeof events) > 0;
}
#else
int watch_file(const char *path) { return (void)path, lacking(); }
bool has_vanished(int watch) { return (void)watch, false; }
#endif
