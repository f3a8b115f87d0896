// The helpers that a test may need. prelude.ts takes only the parts that a test uses.
//   A line "//: NAME..." starts a part, which is taken if the rest of the file mentions one of the names.
//   A line that ends in "//? WORD" stays only if that word is in use; with "//? !WORD", only if it is not.

//: PID
#ifndef DEADLINE_MS
#define DEADLINE_MS 5000	/* the longest wait for something that must happen */
#endif
#ifndef GRACE_MS
#define GRACE_MS 20		/* the wait for something that must not, where no barrier exists */
#endif
#define LONG_GRACE_MS (10 * GRACE_MS)	/* the same, where it may or may not happen */ //? LONG_GRACE_MS
#define NOBODY (INT_MAX - 1)	/* an ID that no system hands out */
#define PID(process) (actors[process].pid)

enum { PASS = 0, FAIL = 1, SKIP = 4 };

/* One for each thread, in shared memory. A first thread also stands for its process. */
static struct actor {
	int bell[2];				/* a pipe: 'c' for the next call, '?' for a sign of life */
	atomic_int pid, born, listens, silent, asked, answered;
	atomic_int retired;			/* its ID may have passed to somebody else */ //? target
	atomic_int ordered, begun, returned;	/* line numbers */
	atomic_int ended; //? thread_ends
	atomic_int racers;			/* how many have yet to reach the start */ //? race
	atomic_int child, options, found;	/* a question for waitid() */ //? await_status
	atomic_int signals; //? signals
	atomic_int told_pid, told_code, told_status; //? siginfo
	atomic_int effects; //? effects
	int output[2]; //? stream
	char result[128];
} *actors;

static _Thread_local struct actor *me;
static int self;		/* the calling process */ //? self
static int lifelines = -1;	/* a file in which each process locks one byte for as long as it lives */
static int adopts;		/* whether orphans come to the main process */
static int current_line, deadline = DEADLINE_MS, silence = GRACE_MS;
static const char *current_text;
static const char *seen;	/* what the latest check saw */ //? watch
static int decided;		/* and whether that is final */ //? watch
static long naps_taken;
static pid_t init; //? name_of
static volatile sig_atomic_t interrupted;

static void remove_resources(void); //? remove_resources

static int exists(pid_t pid)
{
	return kill(pid, 0) == 0 || errno != ESRCH;
}

static int alive(int process)
{
	struct flock byte = { .l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = process, .l_len = 1 };

	if (!actors[process].born)
		return exists(PID(process));
	return fcntl(lifelines, F_GETLK, &byte) == 0 && byte.l_type != F_UNLCK;
}

/* The main process plays init, so it reaps whenever it waits. */
static void reap_and_sleep(void)
{
	nanosleep(&(struct timespec){ .tv_nsec = 1000000 }, NULL);
	while (waitpid(-1, NULL, WNOHANG) > 0)
		continue;
}

static void clean_up(void)
{
	for (int naps = 0, left = !!actors; left && naps < DEADLINE_MS; naps++) {
		left = 0;
		for (int process = 0; process < PROCESSES; process++)
			if (PID(process) != NOBODY && alive(process))
				left |= kill(PID(process), SIGKILL) == 0;
		reap_and_sleep();
		left |= waitpid(-1, NULL, WNOHANG) >= 0;
	}
	remove_resources(); //? remove_resources
}

static _Noreturn void finish(int verdict, const char *reason)
{
	printf("%sok 1 %s%s%s\n", verdict == FAIL ? "not " : "", TEST, verdict == SKIP ? " # SKIP " : "",
	       verdict == SKIP ? reason : "");
	clean_up();
	exit(verdict);
}

static void need(int success, const char *what)
{
	char reason[128];

	if (success)
		return;
	snprintf(reason, sizeof reason, "%s: %s", what, strerror(errno));
	finish(SKIP, reason);
}

/* Waits are counted in naps, so a machine that stalls does not use them up. */
static void nap(void)
{
	reap_and_sleep();
	naps_taken++;
	if (interrupted) {
		printf("# %s at line %d\n", interrupted == SIGALRM ? "timed out" : "interrupted", current_line);
		finish(FAIL, NULL);
	}
}

//: grace
static void grace(int naps)
{
	while (naps-- > 0)
		nap();
}

//: format text
/* The text lasts until the calling thread's next use. */
#define format(...) (snprintf(text, sizeof text, __VA_ARGS__), text)
static _Thread_local char text[128];

//: name_of
static const char *name_of(pid_t pid)
{
	for (int process = PROCESSES - 1; process >= 0; process--)
		if (PID(process) == pid)
			return names[process];
	return pid == init || (pid > 0 && !adopts) ? "init" : "unknown";
}

//: signal_names
#define SIGNAL(name) { name, #name }
static const struct { int number; const char *name; } signal_names[] = {
	SIGNAL(SIGCHLD), SIGNAL(SIGCONT), SIGNAL(SIGHUP), SIGNAL(SIGKILL),
	SIGNAL(SIGSTOP), SIGNAL(SIGTERM), SIGNAL(SIGTSTP), { 0, NULL }
};

//: list_add
static void list_add(char *list, const char *word)
{
	if (strcmp(list, "none") == 0)
		strcpy(list, word);
	else
		strcat(strcat(list, " "), word);
}

//: describe
static const char *describe(pid_t pid, int code, int value)
{
	const char *how = code == CLD_EXITED ? "exited" : code == CLD_STOPPED ? "stopped" :
			  code == CLD_KILLED || code == CLD_DUMPED ? "killed" : "changed by";

	if (pid == 0)
		return "none";
	if (code == CLD_CONTINUED)
		return format("%s continued", name_of(pid));
	for (int i = 0; code != CLD_EXITED && signal_names[i].name; i++)
		if (signal_names[i].number == value)
			return format("%s %s %s", name_of(pid), how, signal_names[i].name);
	return format("%s %s %d", name_of(pid), how, value);
}

//: turn
/* ---- Helpers of the processes under test ---- */

static int takes_order(struct actor *actor)
{
	char order;
	ssize_t length = read(actor->bell[0], &order, 1);

	if (length == 0)
		_exit(FAIL);	/* the main process has been killed */
	if (length < 0 || order == 'c')
		return length > 0;
	if (actor->options) { //? await_status
		siginfo_t change = { 0 }; //? await_status
 //? await_status
		if (waitid(P_PID, actor->child, &change, actor->options | WNOHANG | WNOWAIT) == 0) //? await_status
			actor->found = change.si_pid; //? await_status
	} //? await_status
	actor->answered++;
	return 0;
}

/* Waits until the main process has reached this line. */
static void turn(int line)
{
	while (!takes_order(me))
		continue;
	if (actors->racers > 0) { //? race
		struct timespec now; //? race
 //? race
		for (actors->racers--; actors->racers > 0;) //? race
			sched_yield(); //? race
		clock_gettime(CLOCK_MONOTONIC, &now); //? race
		if (now.tv_nsec / 1000 % 3 == 0)	/* hesitate, so that other orders turn up */ //? race
			nanosleep(&(struct timespec){ .tv_nsec = now.tv_nsec % 100000 }, NULL); //? race
	} //? race
	me->begun = line;
}

//: idle
static _Noreturn void idle(void)
{
	for (;;)
		turn(0);
}

//: PID
static void be_born(int process)
{
	struct flock byte = { .l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = process, .l_len = 1 };

	self = process; //? self
	me = &actors[process];
	me->pid = getpid();
	me->born = fcntl(lifelines, F_SETLK, &byte) == 0;
}

//: has_deputy
/* A blocked thread is as silent as a stopped one, so another answers for it while its call lasts. */
static _Thread_local pthread_t deputy;
static _Thread_local atomic_int has_deputy;

struct deputy { struct actor *actor; atomic_int *wanted; };

static void *deputise(void *argument)
{
	struct deputy *job = argument;

	while (*job->wanted)
		if (poll(&(struct pollfd){ .fd = job->actor->bell[0], .events = POLLIN }, 1, 2) > 0)
			takes_order(job->actor);
	return NULL;
}

//: may_block
static void may_block(void)
{
	static _Thread_local struct deputy job; //? STOPS
	sigset_t all, mask; //? STOPS
 //? STOPS
	job = (struct deputy){ me, &has_deputy }; //? STOPS
	has_deputy = 1; //? STOPS
	sigfillset(&all); //? STOPS
	pthread_sigmask(SIG_SETMASK, &all, &mask); //? STOPS
	if (pthread_create(&deputy, NULL, deputise, &job) != 0) //? STOPS
		me->listens = has_deputy = 0; //? STOPS
	pthread_sigmask(SIG_SETMASK, &mask, NULL); //? STOPS
	me->listens = 0; //? !STOPS
}

//: report
static void report(const char *result)
{
	snprintf(me->result, sizeof me->result, "%s", result);
	if (atomic_exchange(&has_deputy, 0)) //? has_deputy
		pthread_join(deputy, NULL); //? has_deputy
	me->listens = 1; //? may_block
	me->returned = me->begun;
}

//: REPORT error_name
static const char *error_name(int error)
{
#define NAME(name) if (error == name) return #name
	NAME(EACCES); NAME(EAGAIN); NAME(EBADF); NAME(EBUSY); NAME(ECHILD); NAME(EDEADLK); NAME(EINVAL);
	NAME(ENOENT); NAME(ENOMEM); NAME(ENOTTY); NAME(EPERM); NAME(ERANGE); NAME(ESRCH);
	return format("%s%s", error == ENOSYS || error == ENOTSUP ? "unsupported: " : "", strerror(error));
}

/* Makes a call, again if a signal interrupts it, and leaves its result in words. */
#define REPORT(in_words, call) do { \
	static _Thread_local long value; \
	while ((value = (call)) < 0 && errno == EINTR) \
		continue; \
	report(value < 0 ? error_name(errno) : in_words(value)); \
} while (0)

//: as_ok
#define as_ok(value) "ok"

//: as_number
#define as_number(value) format("%ld", value)

//: as_name
#define as_name(pid) name_of(pid)

//: as_attachments
static _Thread_local struct shmid_ds segment;
#define as_attachments(value) format("%lu", (unsigned long)segment.shm_nattch)

//: as_eof
#define as_eof(value) (value == 0 ? "eof" : "data")

//: or_skip
/* For a call that fails only where the system lacks it, or has run out of something. */
static int or_skip(int failed)
{
	if (failed)
		errno = ENOTSUP;
	return failed ? -1 : 0;
}

//: as_status
static _Thread_local int status;

static const char *as_status(pid_t pid)
{
	if (WIFEXITED(status))
		return describe(pid, CLD_EXITED, WEXITSTATUS(status));
	if (WIFCONTINUED(status))
		return describe(pid, CLD_CONTINUED, SIGCONT);
	if (WIFSTOPPED(status))
		return describe(pid, CLD_STOPPED, WSTOPSIG(status));
	return describe(pid, CLD_KILLED, WTERMSIG(status));
}

//: as_info
static _Thread_local siginfo_t info;
#define as_info(value) describe(info.si_pid, info.si_code, info.si_status)

//: as_group
#define as_group(group) (group > 1 && exists(-group) ? name_of(group) : "none")

//: as_holder
static _Thread_local struct flock lock;
#define as_holder(value) (lock.l_type == F_UNLCK ? "none" : name_of(lock.l_pid))

//: WHOLE_FILE
#define WHOLE_FILE(type) (struct flock){ .l_type = type, .l_whence = SEEK_SET }

//: locked
/* POSIX allows either error for a lock that another holds. */
static int locked(int result)
{
	if (result < 0 && errno == EACCES)
		errno = EAGAIN;
	return result;
}

//: as_pending
static _Thread_local sigset_t pending;

static const char *as_pending(int unused)
{
	(void)unused;
	strcpy(text, "none");
	for (int i = 0; signal_names[i].name; i++)
		if (sigismember(&pending, signal_names[i].number) == 1)
			list_add(text, signal_names[i].name);
	return text;
}

//: only
static const sigset_t *only(int signal)
{
	static _Thread_local sigset_t set;

	sigemptyset(&set);
	sigaddset(&set, signal);
	return &set;
}

//: with_errno
#define with_errno(error) ((errno = (error)) ? -1 : 0)

//: handler
static void handler(int signal, siginfo_t *told, void *context)
{
	(void)signal, (void)told, (void)context;
	if (signal == SIGCHLD) { //? siginfo
		actors[self].told_code = told->si_code; //? siginfo
		actors[self].told_status = told->si_status; //? siginfo
		actors[self].told_pid = told->si_pid; //? siginfo
	} //? siginfo
	for (int i = 0; signal_names[i].name; i++) //? signals
		if (signal_names[i].number == signal) //? signals
			actors[self].signals |= 1 << i; //? signals
}

//: target
/* The ID to signal: never one that has been free for others to take. */
#define target(process) (actors[process].retired ? NOBODY : PID(process))

//: ran
enum { AT_QUICK_EXIT = 1, ATEXIT = 2, CLEANUP = 4, DESTRUCTOR = 8, FLUSH = 16 };
#define ran(effect) (actors[self].effects |= (effect)) //? effects
#define ran(effect) ((void)(effect)) //? !effects

//: exit_handler
static void exit_handler(void) { ran(ATEXIT); }

//: quick_exit_handler
static void quick_exit_handler(void) { ran(AT_QUICK_EXIT); }

//: cleanup_handler
static void cleanup_handler(void *unused) { (void)unused; ran(CLEANUP); }

//: destructor
static pthread_key_t key;
static void destructor(void *unused) { (void)unused; ran(DESTRUCTOR); }

//: stream
static FILE *stream;

//: open_stream
/* Each process's stream leads to a pipe of its own, which shows who flushed. */
static int open_stream(void)
{
	static char buffer[BUFSIZ];

	if (!stream && (stream = fdopen(dup(actors[self].output[1]), "w")))
		setvbuf(stream, buffer, _IOFBF, sizeof buffer);
	return stream != NULL;
}

//: fork_as
/* fork(), with signals held back until the child knows who it is. */
static pid_t fork_as(int child)
{
	sigset_t all, mask;
	pid_t pid;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &mask);
	pid = fork();
	if (pid == 0)
		be_born(child);
	else if (pid > 0)
		PID(child) = pid;
	if (pid == 0 && stream) //? stream
		dup2(me->output[1], fileno(stream)); //? stream
	pthread_sigmask(SIG_SETMASK, &mask, NULL);
	if (pid != 0)
		report(pid > 0 ? "ok" : "unsupported: cannot fork");
	return pid;
}

//: start_thread
/* pthread_create(), with a stack small enough for an ordinary user's mlockall(). */
static int start_thread(int thread, void *(*run)(void *))
{
	pthread_attr_t attributes;
	pthread_t id;

	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, 256 * 1024);
	pthread_attr_setdetachstate(&attributes, PTHREAD_CREATE_DETACHED);
	return or_skip(!(actors[thread].listens = pthread_create(&id, &attributes, run, &actors[thread]) == 0));
}

//: thread_ends
static void thread_ends(void)
{
	me->listens = 0;
	me->ended = 1;
}

//: take
/* Gives up a descriptor, so that its next use fails with EBADF even if the number is in use again. */
static int take(int *descriptor)
{
	int taken = *descriptor;

	*descriptor = -1;
	return taken;
}

//: take_address
static void *take_address(void **address)
{
	void *taken = *address;

	*address = NULL;
	return taken;
}

//: kept_if_locked
static int kept_if_locked(int *descriptor, int result)
{
	int error = errno == EACCES ? EAGAIN : errno == EINVAL ? ENOTSUP : errno;

	if (result < 0)
		close(take(descriptor));
	errno = error;
	return result;
}

//: map_shared
static int map_shared(void **address, int descriptor)
{
	if (descriptor < 0)
		return -1;
	*address = mmap(NULL, 4096, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
	close(descriptor);
	return or_skip(*address == MAP_FAILED);
}

//: read_request
static struct aiocb *read_request(int descriptor)
{
	struct aiocb *request = calloc(1, sizeof *request + 1);

#ifdef __GLIBC__
	/* Otherwise an idle helper thread would keep the process alive for another second. */
	aio_init(&(struct aioinit){ .aio_threads = 20, .aio_num = 64, .aio_idle_time = -1 });
#endif
	request->aio_fildes = descriptor;
	request->aio_buf = request + 1;
	request->aio_nbytes = 1;
	request->aio_sigevent.sigev_notify = SIGEV_NONE;
	return request;
}

//: semun_value
union semun_value { int value; void *pointer; };

//: PID
/* ---- Helpers of the main process, which gives each thread its turn and checks what follows ---- */

/* A barrier: a thread answers only after it has taken its pending signals. */
static int answers(int thread)
{
	struct actor *actor = &actors[thread];

	if (actor->listens)
		actor->asked += write(actor->bell[1], "?", 1) == 1;
	for (int naps = 0; actor->listens && actor->answered < actor->asked; naps++) {
		if (naps == silence || !alive(process_of[thread]))
			return 0;
		nap();
	}
	return 1;
}

static const char *state(int process)
{
	int silent = 0;

	for (int thread = 0; thread < THREADS && !silent && alive(process); thread++)
		silent = process_of[thread] == process && !answers(thread);
	actors[process].silent = silent;
	if (alive(process))
		return silent ? "stopped" : "running";
	return exists(PID(process)) || getpgid(PID(process)) >= 0 ? "zombie" : "gone";
}

//: among
/* Whether the text is one of those in a list such as "zombie | gone". */
static int among(const char *one, const char *list)
{
	size_t length = strlen(one);

	for (; list; list = strchr(list, '|') ? strchr(list, '|') + 2 : NULL)
		if (strncmp(list, one, length) == 0 && (!list[length] || strncmp(list + length, " |", 2) == 0))
			return 1;
	return 0;
}

//: watch
/* Looks until it sees something allowed, or nothing can change any more, or the deadline has passed. */
static int watch(const char *(*look)(int), int who, const char *allowed)
{
	long start = naps_taken;

	silence = strchr(allowed, '|') ? LONG_GRACE_MS : GRACE_MS;
	for (decided = 0; !among(seen = look(who), allowed); nap()) {
		if (strstr(seen, "unsupported")) {
			printf("# line %d: %s: %s\n", current_line, current_text, seen);
			finish(SKIP, "the system lacks something that this test needs");
		}
		if (decided)
			return 0;
		if (naps_taken - start > deadline) {
			deadline = LONG_GRACE_MS;	/* the system is at fault, so do not wait as long again */
			return 0;
		}
	}
	return 1;
}

//: await
/* Waits for an effect of the current line. If it does not come, a later line will tell what that breaks. */
static void await(const char *(*look)(int), int who, const char *allowed)
{
	if (!watch(look, who, allowed))
		printf("# line %d: waited in vain for %s to show %s; saw %s\n", current_line, names[who], allowed, seen);
}

//: await_birth
static void await_birth(int child)
{
	for (int naps = 0; PID(child) != NOBODY && !actors[child].born && naps < deadline; naps++)
		nap();
}

//: await_reaped
static void await_reaped(int orphan)
{
	await(state, orphan, "gone");
	if (!adopts && strcmp(seen, "zombie") == 0)
		finish(SKIP, "the process that adopts orphans here does not reap them");
}

//: await_status
/* A barrier: an exit or a stop is complete once the parent can see it. WNOWAIT leaves the status in place. */
static void await_status(int parent, int child, int options)
{
	long start = naps_taken;

	actors[parent].found = 0;
	actors[parent].child = PID(child);
	actors[parent].options = options;
	for (answers(parent); actors[parent].found != PID(child) && naps_taken - start < deadline; answers(parent))
		nap();
	actors[parent].options = 0;
}

//: expect
static void expect(const char *(*look)(int), int who, const char *allowed, const char *clause)
{
	int holds = watch(look, who, allowed);

	if (holds && !decided && strstr(seen, "blocks")) { //? may_block
		grace(silence);	/* nothing shows that a call will not return */ //? may_block
		holds = watch(look, who, allowed); //? may_block
	} //? may_block
	if (holds)
		return;
	for (int i = 0; other_clauses[i].line; i++) //? other_clauses
		if (other_clauses[i].line == current_line && fnmatch(other_clauses[i].seen, seen, 0) == 0) { //? other_clauses
			clause = other_clauses[i].clause; //? other_clauses
			break; //? other_clauses
		} //? other_clauses
	printf("# line %d: %s\n#   expected: %s\n#   seen:     %s\n#   clause:   %s\n",
	       current_line, current_text, allowed, seen, clause);
	finish(FAIL, NULL);
}

//: saw
#define saw(list) among(seen, list)

//: settle
/* Every process that is not known to be stopped gives a sign of life. */
static void settle(void)
{
	silence = deadline;
	for (int process = 0; process < PROCESSES; process++)
		if (!actors[process].silent)
			state(process);
}

//: line
static void line(int number, const char *words)
{
	settle(); //? SETTLED
	for (int process = 0; process < PROCESSES; process++) //? target
		if (PID(process) != NOBODY && !exists(PID(process)) && !exists(-PID(process))) //? target
			actors[process].retired = 1; //? target
	current_line = number;
	current_text = words;
}

//: order
static void order(int thread)
{
	actors[thread].ordered = current_line;
	need(write(actors[thread].bell[1], "c", 1) == 1, "write");
}

static void await_start(int thread)
{
	for (int naps = 0; actors[thread].begun != current_line && alive(process_of[thread]) && naps < deadline; naps++)
		nap();
}

//: call
/* Lets the thread make its next call. */
static void call(int thread)
{
	order(thread);
	await_start(thread);
}

//: result
static const char *result(int thread)
{
	struct actor *actor = &actors[thread];
	int ended = !alive(process_of[thread]);

	ended |= actor->ended; //? thread_ends
	decided = actor->returned == actor->ordered;
	if (decided)
		return actor->result;
	return ended ? "unfinished" : actor->begun == actor->ordered ? "blocks" : "not begun";
}

//: outcome
/* A call that stops or kills its own caller, even indirectly, has no result. */
static const char *outcome(int thread)
{
	return strcmp(state(process_of[thread]), "running") == 0 ? result(thread) : "unfinished";
}

//: racing
static const char *racing(int thread)
{
	int stopped = actors[thread].returned != actors[thread].ordered &&
		      strcmp(state(process_of[thread]), "stopped") == 0;
	const char *told = result(thread);

	return stopped && !decided ? "unfinished" : told;
}

//: race
static int racers[8];

/* Lets the threads make their next calls at once. */
static void race(int count, const int *threads)
{
	memcpy(racers, threads, count * sizeof *threads);
	actors->racers = count;
	for (int i = 0; i < count; i++)
		order(threads[i]);
	for (int naps = 0; actors->racers > 0 && naps < deadline; naps++)
		nap();
	for (int i = 0; i < count; i++)
		if (!strcmp(racing(threads[i]), "not begun"))
			await_start(threads[i]);
}

//: results
static const char *results(int count)
{
	static char all[8 * (sizeof actors->result + 2)];
	int every = 1;

	all[0] = '\0';
	for (int i = 0; i < count; i++) {
		strcat(strcat(all, i ? ", " : ""), racing(racers[i]));
		every &= decided;
	}
	decided = every;
	return all;
}

//: ready
static int ready(int thread)
{
	silence = LONG_GRACE_MS;
	if (actors[thread].ended) //? thread_ends
		return 0; //? thread_ends
	return actors[thread].listens && !strcmp(state(process_of[thread]), "running") &&
	       actors[thread].returned == actors[thread].ordered;
}

//: cannot_happen
static void cannot_happen(void)
{
	printf("# line %d cannot happen after what was seen, which is allowed; the test ends there\n", current_line);
}

//: signals
/* The signals whose handler has run in the process. */
static const char *signals(int process)
{
	strcpy(text, "none");
	for (int i = 0; signal_names[i].name; i++)
		if (actors[process].signals & 1 << i)
			list_add(text, signal_names[i].name);
	return text;
}

//: forget_signals
/* Forgets only those just seen, since another may have come in the meantime. */
static void forget_signals(int process)
{
	for (int i = 0; signal_names[i].name; i++)
		if (strstr(seen, signal_names[i].name))
			actors[process].signals &= ~(1 << i);
}

//: siginfo
/* What the process's SIGCHLD handler was last told. */
static const char *siginfo(int process)
{
	pid_t pid = actors[process].told_pid;

	return describe(pid, actors[process].told_code, actors[process].told_status);
}

//: effects
/* What the C library has run in the process. */
static const char *effects(int process)
{
	static const char *const words[] = { "at_quick_exit", "atexit", "cleanup", "destructor", "flush" };

	while (read(actors[process].output[0], text, sizeof text) > 0) //? stream
		actors[process].effects |= 16; //? stream
	strcpy(text, "none");
	for (int i = 0; i < 5; i++)
		if (actors[process].effects & 1 << i)
			list_add(text, words[i]);
	return text;
}

//: scratch_file
/* The file keeps its name only if the caller asks for it. */
static int scratch_file(char *name)
{
	const char *folder = getenv("TMPDIR");
	char path[1024];
	int descriptor;

	snprintf(path, sizeof path, "%s/exitspec-XXXXXX", folder && *folder ? folder : "/tmp");
	need((descriptor = mkstemp(path)) >= 0, "mkstemp");
	if (name)
		strcpy(name, path);
	else
		unlink(path);
	return descriptor;
}

//: unique_name
static char *unique_name(char *name)
{
	struct timespec now;
	static int count;

	clock_gettime(CLOCK_REALTIME, &now);
	snprintf(name, 64, "/exitspec-%lx-%lx-%x", (long)getpid(), (long)now.tv_nsec, count++);
	return name;
}

//: open_terminal
/* Both sides stay open in every process. */
static int open_terminal(void)
{
	int master = posix_openpt(O_RDWR | O_NOCTTY), slave = -1;

	need(master >= 0 && grantpt(master) == 0 && unlockpt(master) == 0 && ptsname(master) &&
	     (slave = open(ptsname(master), O_RDWR | O_NOCTTY)) >= 0, "pseudo-terminal");
	return slave;
}

//: start
static void interrupt(int signal)
{
	interrupted = signal;
}

static void handle_signals(void (*action)(int))
{
	static const int fatal[] = { SIGALRM, SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM };
	sigset_t none;

	for (size_t i = 0; i < sizeof fatal / sizeof *fatal; i++)
		sigaction(fatal[i], &(struct sigaction){ .sa_handler = action }, NULL);
	signal(SIGCHLD, SIG_DFL);
	signal(SIGCONT, SIG_DFL);
	signal(SIGTSTP, SIG_DFL);
	sigemptyset(&none);
	sigprocmask(SIG_SETMASK, &none, NULL);
}

static void prepare(void)
{
	void *memory = mmap(NULL, THREADS * sizeof *actors, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1, 0);

	handle_signals(interrupt);
	alarm(TIMEOUT_S);
	init = getpid(); //? name_of
	adopts = getpid() == 1;
#ifdef PR_SET_CHILD_SUBREAPER
	adopts |= prctl(PR_SET_CHILD_SUBREAPER, 1UL, 0UL, 0UL, 0UL) == 0;
#endif
	need(memory != MAP_FAILED, "mmap");
	actors = memory;
	for (int thread = 0; thread < THREADS; thread++) {
		PID(thread) = NOBODY;
		actors[thread].listens = thread < PROCESSES;
	}
	for (int thread = 0; thread < THREADS; thread++) {
		need(pipe(actors[thread].bell) == 0, "pipe");
		need(pipe(actors[thread].output) == 0 && fcntl(actors[thread].output[0], F_SETFL, O_NONBLOCK) == 0, "pipe"); //? stream
	}
	lifelines = scratch_file(NULL);
	need(fcntl(lifelines, F_GETLK, &(struct flock){ .l_type = F_WRLCK, .l_whence = SEEK_SET }) == 0, "record locks");
}

/* Forks A, which leads a session of its own and has default dispositions. */
static pid_t start(void)
{
	pid_t pid = fork();

	need(pid >= 0, "fork");
	if (pid > 0) {
		PID(A) = pid;
		await_birth(A);
		if (!actors[A].born || getsid(pid) != pid)
			finish(SKIP, "the first process cannot lock a file or lead a session");
		return pid;
	}
	handle_signals(SIG_DFL);
	for (int thread = 0; thread < THREADS; thread++)
		close(actors[thread].bell[1]);
	dup2(actors[A].bell[0], STDOUT_FILENO);	/* nothing that is left behind may hold the output open */
	setsid();
	be_born(A);
	return 0;
}
