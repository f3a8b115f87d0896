/** Outstanding I/O is cancelled, or completes without sending its signal; the exit may wait for it. */
import { abandonRead, isCancelled } from '../calls/realtime';
import { isAlive, type DiskWrite, type Process } from '../state';
import type { World } from '../world';

export function hasOutstandingIO(process: Process): boolean {
  return process.disks.some((write) => write.outstanding) || process.pipes.some((ends) => ends.reading);
}

/** A write can always complete; a read of a pipe, only with data or at end-of-file. */
export function canCompleteIO(process: Process): boolean {
  return (
    process.disks.some((write) => write.outstanding) ||
    process.pipes.some(({ reading, resource }) => reading && (resource.writers === 0 || resource.bytes > 0))
  );
}

/** Cancels the outstanding I/O of a dying process, or leaves it to complete. */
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
  // Clause io-may-block-exit (XSH _exit, Consequences of Process Termination):
  //   The exit may wait for I/O that is not cancelled.
  world.cite('io-may-block-exit', dying);
  dying.awaitsIO = world.choose('late-write') === 'exit-waits';
  if (!dying.awaitsIO) for (const ends of dying.pipes) if (ends.reading) abandonRead(ends);
}

/**
 * Completes one outstanding operation. A read that finds data is completed here and not in `completeIO`, so
 * that a model which replaces that rule need not know of data in pipes.
 */
export function advanceIO(world: World, process: Process): void {
  const fed = process.pipes.filter(({ reading, resource }) => reading && resource.bytes > 0);
  if (fed.length === 0) return world.rules.completeIO(world, process);
  // Outstanding operations complete in any order, so a write may come before the read or after it.
  if (process.disks.some((write) => write.outstanding) && world.anyOf([false, true]))
    return world.rules.completeWrite(world, world.anyOf(process.disks.filter((write) => write.outstanding)));
  const ends = world.anyOf(fed);
  ends.reading = false;
  ends.resource.bytes--;
}

/** Completes one outstanding write, or a read at end-of-file. */
function completeIO(world: World, process: Process): void {
  const reads = process.pipes.filter((ends) => ends.reading && ends.resource.writers === 0);
  const next = world.anyOf([...process.disks.filter((write) => write.outstanding), ...reads]);
  if ('reading' in next) next.reading = false;
  else world.rules.completeWrite(world, next);
}

/** Completes a write, and sends its signal if the process still lives. */
function completeWrite(world: World, write: DiskWrite): void {
  const { owner, notification } = write;
  write.resource.writer = owner;
  write.outstanding = false;
  write.notification = null;
  if (isAlive(owner)) {
    if (notification !== null) world.send(owner, notification);
    return;
  }
  // Clause io-completes (XSH _exit, Consequences of Process Termination):
  //   I/O that is not cancelled completes as if the process had not ended.
  world.cite('io-completes', owner);
  // Clause io-notification-suppressed (XSH _exit, Consequences of Process Termination):
  //   I/O that completes after its process has ended sends no signal.
  if (notification !== null) world.cite('io-notification-suppressed', owner);
}

export const asynchronousIORules = { abandonIO, completeIO, completeWrite };
