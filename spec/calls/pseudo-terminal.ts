/** The master side of a pseudo-terminal, whose last close is a disconnect. */
import type { Terminal, TerminalHold } from '../state';
import type { Result, World } from '../world';

/** Makes a pseudo-terminal, whose master the caller holds. */
function openpt(_world: World, hold: TerminalHold): Result {
  if (hold.resource.inUse) return 'EEXIST';
  hold.resource.inUse = true;
  hold.master = true;
  return 'ok';
}

/** Closes a descriptor of the master. The last close disconnects the terminal. */
function closeMaster(world: World, hold: TerminalHold): Result {
  if (!hold.master) return 'EBADF';
  hold.master = false;
  const terminal = hold.resource;
  if (world.processes.some(({ terminals }) => terminals[hold.index].master)) {
    world.decline('master-hangup', terminal.session);
  } else {
    terminal.hungUp = true;
    world.rules.disconnect(world, terminal);
  }
  return 'ok';
}

/** Sends SIGHUP to the terminal's controlling process. */
function disconnect(world: World, { session: leader }: Terminal): void {
  if (leader === null) return;
  // Clause master-hangup (XSH close):
  //   The last close of a pseudo-terminal's master, at an exit too, sends SIGHUP to the controlling process.
  world.cite('master-hangup', leader);
  world.send(leader, 'SIGHUP');
  if (world.choose('disconnect-continue') === 'continued') world.send(leader, 'SIGCONT');
}

export const pseudoTerminalRules = { openpt, closeMaster, disconnect };
