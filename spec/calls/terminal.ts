/** The controlling terminal (XBD 11.1). Its session's leader is the controlling process. */
import { isAlive, type Group, type Process, type Terminal, type Thread } from '../state';
import type { Result, World } from '../world';
import { isGroupInSession, targetError } from './groups';

function ctty(world: World, caller: Thread, terminal: Terminal): Result {
  const process = caller.owner;
  if (process.session !== process) return 'EPERM';
  if (terminal.session === process) return 'ok';
  if (terminal.session !== null || world.terminals.some((other) => other.session === process)) return 'EPERM';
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

function isControllingTerminal(_world: World, process: Process, terminal: Terminal): boolean {
  return terminal.session === process.session && !process.lacksTerminal;
}

function tcsetpgrp(world: World, caller: Thread, terminal: Terminal, group: Group): Result {
  const groupIsValid = isGroupInSession(world, group, caller.owner.session);
  if (!world.rules.isControllingTerminal(world, caller.owner, terminal)) {
    return targetError(world, 'ENOTTY', groupIsValid);
  }
  if (!groupIsValid) return 'EPERM';
  world.cite('controlling-terminal', caller.owner);
  terminal.foreground = group;
  return 'ok';
}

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

export const terminalRules = { ctty, isControllingTerminal, tcsetpgrp, tcgetpgrp };
