/* Semaphores and message queues. */
#include "calls.h"

#include <sys/sem.h>

int call_semop(const struct action *action) {
  struct sembuf operation = {.sem_op = (short)action->arguments[1], .sem_flg = (short)action->flags};
  return semop(resources[action->resource].id, &operation, 1);
}

int call_setval(const struct action *action) {
  return semctl(resources[action->resource].id, 0, SETVAL,
                (union semaphore_argument){.value = action->arguments[1]});
}

int call_semval(const struct action *action) {
  int value = semctl(resources[action->resource].id, 0, GETVAL);
  return value < 0 ? -1 : give("%d", value);
}

int call_sem_open(const struct action *action) {
  if (resources[action->resource].address) return 0;
  sem_t *semaphore = sem_open(object_name(action->resource), 0);
  if (semaphore == SEM_FAILED) return -1;
  resources[action->resource].address = semaphore;
  return 0;
}

int call_sem_close(const struct action *action) {
  sem_t *semaphore = resources[action->resource].address;
  resources[action->resource].address = NULL;
  return semaphore ? sem_close(semaphore) : fail(EINVAL); /* closing what is not open is undefined */
}

int call_sem_unlink(const struct action *action) { return sem_unlink(object_name(action->resource)); }

#ifdef HAS_QUEUES

int call_mq_open(const struct action *action) {
  mqd_t *queue = &resources[action->resource].queue;
  if (*queue == (mqd_t)-1) *queue = mq_open(object_name(action->resource), O_RDWR);
  return *queue == (mqd_t)-1 ? -1 : 0;
}

int call_mq_close(const struct action *action) {
  mqd_t queue = resources[action->resource].queue;
  resources[action->resource].queue = (mqd_t)-1;
  return mq_close(queue);
}

int call_mq_notify(const struct action *action) {
  struct sigevent silently = {.sigev_notify = SIGEV_NONE};
  return mq_notify(resources[action->resource].queue, &silently);
}

#else

int call_mq_open(const struct action *action) {
  (void)action;
  return fail(ENOSYS);
}

int call_mq_close(const struct action *action) { return call_mq_open(action); }
int call_mq_notify(const struct action *action) { return call_mq_open(action); }

#endif
