/** The controlling terminal (XBD 11.1). The leader of the session that has it is the controlling process. */
import { isAlive, type Group, type Process, type Terminal, type Thread } from '../state';
import type { Result, World } from '../world';
import { errorAmong } from './errors';
import { isGroupInSession, terminalOf } from './membership';

/** The standard names no errno for a terminal that cannot be acquired. EINVAL stands for any but EPERM. */
const refusal = (world: World): string => (world.choose('terminal-refusal') === 'eperm' ? 'EPERM' : 'EINVAL');

/** The whole of acquiring a controlling terminal. */
export function cttyCall(world: World, caller: Thread, terminal: Terminal): Result {
  const leader = caller.owner;
  if (terminal.hungUp && world.rules.deniesAccess(world, leader, terminal)) return 'EINVAL';
  // A leader that can no longer use its disconnected terminal is free to take another.
  const held = terminalOf(world, leader);
  if (held?.hungUp && terminal.session === null && world.rules.deniesAccess(world, leader, held)) {
    held.session = null;
    held.foreground = null;
  }
  const result = world.rules.ctty(world, caller, terminal);
  if (result === 'ok') terminal.inUse = true;
  return result;
}

/** Makes a terminal the controlling one of the session that the caller leads. */
function ctty(world: World, caller: Thread, terminal: Terminal): Result {
  const process = caller.owner;
  if (process.session !== process) return refusal(world);
  if (terminal.session === process)
    return world.choose('terminal-repeat') === 'granted' ? 'ok' : refusal(world);
  // Clause controlling-terminal (XBD 11.1.3; XSH tcsetpgrp):
  //   A session has at most one terminal, and a terminal one session, whose groups alone can be its
  //   foreground.
  if (terminal.session !== null || world.terminals.some((other) => other.session === process))
    return refusal(world);
  world.cite('controlling-terminal', process);
  terminal.session = process;
  terminal.foreground = process.group;
  const earlier = world.processes.filter(
    (member) => member.session === process && member !== process && isAlive(member),
  );
  if (earlier.length > 0 && world.choose('earlier-members') === 'left-out') {
    for (const member of earlier) member.lacksTerminal = true;
  }
  return 'ok';
}

/** Whether this is the process's controlling terminal. */
function isControllingTerminal(_world: World, process: Process, terminal: Terminal): boolean {
  return terminal.session === process.session && !process.lacksTerminal;
}

/**
 * Whether the terminal refuses this process. It may once it is disconnected, and it may refuse the members of a
 * session whose controlling process has ended.
 */
function deniesAccess(world: World, process: Process, terminal: Terminal): boolean {
  if (terminal.hungUp && world.choose('disconnected-terminal') === 'denied') return true;
  const leader = process.session!;
  if (isAlive(leader) || (terminal.session !== leader && !leader.terminals[terminal.index].lost))
    return false;
  return world.choose('revoked-terminal') === 'denied';
}

/** The whole of tcsetpgrp. */
export function tcsetpgrpCall(world: World, caller: Thread, terminal: Terminal, group: Group): Result {
  if (world.rules.deniesAccess(world, caller.owner, terminal)) return 'EIO';
  return world.rules.tcsetpgrp(world, caller, terminal, group);
}

/** Makes a group of the caller's session the foreground. */
function tcsetpgrp(world: World, caller: Thread, terminal: Terminal, group: Group): Result {
  const error = errorAmong(
    world,
    !world.rules.isControllingTerminal(world, caller.owner, terminal) && 'ENOTTY',
    !isGroupInSession(world, group, caller.owner.session) && 'EPERM',
  );
  if (error !== null) return error;
  world.cite('controlling-terminal', caller.owner);
  terminal.foreground = group;
  return 'ok';
}

/** The whole of tcgetpgrp. */
export function tcgetpgrpCall(world: World, caller: Thread, terminal: Terminal): Result {
  if (world.rules.deniesAccess(world, caller.owner, terminal)) return 'EIO';
  return world.rules.tcgetpgrp(world, caller, terminal);
}

/** The foreground group, or null if it has no member. */
function tcgetpgrp(world: World, caller: Thread, terminal: Terminal): Result {
  if (!world.rules.isControllingTerminal(world, caller.owner, terminal)) return 'ENOTTY';
  const { foreground } = terminal;
  return foreground !== null && world.membersOf(foreground).length > 0 ? foreground : null;
}

/** There is no foreground group once its ID is neither a process's nor a group's. */
export function forgetForeground(world: World): void {
  for (const terminal of world.terminals) {
    const { foreground } = terminal;
    if (foreground === null || world.membersOf(foreground).length > 0) continue;
    if (foreground.life === 'gone' || world.choose('emptied-foreground') === 'forgotten')
      terminal.foreground = null;
  }
}

/**
 * Forgets a foreground group that has the ID of a process which calls setsid. The group that a new session starts
 * with cannot be the foreground of the old one, whatever its ID.
 */
function leaveForeground(world: World, leader: Process): void {
  for (const terminal of world.terminals) if (terminal.foreground === leader) terminal.foreground = null;
  if (leader.session!.formerForeground === leader) leader.session!.formerForeground = null;
}

export const terminalRules = {
  ctty,
  isControllingTerminal,
  deniesAccess,
  tcsetpgrp,
  tcgetpgrp,
  leaveForeground,
};
