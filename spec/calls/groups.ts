/** Process groups and sessions. */
import type { Group, Process, Session, Thread } from '../state';
import type { Result, World } from '../world';
import { forgetForeground } from './terminal';
import { mayNoticeRegrouping } from './wait';

export function isGroupInSession(world: World, group: Group, session: Session | null): boolean {
  for (const member of world.processes) {
    if (member.group === group && member.session === session) return true;
  }
  return false;
}

/** When a call has a wrong target, and perhaps a wrong group too. */
export function targetError(world: World, error: string, groupIsValid: boolean): string {
  return groupIsValid || world.choose('two-errors') === 'target' ? error : 'EPERM';
}

function setsid(world: World, caller: Thread): Result {
  const process = caller.owner;
  if (world.processes.some((member) => member.group === process)) return 'EPERM';
  process.lacksTerminal = false;
  world.rules.regroup(world, process, process, process);
  return 'ok';
}

function setpgid(world: World, caller: Thread, target: Process, group: Group): Result {
  const { session } = caller.owner;
  const groupIsValid = group === target || isGroupInSession(world, group, session);
  if (target !== caller.owner && target.parent !== caller.owner)
    return targetError(world, 'ESRCH', groupIsValid);
  if (target.session === target || target.session !== session || !groupIsValid) return 'EPERM';
  if (target.group !== group) world.rules.regroup(world, target, group, session!);
  else world.decline('regrouping-may-signal', group);
  return 'ok';
}

/** Moving a process can orphan the group that it leaves, the one that it joins, and those of its children. */
function regroup(world: World, process: Process, group: Group, session: Session): void {
  const { rules } = world;
  const atRisk: Group[] = [];
  for (const member of world.processes) {
    if (member.life !== 'stopped' || atRisk.includes(member.group!)) continue;
    if (!rules.isOrphaned(world, member.group!)) atRisk.push(member.group!);
  }
  world.decline('regrouping-may-signal', process.group);
  rules.moveProcess(world, process, group, session);
  forgetForeground(world);
  for (const thread of process.parent!.threads) mayNoticeRegrouping(world, thread);

  for (const other of atRisk) {
    if (!rules.isOrphaned(world, other) || !rules.hasStoppedMember(world, other)) continue;
    world.cite('regrouping-may-signal', other);
    if (world.choose('regroup-signals') === 'not-sent') continue;
    const members = world.membersOf(other);
    for (const member of members) world.send(member, 'SIGHUP');
    for (const member of members) world.send(member, 'SIGCONT');
  }
}

function moveProcess(world: World, process: Process, group: Group, session: Session): void {
  world.cite('groups-and-sessions', process);
  process.group = group;
  process.session = session;
}

function getppid(_world: World, caller: Thread): Result {
  return caller.owner.parent;
}

function lookUp(world: World, caller: Thread, target: Process, id: Process | null): Result {
  if (target.life === 'gone') return 'ESRCH';
  const foreign = target.session !== caller.owner.session;
  return foreign && world.choose('other-session-ids') === 'refused' ? 'EPERM' : id;
}

function getpgid(world: World, caller: Thread, target: Process): Result {
  return lookUp(world, caller, target, target.group);
}

function getsid(world: World, caller: Thread, target: Process): Result {
  return lookUp(world, caller, target, target.session);
}

export const groupRules = { setsid, setpgid, regroup, moveProcess, getppid, getpgid, getsid };
