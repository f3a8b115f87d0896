/**
 * Resources that a process only opens and closes. Its children share them, and they are free after the last
 * close.
 */
import type { Handle, Named, Shared } from '../state';
import type { Result, World } from '../world';

export function stillOpen<H extends Handle<unknown>>(handles: readonly H[]): H[] {
  return handles.filter((handle) => handle.open);
}

/**
 * Takes a directory stream, a conversion or catalog descriptor, typed memory or a lock on an open file
 * description. Gives the errno `busy` if others hold it.
 */
function takeShared(_world: World, handle: Handle<Shared>, busy: string): Result {
  if (handle.open) return 'ok';
  if (handle.resource.users > 0) return busy;
  handle.open = true;
  handle.resource.users++;
  return 'ok';
}

/** Lets go of such a resource, or gives the errno `notOpen`. */
function releaseShared(_world: World, handle: Handle<Shared>, notOpen: string): Result {
  if (!handle.open) return notOpen;
  handle.open = false;
  handle.resource.users--;
  return 'ok';
}

/** Opens a named semaphore or a shared memory object, unless it has been unlinked. */
function openNamed(_world: World, handle: Handle<Named>): Result {
  if (handle.open) return 'ok';
  if (handle.resource.unlinked) return 'ENOENT';
  handle.open = true;
  handle.resource.users++;
  return 'ok';
}

/** Closes a named semaphore or a shared memory object. The last close of an unlinked object destroys it. */
function closeNamed(_world: World, handle: Handle<Named>): Result {
  if (!handle.open) return 'EINVAL';
  handle.open = false;
  handle.resource.users--;
  destroyIfUnused(handle.resource);
  return 'ok';
}

/** Removes the name of such an object. */
function unlinkNamed(_world: World, object: Named): Result {
  if (object.unlinked) return 'ENOENT';
  object.unlinked = true;
  destroyIfUnused(object);
  return 'ok';
}

function destroyIfUnused(object: Named): void {
  object.destroyed = object.unlinked && object.users === 0;
}

export const handleRules = { takeShared, releaseShared, openNamed, closeNamed, unlinkNamed };
