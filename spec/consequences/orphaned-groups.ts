/** A stopped job that loses its shell is hung up and continued, so that it does not stay stopped for ever. */
import { isAlive, type Group, type Process } from '../state';
import type { World } from '../world';

/**
 * A member links its group, and so keeps it from being orphaned, if its parent is in another group of the
 * same session.
 */
function linksGroup(world: World, member: Process): boolean {
  const { parent } = member;
  if (parent === null || parent.group === member.group || parent.session !== member.session) return false;
  return member.life !== 'zombie' || world.permits('zombie-link', 'literal');
}

/** Whether no member links the group. */
function isOrphaned(world: World, group: Group): boolean {
  for (const member of world.processes) {
    if (member.group === group && world.rules.linksGroup(world, member)) return false;
  }
  return true;
}

/** Whether a member of the group is stopped. */
function hasStoppedMember(world: World, group: Group): boolean {
  for (const member of world.processes) {
    if (member.group !== group) continue;
    if (member.life === 'stopped') return true;
    if (member.pending.has('SIGSTOP') && world.permits('pending-stop', 'counts-as-stopped')) return true;
  }
  return false;
}

/**
 * Owes a group signals if it is now orphaned and has a stopped member. Decides in the step that removes the link,
 * so that two racing exits cannot both miss the orphaning. The signals themselves follow in later steps.
 */
function linkRemoved(world: World, group: Group, _how: 'parent-ended' | 'member-ended'): void {
  // Clause orphaned-group-signalled (XSH _exit, Consequences of Process Termination):
  //   If the exit orphans a group that has a stopped member, each member is sent SIGHUP and then SIGCONT.
  if (world.rules.isOrphaned(world, group) && world.rules.hasStoppedMember(world, group)) {
    world.cite('orphaned-group-signalled', group);
    world.rules.oweSignals(world, group);
  } else {
    world.decline('orphaned-group-signalled', group);
  }
}

/** Marks every live member as owed SIGHUP and SIGCONT. */
function oweSignals(world: World, group: Group): void {
  for (const member of world.processes) {
    if (member.group !== group || !isAlive(member)) continue;
    member.owedHangup = true;
    member.owedContinue = true;
  }
}

/** Sends SIGHUP to the members that are owed it. */
function hangUpGroup(world: World, group: Group): void {
  world.cite('orphaned-group-signalled', group);
  for (const member of world.processes) {
    if (member.group !== group || !member.owedHangup) continue;
    member.owedHangup = false;
    world.send(member, 'SIGHUP');
  }
}

/** Sends SIGCONT to the members that have been sent that SIGHUP. */
function continueGroup(world: World, group: Group): void {
  world.cite('orphaned-group-signalled', group);
  for (const member of world.processes) {
    if (member.group !== group || member.owedHangup || !member.owedContinue) continue;
    member.owedContinue = false;
    world.send(member, 'SIGCONT');
  }
}

export const orphanedGroupRules = {
  linksGroup,
  isOrphaned,
  hasStoppedMember,
  linkRemoved,
  oweSignals,
  hangUpGroup,
  continueGroup,
};
