/* Pipes and locks. */
#include "../calls.h"

#if HAS_FILES
/* POSIX allows either error for a lock that another holds. */
int lock_file(int descriptor, int command, short type) {
  struct flock whole = {.l_type = type, .l_whence = SEEK_SET};
  return fcntl(descriptor, command, &whole) == 0 ? 0 : fail(errno == EACCES ? EAGAIN : errno);
}
#endif

#if HAS_AIO
bool parent_had_requests;
#endif

#if HAS_FLOCK
/* False if a lock outlasts the last close, when that is not by the process that took it. */
bool lock_follows_description(const char *path) {
  int file = open(path, O_RDONLY), status;
  pid_t child = fork(), ended;
  if (child == 0) flock(file, LOCK_EX | LOCK_NB), _exit(close(file));
  while (child > 0 && (ended = wait(&status)) > 0 && ended != child) continue;
  close_end(&file);
  file = open(path, O_RDONLY);
  bool released = child > 0 && (flock(file, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK);
  return close_end(&file), released;
}
#endif

static int calls_of_files(struct call *call) {
  int *held = call->resource ? call->resource->descriptors : NULL;

  CALL(pipe, "x", QUIET | BOOKKEEPING) return pipe(held);

  CALL(close, "e", BOOKKEEPING) {
    int outcome = release(&held[call->action->variant]);
    return outcome < 0 && !errno ? fail(EBADF) : outcome;
  }

  CALL(read, "x", MAY_BLOCK) {
    char byte;
    ssize_t length = read(*held, &byte, 1);
    return length < 0 ? -1 : length == 0 ? give(call, "eof") : give(call, "data");
  }

  CALL(write, "W", WRITES | SIGNALS) return write(held[WRITE_END], "x", 1) == 1 ? 0 : -1;

#if HAS_AIO
  AT_BIRTH {
    for (int i = 0; i < trace.resources.count; i++) {
      if (trace.resources.items[i].kind != PIPE_NAME || !resources[i].address) continue;
      resources[i].address = NULL; /* requests are not inherited */
      parent_had_requests = true;
    }
    (void)parent_had_requests; /* a test with no aio_read never reads it */
  }

  CALL(aio_read, "x", BOOKKEEPING) {
    static char byte;
    if (*held < 0) return fail(EBADF); /* the call may put off this error until completion */
    if (call->resource->address && aio_error(call->resource->address) == EINPROGRESS) return 0;
    if (parent_had_requests && trace.traits & WRITES)
      return give_reason(call, UNSUPPORTED, "the C library may queue a child's read behind its parent's");
#ifdef __GLIBC__
    /* Otherwise an idle helper thread would keep the process alive for another second. */
    aio_init(&(struct aioinit){.aio_threads = 20, .aio_num = 64, .aio_idle_time = -1});
#endif
    struct aiocb *request = calloc(1, sizeof *request);
    if (!request) return lacks(call, call->name);
    request->aio_fildes = *held;
    request->aio_buf = &byte;
    request->aio_nbytes = 1;
    request->aio_sigevent.sigev_notify = SIGEV_NONE;
    post(&processes[own_process].has_threads, true); /* the library may start one */
    if (aio_read(request) != 0) return errno == EAGAIN ? lacks(call, call->name) : -1;
    call->resource->address = request;
    return 0;
  }
#endif

#if HAS_FILES
  CREATE('f') return (*held = open_nameless_file()) >= 0 ? 0 : lacks(call, "a scratch file");

  CALL(setlk, "f", QUIET) return lock_file(*held, F_SETLK, F_WRLCK);

  CALL(setlkw, "f", MAY_BLOCK) return lock_file(*held, F_SETLKW, F_WRLCK);

  CALL(unlock, "f", 0) return lock_file(*held, F_SETLK, F_UNLCK);

  CALL(getlk, "f", QUIET) {
    struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    if (fcntl(*held, F_GETLK, &whole) < 0) return -1;
    return whole.l_type == F_UNLCK ? give(call, "none") : give(call, "@%ld", (long)whole.l_pid);
  }
#endif

#if HAS_FILES && defined F_OFD_SETLK
  REMOVE('l') return unlink(SCRATCH_PATH("file", call->resource->index));

  CALL(ofd_setlk, "l", QUIET | BOOKKEEPING) {
    if (*held < 0) *held = open(SCRATCH_PATH("file", call->resource->index), O_RDWR | O_CREAT, 0600);
    if (*held < 0) return lacks(call, "a scratch file");
    if (lock_file(*held, F_OFD_SETLK, F_WRLCK) == 0) return 0;
    int error = errno;
    release(held);
    return fail(error == EINVAL ? ENOSYS : error);
  }

  CALL(ofd_close, "l", QUIET | BOOKKEEPING) return release(held);
#endif

#if HAS_FLOCK
  /* The lock is on the stream's open file description, so it shows when the last copy of that is closed. */
  CREATE('D') {
    static int shows = -1;
    const char *path = SCRATCH_PATH("folder", call->resource->index);
    if (mkdir(path, 0700) != 0) return lacks(call, "a folder");
    if (shows < 0) shows = lock_follows_description(path);
    if (!shows) rmdir(path), give_reason(call, UNSUPPORTED, "no lock shows whether a directory is open");
    return 0;
  }

  REMOVE('D') return rmdir(SCRATCH_PATH("folder", call->resource->index));

  CALL(opendir, "D", QUIET | BOOKKEEPING) {
    if (call->resource->address) return 0;
    DIR *stream = opendir(SCRATCH_PATH("folder", call->resource->index));
    if (!stream) return lacks(call, call->name);
    if (flock(dirfd(stream), LOCK_EX | LOCK_NB) == 0) return call->resource->address = stream, 0;
    if (errno == EWOULDBLOCK) give(call, "ENFILE");
    else lacks(call, "a lock on a directory");
    return closedir(stream), 0;
  }

  CALL(closedir, "D", QUIET | BOOKKEEPING) {
    DIR *stream = call->resource->address;
    call->resource->address = NULL;
    return stream ? closedir(stream) : fail(EBADF);
  }
#endif

  return (void)held, NOT_HERE;
}
