/* Terminals, pipes and locks. A descriptor that the process does not hold is -1, so the system gives EBADF.
 */
#include "calls.h"

#include <sys/ioctl.h>

#if defined _POSIX_ASYNCHRONOUS_IO && _POSIX_ASYNCHRONOUS_IO > 0
#define HAS_AIO 1
#include <aio.h>
#endif

static int *descriptors(const struct action *action) { return resources[action->resource].descriptors; }

static int release(int *descriptor) {
  int closing = *descriptor;
  *descriptor = -1;
  return close(closing);
}

/* POSIX leaves open how a session acquires its terminal. */
int call_ctty(const struct action *action) {
#ifdef TIOCSCTTY
  return ioctl(*descriptors(action), TIOCSCTTY, 0);
#else
  (void)action;
  return fail(ENOSYS);
#endif
}

int call_tcsetpgrp(const struct action *action) {
  sigset_t set;
  sigemptyset(&set);
  sigaddset(&set, SIGTTOU);
  pthread_sigmask(SIG_BLOCK, &set, NULL); /* no line can see this signal, so it may stay blocked */
  return tcsetpgrp(*descriptors(action), group_id(action->arguments[1], false));
}

int call_tcgetpgrp(const struct action *action) {
  pid_t group = tcgetpgrp(*descriptors(action));
  if (group < 0) return -1;
  int leader = process_with(group);
  bool exists = group_exists(group) && !(leader >= 0 && processes[leader].group_gone);
  return give("%s", exists ? name_of(leader) : "none");
}

int call_pipe(const struct action *action) { return pipe(descriptors(action)); }
int call_close(const struct action *action) { return release(&descriptors(action)[action->variant]); }

int call_read(const struct action *action) {
  char byte;
  ssize_t length = read(*descriptors(action), &byte, 1);
  return length < 0 ? -1 : length == 0 ? give("eof") : fail(EIO) /* nothing was written */;
}

int call_aio_read(const struct action *action) {
#ifdef HAS_AIO
  static char byte;
  static int owner = -1;
  struct resource *pipe = &resources[action->resource];
  if (owner != own_process) { /* requests are not inherited */
    for (int i = 0; i < trace.resources.count; i++) resources[i].request = NULL;
    owner = own_process;
  }
  if (*pipe->descriptors < 0) return fail(EBADF); /* aio_read may put off this error until completion */
  if (pipe->request) return 0;
#ifdef __GLIBC__
  /* Otherwise an idle helper thread would keep the process alive for another second. */
  aio_init(&(struct aioinit){.aio_threads = 20, .aio_num = 64, .aio_idle_time = -1});
#endif
  if (!(pipe->request = malloc(sizeof *pipe->request))) return lacks("aio_read");
  *pipe->request = (struct aiocb){.aio_fildes = *pipe->descriptors,
                                  .aio_buf = &byte,
                                  .aio_nbytes = 1,
                                  .aio_sigevent.sigev_notify = SIGEV_NONE};
  if (aio_read(pipe->request) == 0) return 0;
  pipe->request = NULL;
  return errno == EAGAIN ? lacks("aio_read") : -1;
#else
  (void)action;
  return fail(ENOSYS);
#endif
}

static int lock(int descriptor, int command, short type) {
  struct flock whole = {.l_type = type, .l_whence = SEEK_SET};
  if (fcntl(descriptor, command, &whole) == 0) return 0;
  return fail(errno == EACCES ? EAGAIN : errno);
}

int call_setlk(const struct action *action) { return lock(*descriptors(action), F_SETLK, F_WRLCK); }
int call_setlkw(const struct action *action) { return lock(*descriptors(action), F_SETLKW, F_WRLCK); }
int call_unlock(const struct action *action) { return lock(*descriptors(action), F_SETLK, F_UNLCK); }

int call_getlk(const struct action *action) {
  struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
  if (fcntl(*descriptors(action), F_GETLK, &whole) < 0) return -1;
  return give("%s", whole.l_type == F_UNLCK ? "none" : name_of(process_with(whole.l_pid)));
}

int call_ofd_setlk(const struct action *action) {
#ifdef F_OFD_SETLK
  int *held = descriptors(action);
  if (*held < 0) *held = open(file_path(action->resource), O_RDWR | O_CREAT, 0600);
  if (*held < 0) return lacks("open");
  if (lock(*held, F_OFD_SETLK, F_WRLCK) == 0) return 0;
  int error = errno;
  release(held);
  return fail(error == EINVAL ? ENOSYS : error);
#else
  (void)action;
  return fail(ENOSYS);
#endif
}

int call_ofd_close(const struct action *action) { return release(descriptors(action)); }
