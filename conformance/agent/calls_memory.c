/* Mappings, memory locks and XSI shared memory. The address of what is not mapped is NULL. */
#include "calls.h"

#include <sys/mman.h>
#include <sys/shm.h>

static struct attachment {
  int segment;
  void *address;
} attachments[1024];
static int attachment_count;

int call_mmap(const struct action *action) {
  struct resource *region = &resources[action->resource];
  if (region->address) return 0;
  int descriptor = shm_open(object_name(action->resource), O_RDWR, 0);
  if (descriptor < 0) return -1;
  void *address = mmap(NULL, OBJECT_SIZE, PROT_READ | PROT_WRITE, MAP_SHARED, descriptor, 0);
  if (address == MAP_FAILED) lacks("mmap");
  else region->address = address;
  return close(descriptor);
}

int call_munmap(const struct action *action) {
  void *address = resources[action->resource].address;
  resources[action->resource].address = NULL;
  return address ? munmap(address, OBJECT_SIZE) : 0;
}

int call_shm_unlink(const struct action *action) { return shm_unlink(object_name(action->resource)); }

int call_mlock(const struct action *action) {
  void *address = resources[action->resource].address;
  if (mlock(address, OBJECT_SIZE) == 0) return 0;
  return address || errno == EPERM ? lacks("memory cannot be locked") : -1;
}

int call_munlock(const struct action *action) {
  return munlock(resources[action->resource].address, OBJECT_SIZE);
}

int call_mlockall(const struct action *action) {
  (void)action;
  return mlockall(MCL_CURRENT) == 0 ? 0 : lacks("memory cannot be locked");
}

int call_shmat(const struct action *action) {
  if (attachment_count == COUNT(attachments)) return fail(EMFILE);
  void *address = shmat(resources[action->resource].id, NULL, 0);
  if (address == (void *)-1) return -1;
  attachments[attachment_count++] = (struct attachment){action->resource, address};
  return 0;
}

int call_shmdt(const struct action *action) {
  for (int i = 0; i < attachment_count; i++) {
    if (attachments[i].segment != action->resource) continue;
    void *address = attachments[i].address;
    attachments[i] = attachments[--attachment_count];
    return shmdt(address);
  }
  return shmdt(NULL);
}

int call_shm_rmid(const struct action *action) {
  if (shmctl(resources[action->resource].id, IPC_RMID, NULL) < 0) return -1;
  world->segment_removed[action->resource] = true;
  return 0;
}

int call_shm_nattch(const struct action *action) {
  struct shmid_ds status;
  if (shmctl(resources[action->resource].id, IPC_STAT, &status) < 0) return -1;
  return give("%lu", (unsigned long)status.shm_nattch);
}
