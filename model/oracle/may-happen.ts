/** An over-approximation of what can still happen while a system settles. Partial-order reduction relies on it. */
import { noticesSigchld } from '../../spec/calls/delivery';
import { isAlive, type Group, type Process, type Thread } from '../../spec/state';
import { fatalSignals } from '../../spec/vocabulary';
import type { World } from '../../spec/world';

/**
 * Whether the parent is in another group of the same session, which keeps the process's group from being orphaned.
 * Zombies count too, because Linux can send the group SIGHUP again on account of one.
 */
export function crossesGroups({ parent, group, session }: Process): boolean {
  return parent !== null && parent.group !== group && parent.session === session;
}

export const hasStopPending = ({ pending }: Process): boolean =>
  pending.has('SIGSTOP') || pending.has('SIGTSTP');

const hasFatalPending = ({ pending, caught }: Process): boolean =>
  fatalSignals.some((signal) => pending.has(signal) && !caught.has(signal));

export class MayHappen {
  /** The processes that may yet take a signal, stop, continue or go on terminating. */
  readonly mayChange = new Set<Process>();
  /** The subset of `mayChange` that may die. */
  readonly mayDie = new Set<Process>();
  /** The groups that have or may get a stopped member, and may lose a parent that keeps them from being orphaned. */
  readonly mayBeOrphaned = new Set<Group | null>();
  /** The foreground groups of controlling processes that may end. */
  private readonly foregrounds = new Set<Group | null>();

  constructor(private readonly world: World) {
    const { processes } = world;
    const halted = new Set(
      processes.filter((each) => each.life === 'stopped' || hasStopPending(each)).map(({ group }) => group),
    );
    for (const process of processes) {
      const signalled =
        !process.pending.isEmpty && (process.life === 'running' || process.pending.has('SIGKILL'));
      if (signalled || process.outstanding !== 0 || process.owedContinue || process.owesContinued)
        this.mayChange.add(process);
      if (process.outstanding !== 0 || (this.mayChange.has(process) && hasFatalPending(process)))
        this.mayDie.add(process);
      if (process.formerForeground !== null) this.foregrounds.add(process.formerForeground);
    }
    for (let known = -1; known !== this.mayChange.size + this.mayDie.size;) {
      known = this.mayChange.size + this.mayDie.size;
      for (const { session, foreground } of world.terminals) {
        if (session !== null && foreground !== null && this.mayDie.has(session))
          this.foregrounds.add(foreground);
      }
      for (const process of processes) {
        const mayUnlink =
          crossesGroups(process) && (this.mayDie.has(process) || this.mayDie.has(process.parent!));
        if (mayUnlink && halted.has(process.group)) this.mayBeOrphaned.add(process.group);
      }
      for (const process of processes) {
        if (!isAlive(process) || !this.mayBeHungUp(process)) continue;
        this.mayChange.add(process);
        this.mayDie.add(process);
      }
    }
  }

  mayBeContinued(process: Process): boolean {
    return process.owedContinue || this.mayBeOrphaned.has(process.group);
  }

  mayBeHungUp(process: Process): boolean {
    return process.owedHangup || this.mayBeOrphaned.has(process.group) || this.foregrounds.has(process.group);
  }

  hasChildThatMayChange(parent: Process): boolean {
    return this.world.processes.some((child) => child.parent === parent && this.mayChange.has(child));
  }

  mayGetSigchld(process: Process): boolean {
    return noticesSigchld(process) && this.hasChildThatMayChange(process);
  }

  /** The thread is not blocked, or nothing can happen that would let its call return. */
  staysAsItIs(thread: Thread): boolean {
    const { world } = this;
    const { blockedIn, awaited, owner } = thread;
    if (blockedIn === null) return true;
    if (thread.woken) return false;
    if (blockedIn === 'spin') return true;
    if (blockedIn === 'wait') return thread.request.group === null && !this.hasChildThatMayChange(owner);
    // Only a read of a pipe is analysed further. Other calls may always return: a lock can pass along a chain of
    // waiters, a retry can find a deadlock or a closed descriptor, and on Linux any signal can end a semop.
    if (blockedIn !== 'read' || !owner.pipes[awaited].read) return false;
    const contested = world.processes.some(({ threads }) =>
      threads.some((other) => other.woken && other.blockedIn === 'read'),
    );
    return !contested && ![...this.mayChange].some(({ pipes }) => pipes[awaited].write);
  }
}
