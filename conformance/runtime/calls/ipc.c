/* Semaphores, message queues and mutexes. */
#include "../calls.h"

union semaphore_argument {
  int value;
  void *pointer;
};

static int calls_of_ipc(struct call *call) {
  struct resource *object = call->resource;

#if HAS_SYSTEM_V
  CREATE('v') {
    if ((object->id = semget(IPC_PRIVATE, 1, 0600)) < 0) return lacks(call, "System V semaphores");
    return semctl(object->id, 0, SETVAL, (union semaphore_argument){.value = 0});
  }

  REMOVE('v') return semctl(object->id, 0, IPC_RMID);

  CALL(semop, "vh", MAY_BLOCK, {WORD(SEM_UNDO), WORD(IPC_NOWAIT)}) {
    struct sembuf operation = {.sem_op = (short)call->argument[1], .sem_flg = (short)call->flags};
    return semop(object->id, &operation, 1);
  }

  CALL(setval, "vi", 0)
    return semctl(object->id, 0, SETVAL, (union semaphore_argument){.value = call->argument[1]});

  CALL(semval, "v", QUIET) {
    int value = semctl(object->id, 0, GETVAL);
    return value < 0 ? -1 : give(call, "%d", value);
  }
#endif

#if HAS_SEMAPHORES
  CREATE('n') {
    sem_t *semaphore = sem_open(OBJECT_NAME(call), O_CREAT | O_EXCL, 0600, 0);
    if (semaphore == SEM_FAILED) return lacks(call, "named semaphores");
    sem_close(semaphore);
    return watch_object(object, "sem."), 0;
  }

  REMOVE('n') return sem_unlink(OBJECT_NAME(call));

  CALL(sem_open, "n", QUIET | BOOKKEEPING) {
    sem_t *semaphore = object->address ? object->address : sem_open(OBJECT_NAME(call), 0);
    if (semaphore == SEM_FAILED) return -1;
    object->address = semaphore;
    return 0;
  }

  CALL(sem_close, "n", QUIET | BOOKKEEPING) {
    sem_t *semaphore = object->address;
    object->address = NULL;
    return semaphore ? sem_close(semaphore) : fail(EINVAL); /* closing what is not open is undefined */
  }

  CALL(sem_unlink, "n", QUIET) return sem_unlink(OBJECT_NAME(call));

  CALL(sem_exists, "n", OBSERVATION | SEES_NAMELESS) return give_existence(call);
#endif

#if HAS_QUEUES
  CREATE('q') {
    struct mq_attr smallest = {.mq_maxmsg = 1, .mq_msgsize = 1};
    mqd_t queue = mq_open(OBJECT_NAME(call), O_RDWR | O_CREAT | O_EXCL, 0600, &smallest);
    if (queue == (mqd_t)-1 || !(object->address = malloc(sizeof queue))) return lacks(call, "message queues");
    *(mqd_t *)object->address = (mqd_t)-1;
    return mq_close(queue);
  }

  AFTER_EXEC('q') {
    if ((object->address = malloc(sizeof(mqd_t)))) *(mqd_t *)object->address = (mqd_t)-1;
    return 0;
  }

  REMOVE('q') return free(object->address), mq_unlink(OBJECT_NAME(call));

  CALL(mq_open, "q", QUIET | BOOKKEEPING) {
    mqd_t *queue = object->address;
    if (*queue == (mqd_t)-1) *queue = mq_open(OBJECT_NAME(call), O_RDWR);
    return *queue == (mqd_t)-1 ? -1 : 0;
  }

  CALL(mq_close, "q", QUIET | BOOKKEEPING) {
    mqd_t *queue = object->address, closing = *queue;
    *queue = (mqd_t)-1;
    return mq_close(closing);
  }

  CALL(mq_notify, "q", QUIET | BOOKKEEPING) {
    struct sigevent silently = {.sigev_notify = SIGEV_NONE};
    return mq_notify(*(mqd_t *)object->address, &silently);
  }
#endif

#if HAS_MUTEXES
  CREATE('u') {
    pthread_mutexattr_t attributes;
    if (footing.memory == NO_MEMORY) return give_reason(call, UNSUPPORTED, "the system has no shared memory");
    bool made = !(errno = pthread_mutexattr_init(&attributes)) &&
                !(errno = pthread_mutexattr_setpshared(&attributes, PTHREAD_PROCESS_SHARED)) &&
                !(errno = pthread_mutexattr_setrobust(&attributes, PTHREAD_MUTEX_ROBUST)) &&
                !(errno = pthread_mutex_init(&commons[object->index].mutex, &attributes));
    return made ? 0 : lacks(call, "robust mutexes");
  }

  CALL(mutex_lock, "u", MAY_BLOCK) {
    int error = pthread_mutex_lock(&commons[object->index].mutex);
    if (error != EOWNERDEAD) return error ? fail(error) : 0;
    pthread_mutex_consistent(&commons[object->index].mutex);
    return give(call, "EOWNERDEAD");
  }

  CALL(mutex_unlock, "u", 0) return (errno = pthread_mutex_unlock(&commons[object->index].mutex)) ? -1 : 0;
#endif

  return (void)object, NOT_HERE;
}
