/** What can still happen while a system settles, on the safe side: more may be thought possible than is. */
import { noticesSigchld } from '../../spec/calls/delivery';
import { isAlive, type Group, type Process, type Thread } from '../../spec/state';
import { fatalSignals } from '../../spec/vocabulary';
import type { World } from '../../spec/world';

/** Zombies count here, since Linux hangs a group up again for one. */
export function crossesGroups({ parent, group, session }: Process): boolean {
  return parent !== null && parent.group !== group && parent.session === session;
}

export const hasStopPending = ({ pending }: Process): boolean =>
  pending.has('SIGSTOP') || pending.has('SIGTSTP');

const hasFatalPending = ({ pending, caught }: Process): boolean =>
  fatalSignals.some((signal) => pending.has(signal) && !caught.has(signal));

export class MayHappen {
  /** The processes that may yet take a signal, stop, continue or go on terminating. */
  readonly restless = new Set<Process>();
  /** Those of them that may die. */
  readonly mortal = new Set<Process>();
  /** The groups that have, or may get, a stopped member, and may lose a link. */
  readonly threatened = new Set<Group | null>();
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
        this.restless.add(process);
      if (process.outstanding !== 0 || (this.restless.has(process) && hasFatalPending(process)))
        this.mortal.add(process);
      if (process.formerForeground !== null) this.foregrounds.add(process.formerForeground);
    }
    for (let known = -1; known !== this.restless.size + this.mortal.size;) {
      known = this.restless.size + this.mortal.size;
      for (const { session, foreground } of world.terminals) {
        if (session !== null && foreground !== null && this.mortal.has(session))
          this.foregrounds.add(foreground);
      }
      for (const process of processes) {
        const mayUnlink =
          crossesGroups(process) && (this.mortal.has(process) || this.mortal.has(process.parent!));
        if (mayUnlink && halted.has(process.group)) this.threatened.add(process.group);
      }
      for (const process of processes) {
        if (!isAlive(process) || !this.mayBeHungUp(process)) continue;
        this.restless.add(process);
        this.mortal.add(process);
      }
    }
  }

  mayBeContinued(process: Process): boolean {
    return process.owedContinue || this.threatened.has(process.group);
  }

  mayBeHungUp(process: Process): boolean {
    return process.owedHangup || this.threatened.has(process.group) || this.foregrounds.has(process.group);
  }

  hasRestlessChild(parent: Process): boolean {
    return this.world.processes.some((child) => child.parent === parent && this.restless.has(child));
  }

  mayGetSigchld(process: Process): boolean {
    return noticesSigchld(process) && this.hasRestlessChild(process);
  }

  /** The thread is not blocked, or nothing can happen that would let its call return. */
  staysAsItIs(thread: Thread): boolean {
    const { world } = this;
    const { blockedIn, awaited, owner } = thread;
    if (blockedIn === null) return true;
    if (thread.woken) return false;
    if (blockedIn === 'spin') return true;
    if (blockedIn === 'wait') return thread.request.group === null && !this.hasRestlessChild(owner);
    // A lock can pass along a chain of waiters, a retry can find a deadlock or a closed descriptor, and on
    // Linux any signal can end a semop.
    if (blockedIn !== 'read' || !owner.pipes[awaited].read) return false;
    const contested = world.processes.some(({ threads }) =>
      threads.some((other) => other.woken && other.blockedIn === 'read'),
    );
    return !contested && ![...this.restless].some(({ pipes }) => pipes[awaited].write);
  }
}
