/* Tries each thing that the runtime could rely on. That a call succeeds proves nothing: its effect must show.
 */
#include "footing.h"

/* How long a probe waits for an effect. If the system was only slow, a poorer way is used. */
enum { PROBE_WAIT = 500 * MILLISECOND };
#define EVENTUALLY(condition)                                                                                \
  for (microseconds start = now(); !(condition) && now() - start < PROBE_WAIT;) nap(50 + (now() - start) / 4)

enum { PROVISIONAL_ANSWER, FINAL_ANSWER };
static int probe_answer;
static bool probe_is_over;

static void take_answer(struct record record) {
  probe_answer = record.value;
  probe_is_over = record.place == FINAL_ANSWER;
}

static void answer(int value) {
  send_record(FINAL_ANSWER, value);
  _exit(0);
}

static void on_fault(int signal) { (void)signal, answer(false); }

static bool reap_child(pid_t pid) {
  pid_t found = 0;
  int status;
  if (footing.nohang == WORKS) EVENTUALLY((found = reap_without_waiting(pid)) != 0);
  else
    while ((found = wait(&status)) > 0 && found != pid) continue;
  return found == pid;
}

/* The child's answer, or 0 if it gives none. */
static int ask_child(probe *try, int way, microseconds limit) {
  probe_answer = probe_is_over = false;
  pid_t pid = open_channel() ? fork() : -1;
  if (pid == 0) {
    close(STDIN_FILENO);
    close(STDOUT_FILENO);
    close(STDERR_FILENO);
    restore_signals();
    catch_faults(on_fault);
    answer(try(way));
  }
  for (microseconds start = now(); pid > 0 && !probe_is_over && now() - start < limit;) {
    nap(100 + (now() - start) / 4);
    take_records(take_answer);
  }
  if (pid > 0 && !probe_is_over) end_process(pid);
  if (pid > 0 && (probe_is_over || footing.nohang == WORKS)) reap_child(pid);
  close_channel();
  return probe_answer;
}

bool try_in_child(probe *try, int way, microseconds limit) { return ask_child(try, way, limit); }

/* A child of the probe. It does a job, and then sleeps until it is dismissed or the probe has gone. */
static struct {
  pid_t pid;
  int orders[2], replies[2];
} helper;

static bool start_helper(void (*job)(void)) {
  char byte = 0;
  if (pipe(helper.orders) != 0 || pipe(helper.replies) != 0 || (helper.pid = fork()) < 0) return false;
  if (helper.pid > 0) return read_all(helper.replies[0], &byte, 1);
  close(helper.orders[1]);
  if (job) job();
  if (write(helper.replies[1], &byte, 1) == 1) read_all(helper.orders[0], &byte, 1);
  _exit(7);
}

static bool dismiss_helper(void) { return write(helper.orders[1], "", 1) == 1; }
static bool finish(bool works) { return dismiss_helper() && reap_child(helper.pid) && works; }

bool probe_nohang(int way) {
  pid_t found = 0;
  if (!start_helper(NULL)) return false;
  if (reap_without_waiting(-1) != 0) return finish(false);
  dismiss_helper();
  EVENTUALLY((found = reap_without_waiting(-1)) != 0);
  return (void)way, found == helper.pid;
}

/* Only a status that is never written is a lack. A wrong one, or a wait that hangs, is a bug to be found. */
bool probe_status(int way) {
  int status = -12345;
  send_record(PROVISIONAL_ANSWER, true);
  if (!start_helper(NULL) || !dismiss_helper()) return true;
  return (void)way, wait(&status) != helper.pid || status != -12345;
}

/* The helper's child. It says its ID, and ends when it is dismissed in its turn. */
static bool asks_for_parent;
static int orphan_orders[2];

static void leave_orphan(void) {
  pid_t id = fork();
  if (id != 0) return;
  id = own_id();
  close(orphan_orders[1]);
  if (asks_for_parent) send_record(PROVISIONAL_ANSWER, -id);
  if (!read_all(orphan_orders[0], &(char){0}, 1)) _exit(0);
  if (asks_for_parent) id = parent_id();
  _exit(write(helper.replies[1], &id, sizeof id) < 0);
}

static pid_t ask_orphan(void) {
  pid_t id;
  bool told = pipe(orphan_orders) == 0 && start_helper(leave_orphan) && finish(true) &&
              write(orphan_orders[1], "", 1) == 1 && read_all(helper.replies[0], &id, sizeof id);
  return told && id != helper.pid ? id : -1;
}

bool probe_subreaper(int way) {
  pid_t orphan = become_subreaper() ? ask_orphan() : -1;
  return (void)way, orphan > 0 && reap_child(orphan);
}

static bool probe_adopter(int way) {
  asks_for_parent = true;
  pid_t adopter = ask_orphan();
  return (void)way, answer(adopter > 0 ? adopter : 1), false;
}

pid_t find_adopter(void) {
  pid_t adopter = own_id() > 0 ? ask_child(probe_adopter, 0, 2 * SECOND) : 1;
  if (adopter < -1) end_process(-adopter); /* the orphan hangs */
  return adopter > 0 ? adopter : 1;
}

static struct sample {
  atomic_int count;
  shared_semaphore semaphore;
} * sample;

static void count_up(void) { sample->count++; }

bool probe_memory(int way) {
  if (!(sample = map_shared(way, sizeof *sample))) return false;
  sample->count = 1;
  return start_helper(count_up) && finish(sample->count == 2);
}

static bool seems_asleep(pid_t pid) {
  struct census census = take_census(pid, true, 0);
  return census.all == 1 && !census.busy && !census.dead && !census.stopped && !census.traced;
}

enum { WAKE_ROUNDS = 4 };

/* A post that comes before the wait would prove nothing, so each comes a nap later. A library without the
   kernel's help may spin in the wait, which /proc shows, and which costs a tick where naps are coarse. */
bool probe_wake(int way) {
  pid_t waiter = own_id();
  if (footing.shortest_nap) return false;
  if (!(sample = map_shared(footing.memory, sizeof *sample)) || !create_semaphore(&sample->semaphore))
    return false;
  pid_t poster = fork();
  for (int round = 1; poster == 0 && round <= WAKE_ROUNDS; round++) {
    bool waits;
    EVENTUALLY((waits = sample->count == round && (footing.proc == NO_PROC || seems_asleep(waiter))));
    if (!waits) break;
    nap(MILLISECOND / 2);
    post_semaphore(&sample->semaphore);
  }
  if (poster == 0) _exit(0);
  while (poster > 0 && sample->count++ < WAKE_ROUNDS)
    if (!await_semaphore(&sample->semaphore)) return false;
  return (void)way, poster > 0 && reap_child(poster);
}

bool probe_poll(int way) {
  int ends[2];
  return (void)way, pipe(ends) == 0 && await_input(ends[0], 1) == 0 && write(ends[1], "", 1) == 1 &&
                        await_input(ends[0], SECOND) == 1;
}

static int sample_file;
static void lock_second_byte(void) { lock_byte(sample_file, 1); }

static bool probe_lock(void) {
  if ((sample_file = open_nameless_file()) < 0 || !start_helper(lock_second_byte)) return false;
  if (is_byte_locked(sample_file, 1) != 1 || is_byte_locked(sample_file, 0) != 0 ||
      !lock_byte(sample_file, 2))
    return finish(false);
  dismiss_helper();
  EVENTUALLY(is_byte_locked(sample_file, 1) == 0);
  bool released = is_byte_locked(sample_file, 1) == 0;
  return reap_child(helper.pid) && released;
}

bool probe_lifeline(int way) {
  int ends[2];
  char byte;
  if (way == LOCK_LIFELINE) return probe_lock();
  if (pipe(ends) != 0 || !make_nonblocking(ends[0]) || !start_helper(NULL)) return false;
  close(ends[1]);
  if (read(ends[0], &byte, 1) >= 0) return finish(false);
  dismiss_helper();
  EVENTUALLY(read(ends[0], &byte, 1) == 0);
  bool closed = read(ends[0], &byte, 1) == 0;
  return reap_child(helper.pid) && closed;
}

/* The last look comes just before the reaping, so it is at a zombie, unless by a chance that comes twice. */
bool probe_zombies(int finder) {
  for (int round = 0; round < 2; round++) {
    bool seen = start_helper(NULL) && dismiss_helper(), reaped = false;
    for (microseconds start = now(); seen && !reaped && now() - start < SECOND;) {
      nap(footing.nohang == WORKS ? MILLISECOND / 2 : 30 * MILLISECOND);
      seen = finds_process(finder, helper.pid);
      reaped =
          seen && footing.nohang == WORKS ? reap_without_waiting(helper.pid) > 0 : reap_child(helper.pid);
    }
    if (!seen || !reaped || finds_process(finder, helper.pid)) return false;
  }
  return true;
}

static bool seems_dead(pid_t pid) {
  struct census census = take_census(pid, false, 0);
  return census.dead == census.all;
}

bool probe_proc(int way) {
  bool asleep = false, dead = false;
  footing.proc = way;
  if (!start_helper(NULL)) return false;
  if (proc_describes(helper.pid)) EVENTUALLY((asleep = seems_asleep(helper.pid)));
  dismiss_helper();
  if (asleep) EVENTUALLY((dead = seems_dead(helper.pid)));
  return reap_child(helper.pid) && dead;
}

static void *mark(void *flag) { return *(bool *)flag = true, NULL; }

bool probe_threads(int way) {
  thread_handle thread;
  bool ran = false;
  if (start_thread(&thread, mark, &ran)) join_thread(thread);
  return (void)way, ran;
}

bool probe_siginfo(int way) { return (void)way, handler_gets_siginfo(); }
