/** The end of a controlling process hangs up its foreground group and frees its terminal. */
import { isAlive, type Process, type Terminal } from '../state';
import type { World } from '../world';

export function terminalOf(world: World, leader: Process): Terminal | null {
  for (const terminal of world.terminals) {
    if (terminal.session === leader) return terminal;
  }
  return null;
}

/** Sends SIGHUP to the foreground group of a dying controlling process. */
function hangUpForeground(world: World, dying: Process): void {
  const terminal = terminalOf(world, dying);
  const foreground = dying.formerForeground ?? terminal?.foreground ?? null;
  const resumes = terminal?.hungUp && world.choose('disconnect-continue') === 'continued';
  dying.formerForeground = null;
  for (const member of world.processes) {
    if (foreground !== null && member.group === foreground) {
      world.cite('foreground-hangup', member);
      world.send(member, 'SIGHUP');
      if (resumes || world.choose('foreground-continue') === 'continued') world.send(member, 'SIGCONT');
    } else if (member.session === dying) {
      world.decline('foreground-hangup', member);
    }
  }
}

/** Frees the terminal of a dying controlling process for another session. */
function releaseTerminal(world: World, dying: Process): void {
  const terminal = terminalOf(world, dying)!;
  world.cite('terminal-released', dying);
  if (
    world.variant.teardown.isOutstanding(dying, 'hangup') &&
    world.choose('terminal-order') === 'role-first'
  ) {
    dying.formerForeground = terminal.foreground;
  }
  dying.terminals[terminal.index].lost = world.processes.some(
    (member) => member.session === dying && isAlive(member),
  );
  terminal.session = null;
  terminal.foreground = null;
}

export const controllingProcessRules = { hangUpForeground, releaseTerminal };
