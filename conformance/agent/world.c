/* The shared memory of one trace. */
#include "world.h"

#include <sys/mman.h>

struct world *world;
struct process *processes;
struct thread *threads;

static size_t rounded(size_t size) { return (size + 63) / 64 * 64; }
static size_t processes_offset(void) { return rounded(sizeof *world); }
static size_t threads_offset(void) {
  return processes_offset() + rounded(trace.processes.count * sizeof *processes);
}
static size_t world_size(void) { return threads_offset() + trace.threads.count * sizeof *threads; }

static void create_bell(struct bell *bell) { bell->polled = sem_init(&bell->semaphore, true, 0) != 0; }

bool create_world(void) {
  char *memory = mmap(NULL, world_size(), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) return false;
  world = (void *)memory;
  processes = (void *)(memory + processes_offset());
  threads = (void *)(memory + threads_offset());
  for (int i = 0; i < trace.threads.count; i++) {
    create_bell(&threads[i].bell);
    create_bell(&threads[i].heartbeat);
  }
  return true;
}

void destroy_world(void) {
  munmap(world, world_size());
  world = NULL;
}

void ring(struct bell *bell) {
  bell->rung++;
  if (!bell->polled) sem_post(&bell->semaphore);
}

/* Returns the number to store in `answered`. */
unsigned await_bell(struct bell *bell) {
  while (bell->rung == bell->answered)
    if (bell->polled || (sem_wait(&bell->semaphore) != 0 && errno != EINTR)) nap(200);
  unsigned rung = bell->rung;
  /* A trip through the kernel, so that signals sent before the ring are delivered before the answer. */
  sigset_t pending;
  sigpending(&pending);
  return rung;
}

struct process *process_of(const struct thread *thread) {
  return &processes[trace.threads.items[thread - threads].owner];
}
