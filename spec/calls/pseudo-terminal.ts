/** The master side of a pseudo-terminal, whose last close is a disconnect. */
import { terminalOf } from '../consequences/controlling-process';
import type { Terminal, TerminalHold, Thread } from '../state';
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
  world.cite('master-hangup', leader);
  world.send(leader, 'SIGHUP');
  if (world.choose('disconnect-continue') === 'continued') world.send(leader, 'SIGCONT');
}

/** `ctty`, where a disconnect may have made the terminal useless, or the caller free to take another. */
export function acquire(world: World, caller: Thread, terminal: Terminal): Result {
  const leader = caller.owner;
  if (terminal.hungUp && world.rules.deniesAccess(world, leader, terminal)) return 'EINVAL';
  const held = terminalOf(world, leader);
  if (held?.hungUp && terminal.session === null && world.rules.deniesAccess(world, leader, held)) {
    held.session = null;
    held.foreground = null;
  }
  const result = world.rules.ctty(world, caller, terminal);
  if (result === 'ok') terminal.inUse = true;
  return result;
}

export const pseudoTerminalRules = { openpt, closeMaster, disconnect };
