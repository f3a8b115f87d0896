/* All that the runtime itself asks of the system, beside fork, _exit, wait, pipe, read, write and close.
   Each function may fail, and a port changes only this folder. */
#ifndef SYSTEM_H
#define SYSTEM_H
#include "features.h"

#define COUNT(array) ((int)(sizeof(array) / sizeof *(array)))

#ifdef __GNUC__
#define LIKE_PRINTF(position) __attribute__((format(printf, position, position + 1)))
#else
#define LIKE_PRINTF(position)
#endif

/* time.c */
typedef long long microseconds;
enum { MILLISECOND = 1000, SECOND = 1000000 };
enum clock_way { MONOTONIC_CLOCK, TIME_OF_DAY, COUNTED_NAPS };
enum nap_way { BY_NANOSLEEP, BY_USLEEP, BY_POLL, BY_SELECT, BY_SLEEP };
microseconds read_clock(enum clock_way way); /* negative if there is no such clock */
bool sleep_by(enum nap_way way, microseconds length);
void yield_processor(void);
int await_input(int descriptor, microseconds length); /* 1 if there is some, 0 if not, or -1 */

/* processes.c */
enum finder { BY_KILL, BY_GETPGID, BY_PROC, NO_FINDER };
pid_t own_id(void);
pid_t parent_id(void);
pid_t group_of(pid_t pid);
bool finds_process(enum finder finder, pid_t pid);
bool finds_group(pid_t group);
pid_t reap_without_waiting(pid_t pid); /* a child that has ended, 0 if there is none yet, or -1 */
bool has_ended(int status);
void end_process(pid_t pid);
void continue_process(pid_t pid);
bool start_session(void);
bool become_subreaper(void);
void name_system(char *text, size_t size);

/* signals.c */
extern volatile int interrupted; /* the signal that told the program to end, or 0 */
enum { LOST_READER = 13 };       /* stands for SIGPIPE */
void catch_interruptions(void);
void catch_faults(void (*handler)(int));
void restore_signals(void);
bool handler_gets_siginfo(void);
void enter_kernel(void);
#if HAS_SIGNALS
typedef sigset_t signal_mask;
int change_mask(int how, const sigset_t *set, sigset_t *old);
#else
typedef int signal_mask;
#endif
void hold_signals(signal_mask *old);
void release_signals(const signal_mask *old);

/* threads.c */
#if HAS_THREADS
typedef pthread_t thread_handle;
#else
typedef int thread_handle;
#endif
bool start_thread(thread_handle *thread, void *(*body)(void *), void *argument);
void join_thread(thread_handle thread);
long own_thread_id(void);
void lock_process(bool locked);
#if HAS_SEMAPHORES
typedef sem_t shared_semaphore;
#else
typedef int shared_semaphore;
#endif
bool create_semaphore(shared_semaphore *semaphore);
bool post_semaphore(shared_semaphore *semaphore);
bool await_semaphore(shared_semaphore *semaphore);

/* files.c */
enum memory_way { ANONYMOUS_MEMORY, FILE_MEMORY, NO_MEMORY };
enum { PATH_SIZE = 1024 };
const char *scratch_folder(void); /* made on first use; NULL if it cannot be */
void remove_scratch_folder(void);
int open_nameless_file(void);
void *map_shared(enum memory_way way, size_t size); /* zeroed, or NULL */
void *map_file(int file, size_t size);              /* makes it so long, or gives NULL */
void unmap_shared(void *memory, size_t size);
bool lock_byte(int file, int position);
int is_byte_locked(int file, int position); /* 1, 0 or -1 */
bool make_nonblocking(int descriptor);
bool has_lost_reader(int descriptor);
int open_to_read(const char *path);
bool read_file(const char *path, char *text, size_t size);
long read_number_link(const char *path);
void list_numbers(const char *folder, void (*visit)(long number, void *context), void *context);
ssize_t write_some(int descriptor, const char *text);
int watch_file(const char *path); /* a descriptor for has_vanished, or -1 */
bool has_vanished(int watch);     /* true once, when the file has lost its last name and its last user */
void finish_output(void);

#endif
