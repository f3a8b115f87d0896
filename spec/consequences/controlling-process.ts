/** The end of a controlling process hangs up its foreground group and frees its terminal. */
import { terminalOf } from '../calls/membership';
import { isAlive, type Process } from '../state';
import type { World } from '../world';

/** Sends SIGHUP to the foreground group of a dying controlling process. */
function hangUpForeground(world: World, dying: Process): void {
  const terminal = terminalOf(world, dying);
  const foreground = dying.formerForeground ?? terminal?.foreground ?? null;
  const resumes = terminal?.hungUp && world.choose('disconnect-continue') === 'continued';
  dying.formerForeground = null;
  // Clause foreground-hangup (XSH _exit, Consequences of Process Termination):
  //   If it is a controlling process, each member of its terminal's foreground group is sent SIGHUP.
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
  // Clause terminal-released (XSH _exit, Consequences of Process Termination):
  //   If it is a controlling process, its session loses the terminal, which another can then acquire.
  world.cite('terminal-released', dying);
  // If SIGHUP is still to be sent, the foreground group must be remembered for it.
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
