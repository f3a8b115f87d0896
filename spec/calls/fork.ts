/** Where processes come from: the start of the system, and fork. */
import type { Handle, Process, Thread } from '../state';
import type { Result, World } from '../world';

/** Sets the first two processes up. init waits for any child, for ever. Its child leads a session of its own. */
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

/** Fills the child's slot with what it inherits. */
function fork(world: World, caller: Thread, child: Process): Result {
  const parent = caller.owner;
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

export const forkRules = { boot, fork, inheritResources, completeFork };
