/**
 * Partial-order reduction. While a system settles, no new call is made and only the final states matter. So if a
 * step can be taken first without losing any final state, the other orders are skipped. That holds for a step that
 * affects no other process, or that only enables steps which can still be delayed. Without this, sending SIGHUP to
 * a large group would take exponential time. The argument relies on the specification's own rules, so the reduction
 * is not used for a model that replaces any.
 */
import { isBlocked, isIgnored, noticesSigchld } from '../../spec/calls/delivery';
import { leastLimit } from '../../spec/calls/semaphore-limits';
import { hasOutstandingIO } from '../../spec/consequences/asynchronous-io';
import { isAlive, type Group, type Process, type Terminal } from '../../spec/state';
import type { Signal } from '../../spec/vocabulary';
import type { World } from '../../spec/world';
import type { Step } from '../semantics/step';
import { crossesGroups, hasStopPending, MayHappen } from './may-happen';
import type { IsRead } from './observed-world';

const isWaiting = ({ threads }: Process): boolean => threads.some(({ blockedIn }) => blockedIn !== null);

class Independence {
  private known: MayHappen | null = null;

  constructor(
    private readonly world: World,
    private readonly isRead: IsRead,
  ) {}

  get future(): MayHappen {
    return (this.known ??= new MayHappen(this.world));
  }

  commutes({ action: { name, args }, process, thread }: Step): boolean {
    switch (name) {
      case 'reap':
        return true;
      case 'resume':
        return (
          thread!.blockedIn === 'read' &&
          this.world.pipes[thread!.awaited].bytes === 0 &&
          process.life === 'running' &&
          !this.future.mayChange.has(process)
        );
      case 'notify':
        return this.ignoresOrder(process.parent!);
      case 'deliver':
        return this.deliveryCommutes(process, args[1] as Signal);
      case 'hangup':
        return this.world.membersOf(process).every((member) => !hasStopPending(member) && !isWaiting(member));
      case 'continue':
        return (
          this.staysStopped(process) &&
          !this.future.mayBeOrphaned.has(process) &&
          this.continuesQuietly(process)
        );
      default:
        return this.teardownCommutes(process, args[1]);
    }
  }

  private teardownCommutes(dying: Process, step: string): boolean {
    const { world } = this;
    switch (step) {
      case 'children':
        return world.childrenOf(dying).every((child) => this.unlinksQuietly(child));
      case 'status':
        return this.unlinksQuietly(dying) && this.ignoresOrder(dying.parent!);
      case 'sigchld':
      case 'waiters':
        return dying.life !== 'dying' && (dying.parent === null || this.ignoresOrder(dying.parent));
      case 'hangup':
        return world.processes.every(
          (member) => member === world.init || (!hasStopPending(member) && !isWaiting(member)),
        );
      case 'semadj':
        return this.semadjStaysInRange();
      case 'unnamed-semaphores':
        return false;
      default:
        // Releasing a resource only enables a waiter, and the waiter's step can still be delayed.
        return true;
    }
  }

  /** Whether the parent ends in the same state, in whichever order its children change state. */
  private ignoresOrder(parent: Process): boolean {
    if (parent === this.world.init || !isAlive(parent)) return true;
    const waits = parent.threads.filter(({ blockedIn }) => blockedIn !== null);
    if (noticesSigchld(parent)) {
      const takesAtOnce = parent.life === 'running' && !isBlocked(parent, 'SIGCHLD') && waits.length === 0;
      return takesAtOnce && !this.isRead('siginfo', parent) && this.survives(parent);
    }
    // A thread that sees a status with WNOWAIT may leave the others asleep, until another child wakes them.
    if (waits.length > 1 && waits.some(({ request }) => request.noWait)) return false;
    // A wait for any exited child loses no outcome: if all the children become zombies first, it can still pick any
    // of them.
    return waits.every(
      ({ blockedIn, request }) =>
        blockedIn !== 'wait' || (request.group === null && !request.stopped && !request.continued),
    );
  }

  /** Whether the process is sure neither to die nor to stop while the system settles. */
  private survives(process: Process): boolean {
    const harmless = (signal: Signal): boolean => process.caught.has(signal) || isIgnored(process, signal);
    return [...process.pending].every(harmless) && (harmless('SIGHUP') || !this.future.mayBeHungUp(process));
  }

  /** Whether the set of stopped members can change only through a SIGCONT for the whole group. */
  private staysStopped(group: Group): boolean {
    return this.world
      .membersOf(group)
      .every(
        (member) => !hasStopPending(member) && !(member.life === 'stopped' && member.pending.has('SIGKILL')),
      );
  }

  private unlinksQuietly(member: Process): boolean {
    const group = member.group!;
    if (!crossesGroups(member) || !this.future.mayBeOrphaned.has(group)) return true;
    return this.staysStopped(group) && !this.world.membersOf(group).some(({ owedContinue }) => owedContinue);
  }

  private continuesQuietly(group: Group): boolean {
    return this.world
      .membersOf(group)
      .every(
        (member) =>
          !member.owedHangup &&
          (member.life !== 'stopped' ||
            (!isWaiting(member) && this.isUnwatched(member) && !this.mayGetSignalFirst(member))),
      );
  }

  /**
   * Whether a signal could reach the stopped member before it is continued, and then merge with its pending signals
   * or be delivered before them.
   */
  private mayGetSignalFirst(member: Process): boolean {
    return (
      this.future.mayGetSigchld(member) || (!member.pending.has('SIGHUP') && !member.ignored.has('SIGHUP'))
    );
  }

  private isUnwatched({ parent }: Process): boolean {
    return parent === this.world.init || (!noticesSigchld(parent!) && !isWaiting(parent!));
  }

  private semadjStaysInRange(): boolean {
    const { processes, semaphores } = this.world;
    if (processes.some(({ threads }) => threads.some(({ blockedIn }) => blockedIn === 'semop'))) return false;
    return semaphores.every(({ index, semval }) => {
      const total = (clamp: (a: number, b: number) => number): number =>
        processes.reduce((sum, process) => sum + clamp(process.semaphores[index].semadj, 0), semval);
      return total(Math.min) >= 0 && total(Math.max) <= Math.max(leastLimit, semval);
    });
  }

  private deliveryCommutes(process: Process, signal: Signal): boolean {
    const { future } = this;
    if (!process.threads.every((thread) => future.staysAsItIs(thread))) return false;
    if (process.caught.has(signal) || isIgnored(process, signal)) {
      return this.survives(process) && (signal !== 'SIGCHLD' || !this.isRead('siginfo', process));
    }
    if (signal === 'SIGTSTP' || process.owesContinued) return false;

    // The signal stops or kills the process. Its delivery commutes only if no other signal, pending now or sent
    // later, could be delivered first with a visible effect.
    const others = [...process.pending].filter((other) => other !== signal);
    if (future.mayBeHungUp(process) && signal !== 'SIGHUP') others.push('SIGHUP');
    if (future.mayBeContinued(process)) others.push('SIGCONT');
    if (future.mayGetSigchld(process)) others.push('SIGCHLD');
    if (signal === 'SIGSTOP') return others.length === 0 && !isWaiting(process) && this.isUnwatched(process);
    const unread = !this.isRead('signals', process) && !this.isRead('siginfo', process);
    const leavesNoMark = (other: Signal): boolean =>
      isIgnored(process, other) || (process.caught.has(other) && unread);
    return others.every(leavesNoMark) && (process.life === 'running' || !future.mayBeContinued(process));
  }
}

/** One of the enabled steps that can be taken first without losing any settled state. */
export function stepThatCommutes(world: World, steps: readonly Step[], isRead: IsRead): Step | undefined {
  // No reduction is tried where any step may depend on any other: with a subreaper, with outstanding I/O (which can
  // delay an exit or send a signal), with a blocked call that a handler may interrupt, or with a terminal that may
  // be disconnected.
  const entangled = world.processes.some(
    (process) =>
      process.subreaper || hasOutstandingIO(process) || (!process.interrupting.isEmpty && isWaiting(process)),
  );
  const independence = new Independence(world, isRead);
  if (entangled || world.terminals.some((terminal) => mayDisconnect(world, terminal, independence)))
    return undefined;
  return steps.find((step) => independence.commutes(step));
}

function mayDisconnect(
  world: World,
  { index, session, hungUp }: Terminal,
  independence: Independence,
): boolean {
  // If the terminal is disconnected, the end of its controlling process may continue the foreground group.
  // `MayHappen` does not account for that.
  if (hungUp && session !== null && independence.future.mayDie.has(session)) return true;
  const holders = session === null ? [] : world.processes.filter(({ terminals }) => terminals[index].master);
  return holders.length > 0 && holders.every((holder) => independence.future.mayDie.has(holder));
}

/**
 * Whether this is the teardown step that closes descriptors. Its outcomes differ only in which descriptor is closed
 * first, so where the step commutes, one outcome is enough.
 */
export const closesDescriptors = ({ action }: Step): boolean =>
  action.name === 'teardown' && action.args[1] === 'descriptors';
