/** exec, as far as it decides what a later exit does. Whatever is not named here stays as it was. */
import type { Process, Thread } from '../state';
import type { Result, World } from '../world';
import { endCall } from './blocking';
import { removeThread } from './exit';
import { stillOpen } from './handles';
import { abandonRead, dropUnnamedSemaphore, isCancelled } from './realtime';

/** Replaces the process image with a fresh copy of the same program. */
function exec(world: World, caller: Thread): Result {
  const process = caller.owner;
  // Clause exec-keeps (XSH exec):
  //   exec keeps the children, descriptors, record locks, semadj values, terminal, times, mask, and pending
  //   and ignored signals.
  world.cite('exec-keeps', process);
  world.cite('exec-drops', process);
  process.hasExeced = true;
  world.rules.replaceThreads(world, caller);
  world.rules.resetHandlers(world, process);
  world.rules.dropImage(world, process);
  settleIO(world, process);
  return 'ok';
}

/**
 * Ends every thread, at an exec. The one thread of the new image is its first, with the caller's mask and pending
 * signals.
 */
function replaceThreads(world: World, caller: Thread): void {
  const { threads } = caller.owner;
  const [first] = threads;
  const [mask, { pendingSigpipe }] = [[...caller.mask], caller];
  if (first.blockedIn !== null) endCall(world, first, 'unfinished');
  for (const thread of threads) {
    if (!thread.exists) continue;
    removeThread(thread);
    world.rules.abandonMutexes(world, thread);
  }
  first.exists = true;
  first.pendingSigpipe = pendingSigpipe;
  for (const signal of mask) first.mask.add(signal);
}

/** Forgets handlers, exit functions and buffered text, at an exec. */
function resetHandlers(world: World, process: Process): void {
  process.caught.clear();
  process.interrupting.clear();
  if (process.ignored.has('SIGCHLD') && world.choose('exec-ignored-sigchld') === 'default')
    process.ignored.delete('SIGCHLD');
  process.noChildWait &&= world.choose('exec-child-flags') === 'kept';
  process.noChildStop &&= world.choose('exec-child-flags') === 'kept';
  process.atexit = false;
  process.atQuickExit = false;
  process.buffered = false;
}

/** Releases, at an exec, what belongs to the process image and not to a file descriptor. */
function dropImage(world: World, process: Process): void {
  // Clause exec-drops (XSH exec):
  //   exec ends the other threads and drops handlers, atexit functions, buffers, mappings, memory locks,
  //   attachments, semaphores and queues, running nothing.
  const { rules } = world;
  for (const mapping of stillOpen(process.regions)) rules.munmap(world, mapping);
  for (const attachment of process.segments) {
    for (let left = attachment.count; left > 0; left--) rules.shmdt(world, attachment);
  }
  for (const handle of stillOpen(process.namedSemaphores)) rules.closeNamed(world, handle);
  for (const handle of stillOpen(process.unnamedSemaphores)) dropUnnamedSemaphore(world, handle);
  for (const handle of stillOpen(process.queues)) rules.mq_close(world, handle);
  for (const handle of stillOpen([
    ...process.directories,
    ...process.converters,
    ...process.catalogs,
    ...process.pools,
  ]))
    rules.releaseShared(world, handle, 'EBADF');
  for (const stream of world.traceStreams) {
    if (stream.controller === process) rules.posix_trace_shutdown(world, process, stream);
  }
}

/** Each outstanding asynchronous operation is cancelled, or completes without a signal. */
function settleIO(world: World, process: Process): void {
  for (const write of process.disks.filter(({ outstanding }) => outstanding)) {
    write.notification = null;
    if (isCancelled(world, process)) write.outstanding = false;
    else world.rules.completeWrite(world, write);
  }
  for (const ends of process.pipes.filter(({ reading }) => reading)) {
    if (isCancelled(world, process)) ends.reading = false;
    else abandonRead(ends);
  }
}

export const execRules = { exec, replaceThreads, resetHandlers, dropImage };
