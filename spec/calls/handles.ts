/** Resources that are simply held: shared with children, and free for others after the last release. */
import type { Handle, Named, Shared } from '../state';
import type { Result, World } from '../world';

/** Directory streams, conversion and catalog descriptors, typed memory and locks on a description. */
function takeShared(_world: World, handle: Handle<Shared>, busy: string): Result {
  if (handle.open) return 'ok';
  if (handle.resource.users > 0) return busy;
  handle.open = true;
  handle.resource.users++;
  return 'ok';
}

function releaseShared(_world: World, handle: Handle<Shared>, notOpen: string): Result {
  if (!handle.open) return notOpen;
  handle.open = false;
  handle.resource.users--;
  return 'ok';
}

/** Named semaphores and shared memory objects. */
function openNamed(_world: World, handle: Handle<Named>): Result {
  if (handle.open) return 'ok';
  if (handle.resource.unlinked) return 'ENOENT';
  handle.open = true;
  handle.resource.users++;
  return 'ok';
}

function closeNamed(_world: World, handle: Handle<Named>): Result {
  if (!handle.open) return 'EINVAL';
  handle.open = false;
  handle.resource.users--;
  destroyIfUnused(handle.resource);
  return 'ok';
}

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
