/* Mappings, memory locks and XSI shared memory. The address of what is not mapped is NULL. */
#include "../calls.h"

#if HAS_SYSTEM_V
struct attachment {
  const struct resource *segment;
  void *address;
} attachments[1024];
int attachment_count;
#endif

static int calls_of_memory(struct call *call) {
  struct resource *object = call->resource;

#if HAS_MAPPINGS
  CREATE('r') {
    int descriptor = shm_open(OBJECT_NAME(call), O_RDWR | O_CREAT | O_EXCL, 0600);
    if (descriptor < 0 || ftruncate(descriptor, OBJECT_SIZE) != 0) lacks(call, "shared memory objects");
    if (descriptor >= 0 && call->verdict != RAN) shm_unlink(OBJECT_NAME(call));
    watch_object(object, "");
    return close_end(&descriptor), 0;
  }

  REMOVE('r') return shm_unlink(OBJECT_NAME(call));

  CALL(mmap, "r", QUIET | BOOKKEEPING) {
    if (object->address) return 0;
    int descriptor = shm_open(OBJECT_NAME(call), O_RDWR, 0);
    if (descriptor < 0) return -1;
    void *address = mmap(NULL, OBJECT_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
    if (address == MAP_FAILED) lacks(call, call->name);
    else object->address = address;
    return close(descriptor);
  }

  CALL(munmap, "r", QUIET | BOOKKEEPING) {
    void *address = object->address;
    object->address = NULL;
    return address ? munmap(address, OBJECT_SIZE) : 0;
  }

  CALL(shm_unlink, "r", QUIET) return shm_unlink(OBJECT_NAME(call));

  CALL(shm_exists, "r", OBSERVATION | SEES_NAMELESS) return give_existence(call);

  CALL(mlock, "r", QUIET | BOOKKEEPING) {
    if (mlock(object->address, OBJECT_SIZE) == 0) return 0;
    return object->address || errno == EPERM ? lacks(call, "memory cannot be locked") : -1;
  }

  CALL(munlock, "r", QUIET | BOOKKEEPING) return munlock(object->address, OBJECT_SIZE);
#endif

#if HAS_MAPPINGS && defined MS_INVALIDATE
  CALL(locked, "r", QUIET | BOOKKEEPING) {
    if (!object->address) return fail(ENOMEM);
    if (msync(object->address, OBJECT_SIZE, MS_ASYNC | MS_INVALIDATE) == 0) return give(call, "no");
    return errno == EBUSY ? give(call, "yes") : lacks(call, "msync");
  }
#endif

#if HAS_MAPPINGS && defined MCL_CURRENT
  CALL(mlockall, "", QUIET) return mlockall(MCL_CURRENT) == 0 ? 0 : lacks(call, "memory cannot be locked");
#endif

#if HAS_SYSTEM_V
  CREATE('m') {
    object->id = shmget(IPC_PRIVATE, OBJECT_SIZE, 0600);
    return object->id >= 0 ? 0 : lacks(call, "System V shared memory");
  }

  REMOVE('m') return shmctl(object->id, IPC_RMID, NULL);

  CALL(shmat, "m", QUIET | BOOKKEEPING) {
    if (attachment_count == COUNT(attachments)) return fail(EMFILE);
    void *address = shmat(object->id, NULL, 0);
    if (address == (void *)-1) return -1;
    attachments[attachment_count++] = (struct attachment){object, address};
    return 0;
  }

  CALL(shmdt, "m", QUIET | BOOKKEEPING) {
    for (int i = 0; i < attachment_count; i++) {
      if (attachments[i].segment != object) continue;
      void *address = attachments[i].address;
      attachments[i] = attachments[--attachment_count];
      return shmdt(address);
    }
    return shmdt(NULL);
  }

  CALL(shm_rmid, "m", QUIET) {
    if (shmctl(object->id, IPC_RMID, NULL) < 0) return -1;
    return note_removal(object), 0;
  }

  CALL(shm_nattch, "m", QUIET) {
    struct shmid_ds status;
    if (shmctl(object->id, IPC_STAT, &status) < 0) return -1;
    return give(call, "%lu", (unsigned long)status.shm_nattch);
  }
#endif

  return (void)object, NOT_HERE;
}
