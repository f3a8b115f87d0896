/* Threads, and semaphores that wake a thread of another process. */
#include "system.h"

#if HAS_THREADS
/* The stack is small so that locking all memory stays within an ordinary user's limit. */
bool start_thread(thread_handle *thread, void *(*body)(void *), void *argument) {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, 256 * 1024);
  int error = pthread_create(thread, &attributes, body, argument);
  pthread_attr_destroy(&attributes);
  if (error > 0) errno = error;
  return error == 0;
}

void join_thread(thread_handle thread) { pthread_join(thread, NULL); }

void lock_process(bool locked) {
  static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
  if (locked) pthread_mutex_lock(&mutex);
  else pthread_mutex_unlock(&mutex);
}
#else
bool start_thread(thread_handle *thread, void *(*body)(void *), void *argument) {
  return (void)thread, (void)body, (void)argument, lacking() == 0;
}
void join_thread(thread_handle thread) { (void)thread; }
void lock_process(bool locked) { (void)locked; }
#endif

long own_thread_id(void) {
#if HAS_LINUX && defined SYS_gettid
  return syscall(SYS_gettid);
#else
  return 0;
#endif
}

#if HAS_SEMAPHORES
bool create_semaphore(shared_semaphore *semaphore) { return sem_init(semaphore, true, 0) == 0; }
bool post_semaphore(shared_semaphore *semaphore) { return sem_post(semaphore) == 0; }
bool await_semaphore(shared_semaphore *semaphore) { return sem_wait(semaphore) == 0 || errno == EINTR; }
#else
bool create_semaphore(shared_semaphore *semaphore) { return (void)semaphore, lacking() == 0; }
bool post_semaphore(shared_semaphore *semaphore) { return (void)semaphore, false; }
bool await_semaphore(shared_semaphore *semaphore) { return (void)semaphore, false; }
#endif
