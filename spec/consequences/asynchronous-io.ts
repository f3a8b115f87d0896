/** Outstanding I/O is cancelled, or completes in silence; the exit may wait for it. */
import { isAlive, type DiskWrite, type Process } from '../state';
import type { World } from '../world';

export function hasOutstandingIO(process: Process): boolean {
  return process.disks.some((write) => write.outstanding) || process.pipes.some((ends) => ends.reading);
}

/** A write can always complete; a read of a pipe, only at end-of-file. */
export function canCompleteIO(process: Process): boolean {
  return (
    process.disks.some((write) => write.outstanding) ||
    process.pipes.some((ends) => ends.reading && ends.resource.writers === 0)
  );
}

function isCancelled(world: World, dying: Process): boolean {
  world.cite('io-may-be-cancelled', dying);
  if (world.choose('aio-cancel') === 'completed') return false;
  world.note({ kind: 'cancelled', process: dying });
  return true;
}

function abandonIO(world: World, dying: Process): void {
  for (const write of dying.disks) {
    if (!write.outstanding || !isCancelled(world, dying)) continue;
    write.outstanding = false;
    write.notification = null;
  }
  for (const ends of dying.pipes) {
    if (ends.reading && isCancelled(world, dying)) ends.reading = false;
  }
  if (!hasOutstandingIO(dying)) return;
  world.cite('io-may-block-exit', dying);
  dying.awaitsIO = world.choose('late-write') === 'exit-waits';
  // A read that nobody waits for has nothing left to change.
  if (!dying.awaitsIO) for (const ends of dying.pipes) ends.reading = false;
}

function completeIO(world: World, process: Process): void {
  const reads = process.pipes.filter((ends) => ends.reading && ends.resource.writers === 0);
  const next = world.anyOf([...process.disks.filter((write) => write.outstanding), ...reads]);
  if ('reading' in next) next.reading = false;
  else world.rules.completeWrite(world, next);
}

function completeWrite(world: World, write: DiskWrite): void {
  const { owner, notification } = write;
  write.resource.writer = owner;
  write.outstanding = false;
  write.notification = null;
  if (isAlive(owner)) {
    if (notification !== null) world.send(owner, notification);
    return;
  }
  world.cite('io-completes', owner);
  if (notification !== null) world.cite('io-notification-suppressed', owner);
}

export const asynchronousIORules = { abandonIO, completeIO, completeWrite };
