/* The memory of one trace, and how init and the test threads wake each other. A thread is woken without a
   signal, so that no mask, pending set or blocked call is touched. */
#include "world.h"

struct world *world;
struct process *processes;
struct thread *threads;
struct common *commons;
int world_file = -1;

enum { EVENT = 0 /* the place of world->events */, NUDGE = -2 };

static size_t rounded(size_t size) { return (size + 63) / 64 * 64; }
static size_t processes_offset(void) { return rounded(sizeof *world); }
static size_t threads_offset(void) {
  return processes_offset() + rounded(trace.processes.count * sizeof *processes);
}
static size_t commons_offset(void) {
  return threads_offset() + rounded(trace.threads.count * sizeof *threads);
}
size_t world_size(void) { return commons_offset() + trace.resources.count * sizeof *commons; }

/* Where a nap takes a whole tick, init would rather be woken. */
static bool init_polls(void) {
  return footing.poll == WORKS && footing.clock != COUNTED_NAPS && footing.shortest_nap > 0;
}

static bool create_bell(struct thread *thread) {
  return footing.wake == BY_PIPE ? pipe(thread->bell) == 0 : create_semaphore(&thread->semaphore);
}

bool find_world(void) {
  char *memory = footing.memory == NO_MEMORY ? calloc(1, world_size())
                 : world_file >= 0           ? map_file(world_file, world_size())
                                             : map_shared(footing.memory, world_size());
  if (!memory) return false;
  world = (void *)memory;
  processes = (void *)(memory + processes_offset());
  threads = (void *)(memory + threads_offset());
  commons = (void *)(memory + commons_offset());
  return true;
}

/* Anonymous memory does not outlast an exec. */
static bool can_share_file(void) {
  static int works = -1;
  if (works < 0) works = footing.memory == FILE_MEMORY || try_in_child(probe_memory, FILE_MEMORY, 3 * SECOND);
  return works;
}

const char *create_world(void) {
  bool shared = footing.memory != NO_MEMORY;
  if (shared && trace.traits & EXECS && !(can_share_file() && (world_file = open_nameless_file()) >= 0))
    return "shared memory that outlasts an exec";
  if (!find_world()) return close_end(&world_file), "shared memory";
  for (int i = 0; i < trace.threads.count; i++) threads[i].bell[0] = threads[i].bell[1] = -1;
  if ((!shared || init_polls()) && !open_channel()) return "a pipe";
  for (int i = 0; i < trace.threads.count; i++)
    if (!create_bell(&threads[i])) return "a way to wake each thread";
  return NULL;
}

void close_bells(void) {
  for (int i = 0; i < trace.threads.count; i++) close_end(&threads[i].bell[1]);
}

void destroy_world(void) {
  close_bells();
  for (int i = 0; i < trace.threads.count; i++) close_end(&threads[i].bell[0]);
  close_channel();
  close_end(&world_file);
  if (footing.memory == NO_MEMORY) free(world);
  else unmap_shared(world, world_size());
  world = NULL;
}

/* In a child of init. With only init's ends left, a bell rings end-of-file once init closes it or dies. */
void leave_init(void) {
  for (int i = 0; i < trace.threads.count; i++)
    if (threads[i].bell[1] >= 0) close(threads[i].bell[1]);
  close_end(&channel[0]);
  close(STDIN_FILENO);
  close(STDOUT_FILENO);
#ifdef IS_TEST /* a runner would wait for any survivor that held it open */
  close(STDERR_FILENO);
#endif
}

void post(atomic_int *field, int value) {
  *field = value;
  if (footing.memory == NO_MEMORY) send_record((int)((char *)field - (char *)world), value);
}

void post_event(void) {
  if (footing.memory == NO_MEMORY) send_record(EVENT, 0);
  else world->events++;
}

static void apply(struct record record) {
  if (record.place == EVENT) world->events++;
  else if (record.place > 0 && (size_t)record.place < world_size())
    *(atomic_int *)(void *)((char *)world + record.place) = record.value;
}

void receive_posts(void) {
  if (channel[0] >= 0) take_records(apply);
}

/* A nap that a post may cut short. */
microseconds await_posts(microseconds length) {
  if (channel[0] < 0 || !init_polls()) length = nap(length);
  else await_input(channel[0], length = length < MILLISECOND ? MILLISECOND : length);
  receive_posts();
  return length;
}

void ring(struct thread *thread) {
  thread->order.rung++;
  struct order copy = thread->order;
  if (footing.wake == BY_SEMAPHORE) post_semaphore(&thread->semaphore);
  else
    while (write(thread->bell[1], &copy, sizeof copy) < 0 && errno == EINTR) continue;
}

/* Gives the number to answer with. */
int await_ring(struct thread *thread) {
  struct order copy;
  if (footing.wake == BY_PIPE) {
    if (!read_all(thread->bell[0], footing.memory == NO_MEMORY ? &thread->order : &copy, sizeof copy))
      _exit(0);
  } else {
    while (thread->order.rung == thread->answered)
      if (!await_semaphore(&thread->semaphore)) nap(200);
  }
  int rung = thread->order.rung;
  enter_kernel(); /* signals that were sent before the ring are delivered before the answer */
  return rung;
}

void answer_ring(struct thread *thread, int rung) {
  post(&thread->answered, rung);
  if (footing.memory != NO_MEMORY && channel[1] >= 0) send_record(NUDGE, 0);
}

struct process *process_of(const struct thread *thread) {
  return &processes[trace.threads.items[thread - threads].owner];
}
