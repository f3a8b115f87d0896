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

/** The ways by which a status reaches the parent. */
export type Channel = WaitRequest['call'] | 'siginfo';

function selects(request: WaitRequest, child: Process): boolean {
  if (request.child !== null) return request.child === child;
  return request.group === null || request.group === child.group;
}

function asksFor(request: WaitRequest, { kind }: Status): boolean {
  if (kind === 'exited' || kind === 'killed') return request.exited;
  return (kind === 'stopped' && request.stopped) || (kind === 'continued' && request.continued);
}

/** The children that a wait call is about. */
function selectChildren(world: World, parent: Process, request: WaitRequest): Process[] {
  return allSelected(world, parent, request);
}

/** Every child that a request selects. A model's own `selectChildren` may give only the one that it would report. */
export function allSelected(world: World, parent: Process, request: WaitRequest): Process[] {
  return world.processes.filter((child) => child.parent === parent && selects(request, child));
}

export function hasValidFlags(world: World, { call, exited, stopped, continued }: WaitRequest): boolean {
  return (exited || stopped || continued) && (call !== 'waitpid' || !continued || world.variant.has('XSI'));
}

/** wait, waitpid and waitid: gives a status, an error or null, or blocks. */
function wait(world: World, caller: Thread, request: WaitRequest): Result {
  const parent = caller.owner;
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

/** How much of an exit value a channel gives: the low 8 bits, or all. */
function reportedValue(world: World, value: number, channel: Channel): number {
  if (channel === 'wait' || channel === 'waitpid') {
    world.cite('status-low-byte');
    return value & 0xff;
  }
  world.cite('status-full-value');
  return value;
}

/** Takes a status away. A zombie's lifetime ends with it. */
function consumeStatus(world: World, child: Process): void {
  if (child.life !== 'zombie') {
    copyStatus(child.status, noReport);
    return;
  }
  world.cite('reaping-ends-lifetime', child);
  world.rules.endLifetime(world, child);
}

/** Wakes the parent's threads that wait for this child. Others notice a change of group now, or later. */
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

/** Once one blocked thread has seen a status with WNOWAIT, the others that have nothing else to collect may sleep on. */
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
 * A wait that was left asleep although it could return does return if anything wakes it. A kernel may wake a thread
 * for any reason, so this comes before every call.
 */
export function mayWakeOverlookedWaiters(world: World): void {
  for (const process of world.processes) {
    for (const thread of process.threads) {
      if (!thread.sleptOn || thread.blockedIn !== 'wait' || process.life !== 'running') continue;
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
