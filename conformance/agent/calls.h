/* The calls, as test processes make them. Like a system call, each returns a negative number and sets
   errno on failure. Otherwise its result is `ok`, or what it has written with give(). */
#ifndef CALLS_H
#define CALLS_H
#include "resources.h"

typedef int call(const struct action *action);

/* calls_processes.c */
call call_fork, call__exit, call__Exit, call_subreaper, call_wait, call_waitpid, call_waitid, call_setsid,
    call_setpgid, call_getppid, call_getpgid, call_getsid;
/* calls_signals.c */
call call_kill, call_killpg, call_sigaction, call_block, call_unblock, call_sigpending;
/* calls_files.c */
call call_ctty, call_tcsetpgrp, call_tcgetpgrp, call_pipe, call_close, call_read, call_aio_read, call_setlk,
    call_setlkw, call_unlock, call_getlk, call_ofd_setlk, call_ofd_close;
/* calls_memory.c */
call call_mmap, call_munmap, call_shm_unlink, call_mlock, call_munlock, call_mlockall, call_shmat, call_shmdt,
    call_shm_rmid, call_shm_nattch;
/* calls_ipc.c */
call call_semop, call_setval, call_semval, call_sem_open, call_sem_close, call_sem_unlink, call_mq_open,
    call_mq_close, call_mq_notify;
/* calls_library.c */
call call_exit, call_return, call_quick_exit, call_atexit, call_at_quick_exit, call_fputs, call_thread,
    call_pthread_exit, call_pthread_cleanup_push, call_pthread_setspecific;
void redirect_stream(void);
void on_cleanup(void *unused);

/* actor.c */
struct self {
  struct thread *thread;
  bool runs_main; /* main() is on its stack */
  bool wants_cleanup, returning;
  int status; /* what main() returns */
};
extern _Thread_local struct self self;
extern int own_process;

int give(const char *format, ...) LIKE_PRINTF(1);
int give_name(pid_t pid);
int fail(int error);
/* The line has no result, since the system lacks something; errno says what. */
int lacks(const char *what);
void be_born(int process);
bool start_thread(pthread_t *thread, void *(*body)(void *), void *argument);
void *live_as_thread(void *thread);

/* heartbeat.c */
bool start_heartbeat(pthread_t *heartbeat);
void stop_heartbeat(pthread_t heartbeat);

#endif
