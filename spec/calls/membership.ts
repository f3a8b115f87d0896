/** Which groups and which terminal a session has. */
import type { Group, Process, Session, Terminal } from '../state';
import type { World } from '../world';

export function isGroupInSession(world: World, group: Group, session: Session | null): boolean {
  for (const member of world.processes) {
    if (member.group === group && member.session === session) return true;
  }
  return false;
}

/** The terminal that this session leader controls, if any. */
export function terminalOf(world: World, leader: Process): Terminal | null {
  for (const terminal of world.terminals) {
    if (terminal.session === leader) return terminal;
  }
  return null;
}
