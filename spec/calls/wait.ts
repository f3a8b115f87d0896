/** wait, waitpid and waitid, and init's endless wait. */
import {
  copyStatus,
  noReport,
  reportOf,
  type Group,
  type Process,
  type Report,
  type Status,
  type Thread,
  type WaitRequest,
} from '../state';
import type { Result, World } from '../world';
import { rememberRequest, wake } from './blocking';
import { errorAmong } from './errors';
import { countTimes } from './times';

/** The ways by which a status reaches the parent. */
export type Channel = WaitRequest['call'] | 'siginfo';

/** Whether the wait is for this child, by its ID or its group. */
function selects(request: WaitRequest, child: Process): boolean {
  if (request.child !== null) return request.child === child;
  return request.group === null || request.group === child.group;
}

/** Whether the flags of the wait ask for this kind of status. */
function asksFor(request: WaitRequest, { kind }: Status): boolean {
  if (kind === 'exited' || kind === 'killed') return request.exited;
  return (kind === 'stopped' && request.stopped) || (kind === 'continued' && request.continued);
}

/** The children that a wait call selects. A model may give only the one that its kernel would report. */
function selectChildren(world: World, parent: Process, request: WaitRequest): Process[] {
  return allSelected(world, parent, request);
}

/**
 * Every child that a request selects. A model's own `selectChildren` may give only the one that it would
 * report.
 */
export function allSelected(world: World, parent: Process, request: WaitRequest): Process[] {
  return world.processes.filter((child) => child.parent === parent && selects(request, child));
}

export function hasValidFlags(world: World, { call, exited, stopped, continued }: WaitRequest): boolean {
  return (exited || stopped || continued) && (call !== 'waitpid' || !continued || world.variant.has('XSI'));
}

/**
 * The whole of wait, waitpid and waitid. With `forOwnGroup` the call selects the caller's group, as an ID of
 * 0 does.
 */
export function waitCall(world: World, caller: Thread, request: WaitRequest, forOwnGroup: boolean): Result {
  if (forOwnGroup) request.group = world.rules.ownGroup(world, caller.owner);
  const result = world.rules.wait(world, caller, request);
  // Only waitpid can follow its caller into another group. waitid is given the ID that the group has now.
  if (forOwnGroup && request.call === 'waitpid' && result === 'blocks') caller.awaitsOwnGroup = true;
  return countTimes(world, caller.owner, request, result);
}

/** wait, waitpid and waitid: gives a status, an error or null, or blocks. */
function wait(world: World, caller: Thread, request: WaitRequest): Result {
  const parent = caller.owner;
  // Clause wait-selects-children (XSH wait; XSH waitid):
  //   A wait reports a selected child that has status, and gives ECHILD only if none is selected.
  world.cite('wait-selects-children', parent);
  const children = world.rules.selectChildren(world, parent, request);
  const isValid = hasValidFlags(world, request);
  if (!isValid || children.length === 0)
    return errorAmong(world, !isValid && 'EINVAL', children.length === 0 && 'ECHILD');

  const ready = children.filter((child) => asksFor(request, child.status));
  if (ready.length > 0) return world.rules.obtainStatus(world, caller, world.anyOf(ready), request);

  if (request.noHang) return null;
  caller.blockedIn = 'wait';
  rememberRequest(caller, request);
  return 'blocks';
}

/** The group that a process ID of 0 selects. */
function ownGroup(_world: World, caller: Process): Group | null {
  return caller.group;
}

/** Gives a child's status to a wait call, and consumes it unless with WNOWAIT. */
function obtainStatus(world: World, caller: Thread, child: Process, request: WaitRequest): Report {
  const parent = caller.owner;
  const report = world.rules.reportFor(world, child, child.status, request.call);
  if (request.noWait) {
    world.decline('reaping-ends-lifetime', child);
    return report;
  }
  world.rules.consumeStatus(world, child);
  if (
    parent.pending.has('SIGCHLD') &&
    (request.call !== 'waitid' || world.choose('waitid-sigchld') === 'cleared')
  ) {
    world.rules.clearPendingSigchld(world, parent, child, caller.mask.has('SIGCHLD'));
  }
  return report;
}

/** What a wait call, or a SIGCHLD, tells of this status. */
function reportFor(world: World, child: Process, status: Status, channel: Channel): Report {
  const report = reportOf(child, status);
  if (status.kind === 'exited') report.value = world.rules.reportedValue(world, status.value, channel);
  return report;
}

/** How much of an exit value the parent is given: the low 8 bits, or all. */
function reportedValue(world: World, value: number, channel: Channel): number {
  // Clause status-low-byte (XSH _exit, Description):
  //   wait and waitpid give the low 8 bits of the exit value.
  if (channel === 'wait' || channel === 'waitpid') {
    world.cite('status-low-byte');
    return value & 0xff;
  }
  // Clause status-full-value (XSH _exit, Description):
  //   waitid and SIGCHLD's siginfo give the whole exit value.
  world.cite('status-full-value');
  return value;
}

/** Takes a status away. A zombie's lifetime ends with it. */
function consumeStatus(world: World, child: Process): void {
  if (child.life !== 'zombie') {
    copyStatus(child.status, noReport);
    return;
  }
  // Clause reaping-ends-lifetime (XSH _exit, Consequences of Process Termination):
  //   The zombie's lifetime ends when the parent obtains the status, unless with WNOWAIT.
  world.cite('reaping-ends-lifetime', child);
  world.rules.endLifetime(world, child);
}

/**
 * Wakes the parent's threads that wait for this child. Its other waiters may notice now that a child has
 * changed groups.
 */
function wakeWaiters(world: World, parent: Process, child: Process): void {
  if (parent === world.init) {
    if (child.life === 'zombie') parent.threads[0].woken = true;
    return;
  }
  for (const thread of parent.threads) {
    if (thread.blockedIn !== 'wait') continue;
    if (selects(thread.request, child)) wake(thread);
    else mayNoticeRegrouping(world, thread);
  }
}

/**
 * A status is promised to only one blocked thread. Once one has seen it with WNOWAIT, the others that have no
 * other status to collect may stay asleep.
 */
export function mayPassOverOthers(world: World, served: Thread, seen: Process | null): void {
  const parent = served.owner;
  const others = parent.threads.filter((other) => {
    if (other === served || other.blockedIn !== 'wait' || !other.woken) return false;
    const children = allSelected(world, parent, other.request);
    const ready = children.filter((child) => asksFor(other.request, child.status));
    return ready.length === 1 && ready[0] === seen;
  });
  if (others.length === 0 || world.choose('waiter-after-peek') === 'served') return;
  for (const other of others) {
    other.woken = false;
    other.sleptOn = true;
  }
}

/**
 * A wait for a group may be able to return because a process has changed groups. It need not be woken for
 * that.
 */
export function mayNoticeRegrouping(world: World, thread: Thread): void {
  const { request } = thread;
  if (thread.blockedIn !== 'wait' || request.group === null || thread.woken) return;
  const children = world.rules.selectChildren(world, thread.owner, request);
  const couldReturn =
    (thread.awaitsOwnGroup && request.group !== thread.owner.group) ||
    children.every((child) => child.life === 'zombie') ||
    children.some((child) => asksFor(request, child.status));
  if (!couldReturn) return;
  if (world.choose('regrouped-child') === 'noticed') wake(thread);
  else thread.sleptOn = true;
}

/** Notes that the threads which wait for this child's status are not woken for it. */
export function leaveWaitersAsleep(parent: Process, child: Process): void {
  for (const thread of parent.threads) {
    if (thread.blockedIn !== 'wait' || thread.woken) continue;
    if (selects(thread.request, child) && asksFor(thread.request, child.status)) thread.sleptOn = true;
  }
}

/**
 * A wait that was left asleep although it could return does return if anything wakes it. A kernel may wake a
 * thread for any reason, so this comes before every call.
 */
export function mayWakeOverlookedWaiters(world: World): void {
  for (const process of world.processes) {
    for (const thread of process.threads) {
      if (!thread.sleptOn || thread.blockedIn !== 'wait' || process.life !== 'running') continue;
      // Nothing obliges the system to wake it, and nothing forbids it.
      if (world.anyOf([false, true])) wake(thread);
    }
  }
}

/** init collects a zombie. init goes back to sleep when it has no zombie left. */
function reapByInit(world: World, zombie: Process): void {
  const { init } = world;
  const result = world.rules.obtainStatus(world, init.threads[0], zombie, init.threads[0].request);
  world.note({ kind: 'returned', process: init, thread: init.threads[0], result });
  init.threads[0].woken = world.processes.some((child) => child.parent === init && child.life === 'zombie');
}

export const waitRules = {
  wait,
  selectChildren,
  ownGroup,
  obtainStatus,
  reportFor,
  reportedValue,
  consumeStatus,
  wakeWaiters,
  reapByInit,
};
