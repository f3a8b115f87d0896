// Helpers of the main process, which checks them. See ../prelude.ts for the marks.

//: state
/* A barrier: a thread answers only after it has taken its pending signals. */
static int answers(int thread) {
  struct actor *actor = &actors[thread];
  if (actor->listens) actor->asked += write(actor->orders[1], "?", 1) == 1;
  UNTIL(!actor->listens || actor->answered == actor->asked || !alive(process_of[thread]), silence);
  return !actor->listens || actor->answered == actor->asked;
}

static const char *state(int process) {
  actors[process].silent = 0;
  for (int thread = 0; thread < THREADS && !actors[process].silent && alive(process); thread++)
    actors[process].silent = process_of[thread] == process && !answers(thread);
  if (alive(process)) return actors[process].silent ? "stopped" : "running";
  return exists(PID(process)) || getpgid(PID(process)) >= 0 ? "zombie" : "gone";
}

//: saw
/* Whether what was seen is in a list such as "zombie | gone". */
static int saw(const char *list) {
  for (size_t length = strlen(seen);; list += 2) {
    if (!strncmp(list, seen, length) && (!list[length] || !strncmp(list + length, " |", 2))) return 1;
    if (!(list = strchr(list, '|'))) return 0;
  }
}

//: watch
/* Looks until it sees something allowed, or nothing can change any more, or the deadline has passed. */
static int watch(const char *(*look)(int), int who, const char *allowed) {
  silence = strchr(allowed, '|') ? LONG_GRACE_MS : GRACE_MS;
  UNTIL((decided = 0, seen = look(who), saw(allowed) || decided), deadline);
  if (strstr(seen, "(unsupported)")) finish(SKIP, format(" # SKIP the system cannot do: %.999s", current_text));
  if (!saw(allowed)) deadline = DEADLINE_MS / 5; /* the system is at fault, so do not wait as long again */
  return saw(allowed);
}

//: await
/* Waits for an effect of this line. If it does not come, a later line will tell what that breaks. */
static void await(const char *(*look)(int), int who, const char *wanted) {
  if (!watch(look, who, wanted))
    printf("# line %d: waited in vain for %s to show %s, and saw %s\n", current_line, names[who], wanted, seen);
}

//: await_reaped
static void await_reaped(int orphan) {
  await(state, orphan, "gone");
  if (!adopts && saw("zombie")) finish(SKIP, " # SKIP the process that adopts orphans does not reap them");
}

//: await_status
/* A barrier: an exit or a stop is complete once the parent can see it. WNOWAIT leaves the status in place. */
static void await_status(int parent, int child, int options) {
  actors[parent].found = 0;
  actors[parent].child = PID(child);
  actors[parent].options = options;
  UNTIL((answers(parent), actors[parent].found == PID(child)), deadline);
  actors[parent].options = 0;
}

//: expect
static void expect(const char *(*look)(int), int who, const char *allowed, const char *clause) {
  int holds = watch(look, who, allowed);
  if (holds && !decided && strstr(seen, "blocks")) { /* nothing shows that a call will not return */ //? may_block
    grace(silence); //? may_block
    holds = watch(look, who, allowed); //? may_block
  } //? may_block
  if (holds) return;
  for (int i = sizeof other_clauses / sizeof *other_clauses; i-- > 0;) //? other_clauses
    if (other_clauses[i].line == current_line && !fnmatch(other_clauses[i].seen, seen, 0)) //? other_clauses
      clause = other_clauses[i].clause; //? other_clauses
  printf("# line %d: %s\n#   expected: %s\n", current_line, current_text, allowed);
  printf("#   seen:     %s\n#   clause:   %s\n", seen, clause);
  finish(FAIL, "");
}

//: settle
/* Every process that is not known to be stopped gives a sign of life. */
static void settle(void) {
  silence = deadline;
  for (int process = 0; process < PROCESSES; process++)
    if (!actors[process].silent) state(process);
}

//: line
static void line(int number, const char *words) {
  settle(); //? SETTLED
  for (int process = 0; process < PROCESSES; process++) //? TARGET
    actors[process].retired |= actors[process].born && !exists(PID(process)) && !exists(-PID(process)); //? TARGET
  current_line = number, current_text = words, seen = "";
}

//: call
/* Lets the thread make its next call. */
static void call(int thread) {
  actors[thread].ordered = current_line;
  need(write(actors[thread].orders[1], "c", 1) == 1, "write");
  if (actors->racers > 0) return; //? race
  UNTIL(actors[thread].begun == current_line || !alive(process_of[thread]), deadline);
}

//: result
static const char *result(int thread) {
  struct actor *actor = &actors[thread];
  int ended = !alive(process_of[thread]);
  ended |= actor->ended; //? thread_ends
  if ((decided = actor->returned == actor->ordered)) return actor->result;
  return ended ? "unfinished" : actor->begun == actor->ordered ? "blocks" : "(not begun)";
}

//: outcome
/* A call that stops or kills its own caller, even indirectly, has no result. */
static const char *outcome(int thread) {
  return strcmp(state(process_of[thread]), "running") ? "unfinished" : result(thread);
}

//: racing
/* The result, if the caller got as far as telling it. */
static const char *racing(int thread) {
  const char *told = result(thread);
  if (decided || strcmp(state(process_of[thread]), "stopped")) return told;
  return told = result(thread), decided ? told : "unfinished";
}

//: race
static int racers[8];

/* Lets the threads make their next calls at once. */
static void race(int count, const int *threads) {
  actors->racers = count + 1;
  for (int i = 0; i < count; i++) call(racers[i] = threads[i]);
  UNTIL(actors->racers == 1, deadline);
  actors->racers = 0;
  for (int i = 0; i < count; i++) UNTIL(strcmp(racing(racers[i]), "(not begun)"), deadline);
}

//: results
static const char *results(int count) {
  static char all[8 * (sizeof actors->result + 2)];
  int every = 1;
  *all = '\0';
  for (int i = 0; i < count; every &= decided, i++) strcat(strcat(all, i ? ", " : ""), racing(racers[i]));
  decided = every;
  return all;
}

//: ready
static int ready(int thread) {
  silence = LONG_GRACE_MS;
  return !strcmp(state(process_of[thread]), "running") && actors[thread].listens &&
         actors[thread].returned == actors[thread].ordered;
}

//: cannot_happen
static void cannot_happen(void) {
  printf("# line %d cannot follow these allowed results, so the test ends there\n", current_line);
}

//: signals
/* The signals whose handler has run in the process. */
static const char *signals(int process) {
  *text = '\0';
  for (int i = 0; signal_names[i].name; i++)
    if (actors[process].signals & 1 << i) add_word(signal_names[i].name);
  return *text ? text : "none";
}

//: siginfo
/* What the process's SIGCHLD handler was last told. */
static const char *siginfo(int process) {
  pid_t pid = actors[process].told_pid;
  return describe(pid, actors[process].told_code, actors[process].told_status);
}

//: effects
/* What the C library has run in the process. */
static const char *effects(int process) {
  static const char *const words[] = {"at_quick_exit", "atexit", "cleanup", "destructor", "flush"};
  while (read(actors[process].output[0], text, sizeof text) > 0) actors[process].effects |= 1 << 4; //? stream
  *text = '\0';
  for (int i = 0; i < 5; i++)
    if (actors[process].effects & 1 << i) add_word(words[i]);
  return *text ? text : "none";
}

//: temporary_file
/* Leaves the file's name in text. */
static int temporary_file(void) {
  const char *folder = getenv("TMPDIR");
  int descriptor = mkstemp(format("%s/exitspec-XXXXXX", folder && *folder ? folder : "/tmp"));
  need(descriptor >= 0, "mkstemp");
  return descriptor;
}

//: unique_name
static char *unique_name(char *name) {
  struct timespec now;
  static int count;
  clock_gettime(CLOCK_REALTIME, &now);
  snprintf(name, 64, "/exitspec-%lx-%lx-%x", (long)getpid(), (long)now.tv_nsec, count++);
  return name;
}

//: open_terminal
/* Both sides stay open in every process. */
static int open_terminal(void) {
  int master = posix_openpt(O_RDWR | O_NOCTTY), slave = -1;
  if (master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0 && ptsname(master))
    slave = open(ptsname(master), O_RDWR | O_NOCTTY);
  need(slave >= 0, "pseudo-terminal");
  return slave;
}

//: PID
static void interrupt(int signal) { interrupted = signal; }

static void handle_signals(void (*action)(int)) {
  static const int all[] = {SIGCHLD, SIGCONT, SIGTSTP, SIGALRM, SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM};
  sigset_t none;
  for (int i = 0; i < 9; i++) sigaction(all[i], &(struct sigaction){.sa_handler = i < 3 ? SIG_DFL : action}, NULL);
  sigemptyset(&none);
  sigprocmask(SIG_SETMASK, &none, NULL);
}

static void prepare(void) {
  void *memory = mmap(NULL, THREADS * sizeof *actors, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);
  need(memory != MAP_FAILED, "mmap");
  actors = memory;
  for (int i = 0; i < PROCESSES; i++) PID(i) = NOBODY;
  for (int i = 0; i < PROCESSES; i++) actors[i].listens = 1;
  for (int i = 0; i < THREADS; i++) need(pipe(actors[i].orders) == 0, "pipe");
  for (int i = 0; i < PROCESSES; i++) //? stream
    need(pipe(actors[i].output) == 0 && fcntl(actors[i].output[0], F_SETFL, O_NONBLOCK) == 0, "pipe"); //? stream
  handle_signals(interrupt);
  alarm(TIMEOUT_S);
  lifelines = temporary_file(), unlink(text);
  adopts = (init = getpid()) == 1;
#ifdef PR_SET_CHILD_SUBREAPER
  adopts |= prctl(PR_SET_CHILD_SUBREAPER, 1UL, 0UL, 0UL, 0UL) == 0;
#endif
}

/* Forks A, which leads a session of its own and has default dispositions. */
static pid_t start(void) {
  pid_t pid = fork();
  need(pid >= 0, "fork");
  if (pid > 0) {
    PID(A) = pid;
    UNTIL(actors[A].born, deadline);
    if (!actors[A].born || !alive(A)) finish(SKIP, " # SKIP this test needs sessions and record locks");
    return pid;
  }
  handle_signals(SIG_DFL);
  for (int i = 0; i < THREADS; i++) close(actors[i].orders[1]);
  dup2(lifelines, STDOUT_FILENO), dup2(lifelines, STDERR_FILENO); /* so that no survivor holds them open */
  if (setsid() < 0) _exit(FAIL);
  be_born(A);
  return 0;
}
