/** Where processes come from: the start of the system, and fork. */
import type { Handle, Process, Thread } from '../state';
import type { Result, World } from '../world';

/**
 * Starts the first two processes: init, which waits for any child for ever, and its child, which leads a
 * session.
 */
function boot(world: World): void {
  const [init, first] = world.processes;
  for (const process of [init, first]) {
    process.life = 'running';
    process.group = process;
    process.session = process;
    process.threads[0].exists = true;
  }
  first.parent = init;
  init.threads[0].blockedIn = 'wait';
  init.threads[0].request.exited = true;
}

/** The whole of fork. */
export function forkCall(world: World, caller: Thread, child: Process): Result {
  // The child's slot may have held an earlier process.
  world.store.clearRow('processes', child.index);
  const result = world.rules.fork(world, caller, child);
  if (result === 'ok') world.rules.completeFork(world, caller.owner, child);
  return result;
}

/** Makes the child, in a free slot of the process table, with what it inherits. */
function fork(world: World, caller: Thread, child: Process): Result {
  const parent = caller.owner;
  // Clause fork-inheritance (XSH fork):
  //   A child shares group, session and open resources, but gets no lock, semadj or pending signal.
  world.cite('fork-inheritance', child);
  child.life = 'running';
  child.parent = parent;
  child.group = parent.group;
  child.session = parent.session;
  child.lacksTerminal = parent.lacksTerminal;

  child.ignored.copyFrom(parent.ignored);
  child.caught.copyFrom(parent.caught);
  child.noChildWait = parent.noChildWait;
  child.noChildStop = parent.noChildStop;
  child.atexit = parent.atexit;
  child.atQuickExit = parent.atQuickExit;
  child.buffered = parent.buffered;

  const thread = child.threads[0];
  thread.exists = true;
  thread.mask.copyFrom(caller.mask);
  thread.cleanupHandler = caller.cleanupHandler;
  thread.destructor = caller.destructor;

  world.rules.inheritResources(world, parent, child);
  return 'ok';
}

function share(from: readonly Handle<{ users: number }>[], to: readonly Handle<unknown>[]): void {
  for (const handle of from) {
    if (!handle.open) continue;
    to[handle.index].open = true;
    handle.resource.users++;
  }
}

/**
 * Shares the parent's descriptors, mappings and attachments with the child. Locks, semadj, notification requests,
 * trace streams and outstanding I/O stay with the parent.
 */
function inheritResources(_world: World, parent: Process, child: Process): void {
  for (const ends of parent.pipes) {
    child.pipes[ends.index].read = ends.read;
    child.pipes[ends.index].write = ends.write;
    if (ends.write) ends.resource.writers++;
  }
  for (const attachment of parent.segments) {
    child.segments[attachment.index].count = attachment.count;
    attachment.resource.nattch += attachment.count;
  }
  for (const queue of parent.queues) child.queues[queue.index].open = queue.open;
  share(parent.descriptions, child.descriptions);
  share(parent.directories, child.directories);
  share(parent.converters, child.converters);
  share(parent.catalogs, child.catalogs);
  share(parent.pools, child.pools);
  share(parent.regions, child.regions);
  share(parent.namedSemaphores, child.namedSemaphores);
  share(parent.unnamedSemaphores, child.unnamedSemaphores);
}

/**
 * Copies the handlers' restart flags, and the masters of terminals. It follows every successful fork, so that a
 * model's own `fork` need not know of these.
 */
function completeFork(_world: World, parent: Process, child: Process): void {
  child.interrupting.copyFrom(parent.interrupting);
  for (const { index, master } of parent.terminals) child.terminals[index].master = master;
}

/** The process asks to adopt the orphans among its descendants, as with PR_SET_CHILD_SUBREAPER on Linux. */
export function becomeSubreaper(process: Process): Result {
  process.subreaper = true;
  return 'ok';
}

export const forkRules = { boot, fork, inheritResources, completeFork };
