/** Message queues, unnamed semaphores, asynchronous I/O and tracing. */
import type { DiskWrite, Handle, PipeEnds, Process, Queue, TraceStream, UnnamedSemaphore } from '../state';
import type { Signal } from '../vocabulary';
import type { Result, World } from '../world';

/** Opens a message queue. */
function mq_open(_world: World, descriptor: Handle<Queue>): Result {
  descriptor.open = true;
  return 'ok';
}

/** Closes it, and withdraws the process's request for notification. */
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

/** Starts a read of a pipe. */
function aio_read(_world: World, ends: PipeEnds): Result {
  if (!ends.read) return 'EBADF';
  ends.reading = true;
  return 'ok';
}

/** Starts a write, which may send a signal when it completes. */
function aio_write(_world: World, write: DiskWrite, notification: Signal | null): Result {
  if (write.outstanding) return 'EAGAIN';
  write.outstanding = true;
  write.notification = notification;
  return 'ok';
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
