/** The controlling terminal (XBD 11.1). Its session's leader is the controlling process. */
import { isAlive, type Group, type Process, type Terminal, type Thread } from '../state';
import type { Result, World } from '../world';
import { errorAmong } from './errors';
import { isGroupInSession } from './groups';

const refusal = (world: World): string => (world.choose('terminal-refusal') === 'eperm' ? 'EPERM' : 'EINVAL');

/** Makes a terminal the controlling one of the session that the caller leads. */
function ctty(world: World, caller: Thread, terminal: Terminal): Result {
  const process = caller.owner;
  if (process.session !== process) return refusal(world);
  if (terminal.session === process)
    return world.choose('terminal-repeat') === 'granted' ? 'ok' : refusal(world);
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
 * Whether the terminal refuses this process. A terminal that is disconnected may deny access, and a session whose
 * controlling process has ended may be treated so.
 */
function deniesAccess(world: World, process: Process, terminal: Terminal): boolean {
  if (terminal.hungUp && world.choose('disconnected-terminal') === 'denied') return true;
  const leader = process.session!;
  if (isAlive(leader) || (terminal.session !== leader && !leader.terminals[terminal.index].lost))
    return false;
  return world.choose('revoked-terminal') === 'denied';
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
