/** The bytes in a pipe, which outlive their writer, and the SIGPIPE of a writer whose readers have gone. */
import type { Pipe, Process, Thread } from '../state';
import type { Result, World } from '../world';

/** A read that is still going on may keep its closed descriptor's end open. */
function isStillReading({ pipes, threads }: Process, { index }: Pipe): boolean {
  return (
    pipes[index].reading ||
    threads.some(({ blockedIn, awaited }) => blockedIn === 'read' && awaited === index)
  );
}

/** Whether anyone can still read the pipe. */
function hasReader(world: World, pipe: Pipe): boolean {
  if (world.processes.some(({ pipes }) => pipes[pipe.index].read)) return true;
  const lingers = pipe.abandonedReads > 0 || world.processes.some((process) => isStillReading(process, pipe));
  return lingers && world.anyOf([true, false]);
}

/** Writes one byte, or gives EPIPE. */
function writePipe(world: World, caller: Thread, pipe: Pipe): Result {
  if (!caller.owner.pipes[pipe.index].write) return 'EBADF';
  if (!world.rules.hasReader(world, pipe)) {
    world.cite('broken-pipe', caller.owner);
    world.rules.raiseSigpipe(world, caller);
    return 'EPIPE';
  }
  world.decline('broken-pipe', caller.owner);
  if (pipe.abandonedReads > 0 && world.anyOf([true, false])) pipe.abandonedReads--;
  else pipe.bytes++;
  world.rules.wakeBlocked(world, 'read', pipe);
  return 'ok';
}

/** Generates SIGPIPE for the thread that wrote. No other can take it. */
function raiseSigpipe(world: World, caller: Thread): void {
  const process = caller.owner;
  world.note({ kind: 'sent', process, signal: 'SIGPIPE', report: null });
  const isDropped =
    process.ignored.has('SIGPIPE') &&
    (!caller.mask.has('SIGPIPE') || world.choose('blocked-ignored') === 'dropped');
  if (!isDropped) caller.pendingSigpipe = true;
  takeSigpipe(world, caller);
}

export function takeSigpipe(world: World, thread: Thread): void {
  const process = thread.owner;
  if (!thread.pendingSigpipe || thread.mask.has('SIGPIPE') || !thread.exists) return;
  thread.pendingSigpipe = false;
  if (process.caught.has('SIGPIPE'))
    world.note({ kind: 'handled', process, signal: 'SIGPIPE', report: null, thread });
  else if (!process.ignored.has('SIGPIPE')) world.rules.takeDefaultAction(world, process, 'SIGPIPE');
}

/** Reads one byte from a pipe that has data. */
function takeByte(world: World, caller: Thread, pipe: Pipe): Result {
  world.cite('pipe-data-kept', caller.owner);
  pipe.bytes--;
  return 'data';
}

/** The rule `read` is asked only about a pipe without data, or a descriptor that is closed. */
export function readPipe(world: World, caller: Thread, pipe: Pipe): Result {
  const isOpen = caller.owner.pipes[pipe.index].read;
  if (pipe.bytes === 0 || (!isOpen && caller.blockedIn === null))
    return world.rules.read(world, caller, pipe);
  if (!isOpen && world.choose('closed-while-reading') === 'fails') return 'EBADF';
  return world.rules.takeByte(world, caller, pipe);
}

export const pipeDataRules = { writePipe, hasReader, raiseSigpipe, takeByte };
