#include "resources.h"

#include <sys/mman.h>
#include <sys/sem.h>
#include <sys/shm.h>

struct resource *resources;
int lifelines = -1;

static char folder[PATH_SIZE - 32];
static _Thread_local char path[PATH_SIZE];

static bool create_scratch_folder(void) {
  if (*folder) return true;
  const char *parent = getenv("TMPDIR");
  snprintf(folder, sizeof folder, "%s/exitspec-XXXXXX", parent && *parent ? parent : "/tmp");
  if (!mkdtemp(folder)) *folder = '\0';
  return *folder;
}

void remove_scratch_folder(void) {
  if (*folder) rmdir(folder);
}

/* The folder's random name keeps agents apart, even if each is PID 1 of its own namespace. */
const char *object_name(int resource) {
  snprintf(path, sizeof path, "%s-%d", strrchr(folder, '/'), resource);
  return path;
}

static const char *scratch_path(const char *kind, int index) {
  snprintf(path, sizeof path, "%s/%s-%d", folder, kind, index);
  return path;
}

const char *file_path(int resource) { return scratch_path("file", resource); }
const char *stream_path(int process) { return scratch_path("stream", process); }

static int open_nameless(const char *name) {
  int descriptor = open(name, O_RDWR | O_CREAT | O_EXCL, 0600);
  if (descriptor >= 0) unlink(name);
  return descriptor;
}

static bool create_terminal(struct resource *terminal) {
  int master = terminal->descriptors[1] = posix_openpt(O_RDWR | O_NOCTTY);
  if (master < 0 || grantpt(master) != 0 || unlockpt(master) != 0) return false;
  const char *name = ptsname(master);
  return name && (terminal->descriptors[0] = open(name, O_RDWR | O_NOCTTY)) >= 0;
}

static bool create_region(const char *name) {
  int descriptor = shm_open(name, O_RDWR | O_CREAT | O_EXCL, 0600);
  if (descriptor < 0) return false;
  bool sized = ftruncate(descriptor, OBJECT_SIZE) == 0;
  if (!sized) shm_unlink(name);
  close(descriptor);
  return sized;
}

static bool create_semaphore(struct resource *semaphore) {
  if ((semaphore->id = semget(IPC_PRIVATE, 1, 0600)) < 0) return false;
  semctl(semaphore->id, 0, SETVAL, (union semaphore_argument){.value = 0});
  return true;
}

static bool create_named_semaphore(const char *name) {
  sem_t *semaphore = sem_open(name, O_CREAT | O_EXCL, 0600, 0);
  if (semaphore != SEM_FAILED) sem_close(semaphore);
  return semaphore != SEM_FAILED;
}

static bool create_queue(int index) {
#ifdef HAS_QUEUES
  struct mq_attr smallest = {.mq_maxmsg = 1, .mq_msgsize = 1};
  mqd_t queue = mq_open(object_name(index), O_RDWR | O_CREAT | O_EXCL, 0600, &smallest);
  resources[index].queue = (mqd_t)-1;
  if (queue != (mqd_t)-1) mq_close(queue);
  return queue != (mqd_t)-1;
#else
  (void)index;
  errno = ENOSYS;
  return false;
#endif
}

static bool create_resource(int index) {
  struct resource *resource = &resources[index];
  switch (trace.resources.items[index].kind) {
  case TERMINAL: return create_terminal(resource);
  case LOCKED_FILE: return (resource->descriptors[0] = open_nameless(file_path(index))) >= 0;
  case REGION: return create_region(object_name(index));
  case SEGMENT: return (resource->id = shmget(IPC_PRIVATE, OBJECT_SIZE, 0600)) >= 0;
  case SEMAPHORE: return create_semaphore(resource);
  case NAMED_SEMAPHORE: return create_named_semaphore(object_name(index));
  case QUEUE: return create_queue(index);
  default: return true; /* pipes and descriptions are made by calls */
  }
}

static void remove_resource(int index) {
  struct resource *resource = &resources[index];
  for (int i = 0; i < 2; i++)
    if (resource->descriptors[i] >= 0) close(resource->descriptors[i]);
  if (resource->error) return;
  switch (trace.resources.items[index].kind) {
  case DESCRIPTION: unlink(file_path(index)); break;
  case REGION: shm_unlink(object_name(index)); break;
  case SEMAPHORE: semctl(resource->id, 0, IPC_RMID); break;
  case NAMED_SEMAPHORE: sem_unlink(object_name(index)); break;
#ifdef HAS_QUEUES
  case QUEUE: mq_unlink(object_name(index)); break;
#endif
  case SEGMENT:
    if (!world->segment_removed[index]) shmctl(resource->id, IPC_RMID, NULL);
    break;
  }
}

bool create_resources(bool with_lifelines) {
  if ((trace.resources.count || trace.uses_stream) && !create_scratch_folder()) return false;
  if (!(resources = calloc(trace.resources.count + 1, sizeof *resources))) return false;
  if (with_lifelines && create_scratch_folder()) lifelines = open_nameless(scratch_path("lifelines", 0));
  for (int i = 0; i < trace.resources.count; i++) {
    resources[i].descriptors[0] = resources[i].descriptors[1] = -1;
    if (!create_resource(i)) resources[i].error = errno ? errno : ENOSYS;
  }
  return true;
}

void remove_resources(void) {
  if (!resources) return;
  for (int i = 0; i < trace.resources.count; i++) remove_resource(i);
  for (int i = 0; trace.uses_stream && i < trace.processes.count; i++) unlink(stream_path(i));
  if (lifelines >= 0) close(lifelines);
  lifelines = -1;
  free(resources);
  resources = NULL;
}
