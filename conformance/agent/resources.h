/* The objects that a trace names. init creates them before the first fork, and removes them afterwards. */
#ifndef RESOURCES_H
#define RESOURCES_H
#include "world.h"

#if defined _POSIX_MESSAGE_PASSING && _POSIX_MESSAGE_PASSING > 0
#define HAS_QUEUES 1
#include <mqueue.h>
#endif

/* Not shared: fork copies this record just as it copies what the record describes. */
struct resource {
  int error;          /* why it could not be created, or 0 */
  int id;             /* of a segment or semaphore */
  int descriptors[2]; /* a pipe's ends; a terminal and its master; a file; or -1 */
  void *address;      /* a mapped region, or an open named semaphore */
  struct aiocb *request;
#ifdef HAS_QUEUES
  mqd_t queue;
#endif
};

union semaphore_argument {
  int value;
  void *pointer;
};

enum { PATH_SIZE = 1024, OBJECT_SIZE = 4096 };

extern struct resource *resources;
/* Each process locks one byte of this file; the lock's release shows its death where /proc cannot. */
extern int lifelines;

bool create_resources(bool with_lifelines);
void remove_resources(void);
void remove_scratch_folder(void);

/* These return a buffer of the calling thread, which lasts until its next call. */
const char *object_name(int resource);
const char *file_path(int resource);
const char *stream_path(int process);

#endif
