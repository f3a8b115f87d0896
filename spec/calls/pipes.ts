/** Pipes. Their bytes outlive the writer, and a writer whose readers have gone gets SIGPIPE. */
import type { Pipe, PipeEnds, Process, Thread } from '../state';
import type { Result, World } from '../world';
import { blockOn, wake } from './blocking';
import { takeSigpipe } from './delivery';

/** Gives the caller both ends of a new pipe. */
function pipe(_world: World, caller: Thread, created: Pipe): Result {
  const ends = caller.owner.pipes[created.index];
  ends.read = true;
  ends.write = true;
  created.writers++;
  return 'ok';
}

/** Closes one end of a pipe. Readers wake when the last writer has gone. */
function close(world: World, ends: PipeEnds, end: 'read' | 'write'): Result {
  if (!ends[end]) return 'EBADF';
  ends[end] = false;
  if (end === 'write') {
    // The description stays open for as long as any process has a descriptor for it.
    if (--ends.resource.writers > 0) return 'ok';
    ends.resource.abandonedReads = 0;
    world.rules.wakeBlocked(world, 'read', ends.resource);
    return 'ok';
  }
  for (const thread of ends.owner.threads) {
    if (thread.blockedIn === 'read' && thread.awaited === ends.index) wake(thread);
  }
  return 'ok';
}

/** The whole of read. The rule `takeByte` serves a pipe that has data, and the rule `read` every other case. */
export function readPipe(world: World, caller: Thread, pipe: Pipe): Result {
  const isOpen = caller.owner.pipes[pipe.index].read;
  if (pipe.bytes === 0 || (!isOpen && caller.blockedIn === null))
    return world.rules.read(world, caller, pipe);
  if (!isOpen && world.choose('closed-while-reading') === 'fails') return 'EBADF';
  return world.rules.takeByte(world, caller, pipe);
}

/** Reads a pipe that has no data: end-of-file, EBADF, or it blocks. */
function read(world: World, caller: Thread, from: Pipe): Result {
  if (!caller.owner.pipes[from.index].read) {
    if (caller.blockedIn === null) return 'EBADF';
    // Another thread has closed the descriptor during the call.
    if (caller.sleptOn && from.writers > 0) return 'blocks';
    if (world.choose('closed-while-reading') === 'fails') return 'EBADF';
    caller.sleptOn = true;
  }
  return from.writers === 0 ? 'eof' : blockOn(caller, 'read', from);
}

/** Reads one byte from a pipe that has data. */
function takeByte(world: World, caller: Thread, pipe: Pipe): Result {
  // Clause pipe-data-kept (XSH read; XSH close):
  //   A pipe's data outlives its writer: each byte is read once, and end-of-file comes only after the last.
  world.cite('pipe-data-kept', caller.owner);
  pipe.bytes--;
  return 'data';
}

/** Writes one byte, or gives EPIPE. */
function writePipe(world: World, caller: Thread, pipe: Pipe): Result {
  if (!caller.owner.pipes[pipe.index].write) return 'EBADF';
  // Clause broken-pipe (XSH write):
  //   A write to a pipe that no process has open for reading gives EPIPE, and its thread is sent SIGPIPE.
  if (!world.rules.hasReader(world, pipe)) {
    world.cite('broken-pipe', caller.owner);
    world.rules.raiseSigpipe(world, caller);
    return 'EPIPE';
  }
  world.decline('broken-pipe', caller.owner);
  // An asynchronous read whose process has ended may still take this byte, or may leave it for another reader.
  if (pipe.abandonedReads > 0 && world.anyOf([true, false])) pipe.abandonedReads--;
  else pipe.bytes++;
  world.rules.wakeBlocked(world, 'read', pipe);
  return 'ok';
}

/** Whether anyone can still read the pipe. */
function hasReader(world: World, pipe: Pipe): boolean {
  if (world.processes.some(({ pipes }) => pipes[pipe.index].read)) return true;
  const lingers = pipe.abandonedReads > 0 || world.processes.some((process) => isStillReading(process, pipe));
  // The standard does not say whether a read that outlasts its descriptor keeps the read end open.
  return lingers && world.anyOf([true, false]);
}

/** Whether the process has a blocked or an asynchronous read of this pipe under way. */
function isStillReading({ pipes, threads }: Process, { index }: Pipe): boolean {
  return (
    pipes[index].reading ||
    threads.some(({ blockedIn, awaited }) => blockedIn === 'read' && awaited === index)
  );
}

/** Generates SIGPIPE for the thread that wrote. No other thread can take it. */
function raiseSigpipe(world: World, caller: Thread): void {
  const process = caller.owner;
  world.note({ kind: 'sent', process, signal: 'SIGPIPE', report: null });
  const isDropped =
    process.ignored.has('SIGPIPE') &&
    (!caller.mask.has('SIGPIPE') || world.choose('blocked-ignored') === 'dropped');
  if (!isDropped) caller.pendingSigpipe = true;
  takeSigpipe(world, caller);
}

export const pipeRules = { pipe, close, read, takeByte, writePipe, hasReader, raiseSigpipe };
