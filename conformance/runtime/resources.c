/* The objects that a trace names. */
#include "calls.h"

struct resource *resources;

const char *scratch_path(struct path *path, const char *kind, int index) {
  const char *folder = scratch_folder();
  if (folder) snprintf(path->text, sizeof path->text, "%.950s/%s-%d", folder, kind, index);
  return path->text;
}

/* The folder's random name keeps programs apart, even if each is PID 1 of its own namespace. */
const char *object_name(struct path *path, const struct resource *resource) {
  const char *folder = scratch_folder();
  if (folder) snprintf(path->text, sizeof path->text, "%.64s-%d", strrchr(folder, '/'), resource->index);
  else snprintf(path->text, sizeof path->text, "/exitspec-%ld-%d", (long)init_pid, resource->index);
  return path->text;
}

/* So that init does not remove what has got the same ID since. */
void note_removal(const struct resource *resource) {
  atomic_int *word = &world->removed[resource->index / 32];
  post(word, (int)((unsigned)*word | 1u << resource->index % 32));
}

bool was_removed(const struct resource *resource) {
  return (unsigned)world->removed[resource->index / 32] >> resource->index % 32 & 1;
}

/* Linux keeps shared objects as files, and tells a watcher when the last user of one without a name lets go.
   Unlike the count of free blocks, that is not disturbed by other programs. */
static int watch_name(const char *prefix, const char *name) {
  char path[PATH_SIZE];
  snprintf(path, sizeof path, "/dev/shm/%s%.900s", prefix, name + 1);
  return watch_file(path);
}

/* Some systems tell at the unlink, or never. */
static bool watching_works(void) {
  static int works = -1;
#if HAS_INOTIFY
  if (works >= 0) return works;
  const char *name = object_name(&(struct path){""}, &(struct resource){.index = -1});
  int file = shm_open(name, O_RDWR | O_CREAT | O_EXCL, 0600), watch = watch_name("", name);
  void *memory = file < 0 ? NULL : map_file(file, OBJECT_SIZE);
  close_end(&file);
  shm_unlink(name);
  works = memory && watch >= 0 && !has_vanished(watch);
  if (memory) unmap_shared(memory, OBJECT_SIZE);
  works = works && has_vanished(watch);
  close_end(&watch);
#endif
  return works > 0;
}

/* The C library may put `prefix` before the name of the file. */
void watch_object(struct resource *resource, const char *prefix) {
  const char *name = object_name(&(struct path){""}, resource);
  if (!(trace.traits & SEES_NAMELESS) || !watching_works()) return;
  if ((*resource->descriptors = watch_name(prefix, name)) < 0) *resource->descriptors = watch_name("", name);
}

int give_existence(struct call *call) {
  const struct resource *resource = &resources[call->action->resource];
  atomic_int *vanished = &commons[resource->index].state;
  if (*resource->descriptors < 0) return give_reason(call, UNSEEN, "nothing shows an object without a name");
  if (has_vanished(*resource->descriptors)) *vanished = true;
  return give(call, *vanished ? "no" : "yes");
}

bool create_resources(void) {
  scratch_folder(); /* before the first fork, so that all have the same */
  if (!(resources = calloc(trace.resources.count + 1, sizeof *resources))) return false;
  for (int i = 0; i < trace.resources.count; i++) {
    resources[i] = (struct resource){.index = i, .descriptors = {-1, -1, -1}};
    struct call call = {.job = CREATE_RESOURCE, .resource = &resources[i]};
    dispatch(&call);
    if (call.verdict != RAN) snprintf(resources[i].lack, sizeof resources[i].lack, "%.79s", call.result);
  }
  return true;
}

void remove_resources(void) {
  if (!resources) return;
  for (struct resource *resource = resources; resource < resources + trace.resources.count; resource++) {
    if (!*resource->lack && !was_removed(resource))
      dispatch(&(struct call){.job = REMOVE_RESOURCE, .resource = resource});
    for (int i = 0; i < COUNT(resource->descriptors); i++) close_end(&resource->descriptors[i]);
  }
  dispatch(&(struct call){.job = CLEAN_UP});
  free(resources);
  resources = NULL;
}
