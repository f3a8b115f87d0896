/** SIGCHLD differs from other signals: each instance carries a report, and a wait can take it away. */
import { copyReport, noReport, reportOf, type Process, type Report, type Status } from '../state';
import type { World } from '../world';

/** Sends a child's parent SIGCHLD, with this status. */
function sendSigchld(world: World, child: Process, status: Status): void {
  const parent = child.parent!;
  if (parent.ignored.has('SIGCHLD') && world.choose('ignored-sigchld') === 'not-sent') return;
  world.send(parent, 'SIGCHLD', world.rules.reportFor(world, child, status, 'siginfo'));
}

function instances(parent: Process): number {
  return parent.childSignals.filter((instance) => instance.child !== null).length;
}

/**
 * Whether the system queues a further SIGCHLD or merges it. The choice stands for as long as the signal is
 * pending.
 */
function queuesSigchld(world: World, parent: Process): boolean {
  if (parent.childSignalsMerged) return false;
  return instances(parent) > 1 || world.choose('repeated-signal') === 'queued';
}

export function queueChildSignal(world: World, parent: Process, report: Report): void {
  const queue = parent.childSignals;
  const length = instances(parent);
  if (length === 0 || queuesSigchld(world, parent)) {
    // If the queue is full, this report takes the place of the last one in it.
    copyReport(queue[Math.min(length, queue.length - 1)], report);
    return;
  }
  parent.childSignalsMerged = true;
  if (world.choose('merged-siginfo') === 'latest') copyReport(queue[0], report);
}

/**
 * Runs an action that may send SIGCHLD for several children in one step. The action goes through them in the order
 * of the process table, which means nothing and so must not show.
 */
export function withSigchldsInAnyOrder(world: World, action: () => void): void {
  const start = world.events.length;
  action();
  if (world.events.length - start < 2) return;
  const sent = new Map<Process, Report[]>();
  for (const event of world.events.slice(start)) {
    if (event.kind === 'sent' && event.report !== null)
      sent.set(event.process, [...(sent.get(event.process) ?? []), event.report]);
  }
  for (const [parent, reports] of sent) forgetOrder(world, parent, reports);
}

function forgetOrder(world: World, parent: Process, reports: Report[]): void {
  const pending = parent.childSignals
    .filter((instance) =>
      reports.some(({ child, kind }) => child === instance.child && kind === instance.kind),
    )
    .slice(-reports.length);
  // If some were merged, any of the reports may be the one that is left. Where each merge may keep either of its
  // two reports, that is so already.
  const keptAny =
    parent.childSignalsMerged &&
    world.permits('merged-siginfo', 'first') &&
    world.permits('merged-siginfo', 'latest');
  if (pending.length < reports.length && !keptAny) {
    for (const instance of pending) {
      const report = world.anyOf(reports);
      reports.splice(reports.indexOf(report), 1);
      copyReport(instance, report);
    }
  }
  // The order of those that are queued is chosen as they are delivered, which needs far fewer states.
  for (const instance of pending.slice(1)) instance.sentWithPrevious = true;
}

/** Takes the oldest instance from the queue, or one that was sent together with it. */
export function takeNextChildSignal(world: World, parent: Process): Report {
  const positions = [0];
  while (parent.childSignals[positions.length]?.sentWithPrevious) positions.push(positions.length);
  return takeChildSignal(parent, world.anyOf(positions));
}

function takeChildSignal(parent: Process, position: number): Report {
  const queue = parent.childSignals;
  const taken = reportOf(queue[position].child, queue[position]);
  if (position + 1 < queue.length) queue[position + 1].sentWithPrevious &&= queue[position].sentWithPrevious;
  for (let at = position; at < queue.length; at++) {
    copyReport(queue[at], queue[at + 1] ?? noReport);
    queue[at].sentWithPrevious = queue[at + 1]?.sentWithPrevious ?? false;
  }
  if (queue[0].child === null) clearChildSignals(parent);
  return taken;
}

export function clearChildSignals(parent: Process): void {
  parent.pending.delete('SIGCHLD');
  parent.childSignalsMerged = false;
  for (const instance of parent.childSignals) {
    copyReport(instance, noReport);
    instance.sentWithPrevious = false;
  }
}

/**
 * Clears a pending SIGCHLD once a wait has consumed the status of `child`. `blocked` says whether the waiting
 * thread blocks it.
 */
function clearPendingSigchld(world: World, parent: Process, child: Process, blocked: boolean): void {
  // Clause wait-clears-sigchld (XSH wait):
  //   wait and waitpid take a blocked, pending SIGCHLD away, unless it stands for another child's status too.
  world.cite('wait-clears-sigchld', parent);
  if (queuesSigchld(world, parent)) {
    for (let at = instances(parent) - 1; at >= 0; at--) {
      if (parent.childSignals[at].child === child) takeChildSignal(parent, at);
    }
    return;
  }
  if (!blocked) return;
  const others = world.childrenOf(parent).filter((other) => other.status.kind !== 'none');
  if (others.length === 0) clearChildSignals(parent);
}

export const sigchldRules = { sendSigchld, clearPendingSigchld };
