/** Message queues, unnamed semaphores, asynchronous I/O and tracing. */
import type { DiskWrite, Handle, PipeEnds, Process, Queue, TraceStream, UnnamedSemaphore } from '../state';
import type { Signal } from '../words';
import type { Result, World } from '../world';

/** Opens a message queue. */
function mq_open(_world: World, descriptor: Handle<Queue>): Result {
  descriptor.open = true;
  return 'ok';
}

/** Closes a message queue, and withdraws the process's request for notification. */
function mq_close(_world: World, descriptor: Handle<Queue>): Result {
  if (!descriptor.open) return 'EBADF';
  descriptor.open = false;
  if (descriptor.resource.notifies === descriptor.owner) descriptor.resource.notifies = null;
  return 'ok';
}

/** Asks for notification, or gives EBUSY. */
function mq_notify(_world: World, descriptor: Handle<Queue>): Result {
  if (!descriptor.open) return 'EBADF';
  if (descriptor.resource.notifies !== null) return 'EBUSY';
  descriptor.resource.notifies = descriptor.owner;
  return 'ok';
}

/** Initialises an unnamed semaphore. */
function sem_init(_world: World, handle: Handle<UnnamedSemaphore>): Result {
  if (!handle.open) handle.resource.users++;
  handle.open = true;
  handle.resource.initialised = true;
  return 'ok';
}

/** Only tells whether the semaphore still exists; its value is not modelled. */
export function sem_post(handle: Handle<UnnamedSemaphore>): Result {
  return handle.resource.initialised ? 'ok' : 'EINVAL';
}

/** A process loses an unnamed semaphore, at its termination or at an exec. */
export function dropUnnamedSemaphore(world: World, handle: Handle<UnnamedSemaphore>): void {
  const semaphore = handle.resource;
  handle.open = false;
  semaphore.users--;
  if (world.variant.edition === '2017') return;
  // Clause unnamed-semaphores-destroyed (XSH _exit, Consequences of Process Termination):
  //   Every open unnamed semaphore is destroyed, as by sem_destroy.
  world.cite('unnamed-semaphores-destroyed', handle.owner);
  if (semaphore.users === 0 || world.choose('unnamed-semaphore') === 'any-user')
    semaphore.initialised = false;
}

/** Starts an asynchronous read of a pipe. */
function aio_read(_world: World, ends: PipeEnds): Result {
  if (!ends.read) return 'EBADF';
  ends.reading = true;
  return 'ok';
}

/** Starts an asynchronous write, which may send a signal when it completes. */
function aio_write(_world: World, write: DiskWrite, notification: Signal | null): Result {
  if (write.outstanding) return 'EAGAIN';
  write.outstanding = true;
  write.notification = notification;
  return 'ok';
}

/** An ordinary write, which lands at once. */
export function write(target: DiskWrite): Result {
  target.resource.writer = target.owner;
  return 'ok';
}

/** Decides whether one outstanding operation is cancelled, at a termination or at an exec. */
export function isCancelled(world: World, dying: Process): boolean {
  // Clause io-may-be-cancelled (XSH _exit, Consequences of Process Termination):
  //   Outstanding asynchronous I/O may be cancelled.
  world.cite('io-may-be-cancelled', dying);
  if (world.choose('aio-cancel') === 'completed') return false;
  world.note({ kind: 'cancelled', process: dying });
  return true;
}

/** Lets an asynchronous read go on without its process. It can still take a byte from the pipe. */
export function abandonRead(ends: PipeEnds): void {
  const pipe = ends.resource;
  ends.reading = false;
  if (pipe.bytes > 0) pipe.bytes--;
  else if (pipe.writers > 0) pipe.abandonedReads++;
}

/** Makes the process the controller of a trace stream. */
function posix_trace_create(_world: World, process: Process, stream: TraceStream): Result {
  if (stream.controller !== null) return 'EAGAIN';
  stream.controller = process;
  stream.eventNames = true;
  return 'ok';
}

/** Shuts down a stream that the process controls. */
function posix_trace_shutdown(_world: World, process: Process, stream: TraceStream): Result {
  if (stream.controller !== process) return 'EINVAL';
  stream.controller = null;
  return 'ok';
}

export const realtimeRules = {
  mq_open,
  mq_close,
  mq_notify,
  sem_init,
  aio_read,
  aio_write,
  posix_trace_create,
  posix_trace_shutdown,
};
