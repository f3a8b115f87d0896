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

bool create_resources(void) {
  scratch_folder(); /* before the first fork, so that all have the same */
  if (!(resources = calloc(trace.resources.count + 1, sizeof *resources))) return false;
  for (int i = 0; i < trace.resources.count; i++) {
    resources[i] = (struct resource){.index = i, .descriptors = {-1, -1}};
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
    close_end(&resource->descriptors[0]);
    close_end(&resource->descriptors[1]);
  }
  dispatch(&(struct call){.job = CLEAN_UP});
  free(resources);
  resources = NULL;
}
