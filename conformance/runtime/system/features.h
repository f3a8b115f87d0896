/* What the C library offers. Each HAS_ macro may be set with -D; -DFLOOR sets the others to 0. */
#ifndef FEATURES_H
#define FEATURES_H

#define _GNU_SOURCE 1
#define _DARWIN_C_SOURCE 1
#define __EXTENSIONS__ 1

#include <errno.h>
#include <limits.h>
#include <setjmp.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/types.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

#if defined FLOOR
#define OFFERS(header) 0
#elif defined __has_include
#define OFFERS(header) __has_include(header)
#else
#define OFFERS(header) 1
#endif

/* clang-format off */
#if !defined HAS_WAITPID && OFFERS(<sys/wait.h>) && defined WNOHANG
#define HAS_WAITPID 1
#endif
#if !defined HAS_IDS && OFFERS(<unistd.h>) /* of parents, groups and sessions */
#define HAS_IDS 1
#endif
#if !defined HAS_CLOCK && OFFERS(<sys/time.h>)
#define HAS_CLOCK 1
#endif
#if !defined HAS_POLL && OFFERS(<poll.h>) && OFFERS(<sys/select.h>) && OFFERS(<sched.h>)
#define HAS_POLL 1
#endif
#if !defined HAS_UNAME && OFFERS(<sys/utsname.h>)
#define HAS_UNAME 1
#endif
#if !defined HAS_SIGNALS && OFFERS(<signal.h>)
#define HAS_SIGNALS 1
#endif
#if !defined HAS_SIGINFO && HAS_SIGNALS && OFFERS(<signal.h>) && defined WEXITED
#define HAS_SIGINFO 1
#endif
#if !defined HAS_FILES && OFFERS(<fcntl.h>) && OFFERS(<dirent.h>) && OFFERS(<sys/stat.h>)
#define HAS_FILES 1
#endif
#if !defined HAS_EXIT_HANDLERS && HAS_FILES && OFFERS(<stdlib.h>)
#define HAS_EXIT_HANDLERS 1
#endif
#if !defined HAS_QUICK_EXIT && OFFERS(<stdlib.h>) && !defined __APPLE__
#define HAS_QUICK_EXIT 1
#endif
#if !defined HAS_TERMINALS && HAS_FILES && HAS_SIGNALS && OFFERS(<termios.h>) && OFFERS(<sys/ioctl.h>)
#define HAS_TERMINALS 1
#endif
#if !defined HAS_MAPPINGS && HAS_FILES && OFFERS(<sys/mman.h>)
#define HAS_MAPPINGS 1
#endif
#if !defined HAS_THREADS && HAS_SIGNALS && OFFERS(<pthread.h>)
#define HAS_THREADS 1
#endif
#if !defined HAS_SEMAPHORES && HAS_FILES && OFFERS(<semaphore.h>)
#define HAS_SEMAPHORES 1
#endif
#if !defined HAS_SYSTEM_V && OFFERS(<sys/sem.h>) && OFFERS(<sys/shm.h>)
#define HAS_SYSTEM_V 1
#endif
#if !defined HAS_QUEUES && HAS_FILES && HAS_SIGNALS && OFFERS(<mqueue.h>)
#define HAS_QUEUES 1
#endif
#if !defined HAS_AIO && HAS_SIGNALS && OFFERS(<aio.h>)
#define HAS_AIO 1
#endif
#if !defined HAS_MUTEXES && HAS_THREADS && defined EOWNERDEAD && !defined __APPLE__ /* robust ones */
#define HAS_MUTEXES 1
#endif
#if !defined HAS_TIMES && OFFERS(<sys/times.h>) && OFFERS(<sys/resource.h>)
#define HAS_TIMES 1
#endif
#if !defined HAS_FLOCK && HAS_FILES && OFFERS(<sys/file.h>)
#define HAS_FLOCK 1
#endif
#if !defined HAS_EXEC && HAS_FILES && OFFERS(<unistd.h>)
#define HAS_EXEC 1
#endif
#if !defined HAS_INOTIFY && HAS_MAPPINGS && OFFERS(<sys/inotify.h>)
#define HAS_INOTIFY 1
#endif
#if !defined HAS_LINUX && defined __linux__ && OFFERS(<sys/prctl.h>) && OFFERS(<sys/syscall.h>)
#define HAS_LINUX 1
#endif
/* clang-format on */

#if HAS_CLOCK
#include <sys/time.h>
#endif
#if HAS_POLL
#include <poll.h>
#include <sched.h>
#include <sys/select.h>
#endif
#if HAS_UNAME
#include <sys/utsname.h>
#ifdef __GLIBC__
#include <gnu/libc-version.h>
#endif
#endif
#if HAS_SIGNALS
#include <signal.h>
#endif
#if HAS_FILES
#include <dirent.h>
#include <fcntl.h>
#include <sys/stat.h>
#endif
#if HAS_TERMINALS
#include <sys/ioctl.h>
#include <termios.h>
#ifdef __sun
#include <sys/termios.h>
#endif
#endif
#if HAS_MAPPINGS
#include <sys/mman.h>
#endif
#if HAS_THREADS
#include <pthread.h>
#endif
#if HAS_SEMAPHORES
#include <semaphore.h>
#endif
#if HAS_SYSTEM_V
#include <sys/sem.h>
#include <sys/shm.h>
#endif
#if HAS_QUEUES
#include <mqueue.h>
#endif
#if HAS_AIO
#include <aio.h>
#endif
#if HAS_TIMES
#include <sys/resource.h>
#include <sys/times.h>
#endif
#if HAS_FLOCK
#include <sys/file.h>
#endif
#if HAS_INOTIFY
#include <sys/inotify.h>
#endif
#if HAS_LINUX
#include <sys/prctl.h>
#include <sys/syscall.h>
#endif

#ifdef __APPLE__ /* its unnamed semaphores only give ENOSYS, which the probes find */
#pragma clang diagnostic ignored "-Wdeprecated-declarations"
#endif

/* Stands in for one function that the library lacks, as in `#define getsid(...) lacking()`. */
static inline int lacking(void) {
  errno = ENOSYS;
  return -1;
}

/* A port's own definitions go in the file that PORT names. */
#ifdef PORT
#include PORT
#endif

#endif
