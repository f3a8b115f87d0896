/** Process groups and sessions. */
import type { Group, Process, Session, Thread } from '../state';
import type { Result, World } from '../world';
import { errorAmong } from './errors';
import { isGroupInSession } from './membership';
import { forgetForeground } from './terminal';
import { mayNoticeRegrouping } from './wait';

/** Makes the caller the leader of a new session and group, unless its ID names a group. */
function setsid(world: World, caller: Thread): Result {
  const process = caller.owner;
  if (world.processes.some((member) => member.group === process)) return 'EPERM';
  process.lacksTerminal = false;
  world.rules.regroup(world, process, process, process);
  return 'ok';
}

/** The whole of setpgid. */
export function setpgidCall(world: World, caller: Thread, target: Process, group: Group): Result {
  if (target.hasExeced && target.parent === caller.owner)
    return world.rules.setpgidAfterExec(world, caller, target, group);
  return world.rules.setpgid(world, caller, target, group);
}

/** Moves the caller, or a child of it, to a group of its session. */
function setpgid(world: World, caller: Thread, target: Process, group: Group): Result {
  const { session } = caller.owner;
  const isChild = target.parent === caller.owner;
  // A process may start the group that has its own ID. If there is no such process, the group must exist.
  const startsGroup = group === target && target.life !== 'gone';
  // Clause groups-and-sessions (XSH setpgid; XSH setsid):
  //   A group lies within one session, and a session leader stays in its own group.
  const error = errorAmong(
    world,
    target !== caller.owner && !isChild && 'ESRCH',
    (target.session === target || (isChild && target.session !== session)) && 'EPERM',
    !startsGroup && !isGroupInSession(world, group, session) && 'EPERM',
  );
  if (error !== null) return error;
  if (target.group !== group) world.rules.regroup(world, target, group, session!);
  else world.decline('regrouping-may-signal', group);
  return 'ok';
}

/** What setpgid gives for a child that has called exec, which its parent can no longer move. */
function setpgidAfterExec(world: World, caller: Thread, child: Process, group: Group): Result {
  const { session } = caller.owner;
  // Clause exec-fixes-group (XSH setpgid):
  //   A parent cannot move a child that has called exec: setpgid gives EACCES.
  world.cite('exec-fixes-group', child);
  const groupIsValid = group === child || isGroupInSession(world, group, session);
  return errorAmong(world, child.session !== session && 'EPERM', 'EACCES', !groupIsValid && 'EPERM');
}

/** Moves a process. That can orphan the group that it leaves, the one that it joins, and those of its children. */
function regroup(world: World, process: Process, group: Group, session: Session): void {
  const { rules } = world;
  const atRisk: Group[] = [];
  for (const member of world.processes) {
    if (member.life !== 'stopped' || atRisk.includes(member.group!)) continue;
    if (!rules.isOrphaned(world, member.group!)) atRisk.push(member.group!);
  }
  const left = process.group!;
  world.decline('regrouping-may-signal', left);
  if (session !== process.session) rules.leaveForeground(world, process);
  rules.moveProcess(world, process, group, session);
  forgetForeground(world);
  for (const thread of process.parent!.threads) mayNoticeRegrouping(world, thread);
  for (const thread of process.threads) if (thread.awaitsOwnGroup) mayNoticeRegrouping(world, thread);

  for (const other of atRisk) {
    if (rules.isOrphaned(world, other))
      mayHangUp(world, other, other === left || other === group ? process : null);
  }
}

/**
 * May send SIGHUP and SIGCONT to a group that a move has orphaned. `mover` is given if it left or joined that
 * group.
 */
function mayHangUp(world: World, group: Group, mover: Process | null): void {
  const others = world.membersOf(group).filter((member) => member !== mover);
  const hasStopped = world.rules.hasStoppedMember(world, group);
  if (!hasStopped && (mover?.life !== 'stopped' || others.length === 0)) return;
  // Clause regrouping-may-signal (XSH _exit, Rationale):
  //   SIGHUP and SIGCONT may also be sent when setsid or setpgid orphans a group that has a stopped member.
  world.cite('regrouping-may-signal', group);
  if (world.choose('regroup-signals') === 'not-sent') return;
  const isOnlyReason = mover?.life === 'stopped' && !others.some(({ life }) => life === 'stopped');
  // The signals may be sent before the move or after it, so the process that moves may get them or not.
  const members =
    mover !== null && (isOnlyReason || world.anyOf([true, false])) ? [...others, mover] : others;
  for (const member of members) world.send(member, 'SIGHUP');
  for (const member of members) world.send(member, 'SIGCONT');
}

/** Writes a process's group and session, and nothing more. */
function moveProcess(world: World, process: Process, group: Group, session: Session): void {
  world.cite('groups-and-sessions', process);
  process.group = group;
  process.session = session;
}

/** The caller's parent. */
function getppid(_world: World, caller: Thread): Result {
  return caller.owner.parent;
}

/** What getpgid and getsid share: gives `id`, unless the target is gone or may not be asked about. */
function lookUp(world: World, caller: Thread, target: Process, id: Process | null): Result {
  if (target.life === 'gone') return 'ESRCH';
  const foreign = target.session !== caller.owner.session;
  return foreign && world.choose('other-session-ids') === 'refused' ? 'EPERM' : id;
}

/** A process's group. */
function getpgid(world: World, caller: Thread, target: Process): Result {
  return lookUp(world, caller, target, target.group);
}

/** A process's session. */
function getsid(world: World, caller: Thread, target: Process): Result {
  return lookUp(world, caller, target, target.session);
}

export const groupRules = {
  setsid,
  setpgid,
  setpgidAfterExec,
  regroup,
  moveProcess,
  getppid,
  getpgid,
  getsid,
};
