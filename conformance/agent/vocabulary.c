/* Every line that the agent runs. This follows spec/vocabulary.ts. */
#include "calls.h"

#define CALL(name, parameters, traits, flags) {#name, parameters, call_##name, traits, flags}
#define OBSERVE(name, parameters) {#name, parameters, NULL, OBSERVATION, ""}

static const struct signature signatures[] = {
    CALL(fork, "P", QUIET | BOOKKEEPING, ""),
    CALL(_exit, "i", ENDS, ""),
    CALL(_Exit, "i", ENDS, ""),
    CALL(exit, "i", ENDS, ""),
    CALL(return, "i", ENDS, ""),
    CALL(quick_exit, "i", ENDS, ""),
    CALL(subreaper, "", QUIET, ""),

    CALL(kill, "pk", 0, ""),
    CALL(killpg, "pk", 0, ""),
    CALL(sigaction, "sd", 0, "SA_NOCLDWAIT SA_NOCLDSTOP"),
    CALL(block, "s", QUIET, ""),
    CALL(unblock, "s", 0, ""),
    CALL(sigpending, "", QUIET, ""),

    CALL(wait, "", MAY_BLOCK, ""),
    CALL(waitpid, "w", MAY_BLOCK, "WNOHANG WUNTRACED WCONTINUED"),
    CALL(waitid, "w", MAY_BLOCK, "WEXITED WSTOPPED WCONTINUED WNOHANG WNOWAIT"),

    CALL(setsid, "", 0, ""),
    CALL(setpgid, "pp", 0, ""),
    CALL(getppid, "", QUIET, ""),
    CALL(getpgid, "p", QUIET, ""),
    CALL(getsid, "p", QUIET, ""),
    CALL(ctty, "t", QUIET, ""),
    CALL(tcsetpgrp, "tp", 0, ""),
    CALL(tcgetpgrp, "t", QUIET, ""),

    CALL(pipe, "x", QUIET | BOOKKEEPING, ""),
    CALL(close, "e", BOOKKEEPING, ""),
    CALL(read, "x", MAY_BLOCK, ""),
    CALL(aio_read, "x", QUIET | BOOKKEEPING, ""),
    CALL(setlk, "f", QUIET, ""),
    CALL(setlkw, "f", MAY_BLOCK, ""),
    CALL(unlock, "f", 0, ""),
    CALL(getlk, "f", QUIET, ""),
    CALL(ofd_setlk, "l", QUIET | BOOKKEEPING, ""),
    CALL(ofd_close, "l", QUIET | BOOKKEEPING, ""),

    CALL(mmap, "r", QUIET | BOOKKEEPING, ""),
    CALL(munmap, "r", QUIET | BOOKKEEPING, ""),
    CALL(shm_unlink, "r", QUIET, ""),
    CALL(mlock, "r", QUIET | BOOKKEEPING, ""),
    CALL(munlock, "r", QUIET | BOOKKEEPING, ""),
    CALL(mlockall, "", QUIET, ""),
    CALL(shmat, "m", QUIET | BOOKKEEPING, ""),
    CALL(shmdt, "m", QUIET | BOOKKEEPING, ""),
    CALL(shm_rmid, "m", QUIET, ""),
    CALL(shm_nattch, "m", QUIET, ""),

    CALL(semop, "vh", MAY_BLOCK, "SEM_UNDO IPC_NOWAIT"),
    CALL(setval, "vi", 0, ""),
    CALL(semval, "v", QUIET, ""),
    CALL(sem_open, "n", QUIET | BOOKKEEPING, ""),
    CALL(sem_close, "n", QUIET | BOOKKEEPING, ""),
    CALL(sem_unlink, "n", QUIET, ""),
    CALL(mq_open, "q", QUIET | BOOKKEEPING, ""),
    CALL(mq_close, "q", QUIET | BOOKKEEPING, ""),
    CALL(mq_notify, "q", QUIET | BOOKKEEPING, ""),

    CALL(thread, "T", QUIET, ""),
    CALL(pthread_exit, "", ENDS, ""),
    CALL(pthread_cleanup_push, "", QUIET, ""),
    CALL(pthread_setspecific, "", QUIET | BOOKKEEPING, ""),
    CALL(atexit, "", QUIET | BOOKKEEPING, ""),
    CALL(at_quick_exit, "", QUIET | BOOKKEEPING, ""),
    CALL(fputs, "", QUIET | BOOKKEEPING, ""),

    OBSERVE(returns, ""),
    OBSERVE(state, "p"),
    OBSERVE(signals, "p"),
    OBSERVE(siginfo, "p"),
    OBSERVE(effects, "p"),
    OBSERVE(settle, ""),
};

static const char *const model_only[] = {
    "opendir",    "closedir",           "iconv_open",          "iconv_close",
    "catopen",    "catclose",           "typed_mmap",          "typed_munmap",
    "sem_init",   "sem_post",           "aio_write",           "write",
    "lockers",    "shm_exists",         "sem_exists",          "writer",
    "eventnames", "posix_trace_create", "posix_trace_shutdown"};

/* Case matters only where it tells two calls apart: _exit and _Exit. */
const struct signature *find_signature(const char *name) {
  for (int i = 0; i < COUNT(signatures); i++)
    if (!strcmp(signatures[i].name, name)) return &signatures[i];
  for (int i = 0; i < COUNT(signatures); i++)
    if (!strcasecmp(signatures[i].name, name)) return &signatures[i];
  return NULL;
}

bool is_model_only(const char *name) {
  for (int i = 0; i < COUNT(model_only); i++)
    if (!strcasecmp(model_only[i], name)) return true;
  return false;
}

bool is_named(const struct action *action, const char *name) {
  return !strcmp(action->signature->name, name);
}
