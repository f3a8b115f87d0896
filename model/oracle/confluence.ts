/**
 * While a system settles, no new call is made and only the end matters. A step that can affect nobody
 * else's steps can then be taken first, alone, which keeps the hang-up of a large group from taking
 * exponential time. The argument is about the specification's own rules, so it is not used on others'.
 */
import { noticesSigchld } from '../../spec/calls/delivery';
import { terminalOf } from '../../spec/consequences/controlling-process';
import { isAlive } from '../../spec/state';
import type { Process } from '../../spec/state';
import type { World } from '../../spec/world';
import type { Step } from '../steps/step';

/** Releases that leave the same state whenever they come, unless a blocked call can see them. */
const plainReleases = new Set([
  'descriptors',
  'record-locks',
  'segments',
  'memory-locks',
  'mappings',
  'queues',
  'named-semaphores',
  'directory-streams',
  'conversion-descriptors',
  'catalog-descriptors',
  'typed-memory',
  'trace-streams',
]);

const isBlocked = (process: Process): boolean => process.threads.some((thread) => thread.blockedIn !== null);

function mayBeStopped(process: Process): boolean {
  return process.life === 'stopped' || process.pending.has('SIGSTOP') || process.pending.has('SIGTSTP');
}

class Situation {
  /** The groups in which it matters when they become orphaned. */
  private readonly halted = new Set<Process | null>();
  private readonly blockedOnResource: boolean;
  /** Orphans have an adopter that takes notice, or signals may yet come from I/O. */
  private readonly entangled: boolean;
  private readonly mayHangUp: boolean;
  private readonly mayContinue: boolean;

  constructor(private readonly world: World) {
    const { processes } = world;
    for (const process of processes) if (mayBeStopped(process)) this.halted.add(process.group);
    this.blockedOnResource = processes.some(({ threads }) =>
      threads.some(({ blockedIn }) => blockedIn !== null && blockedIn !== 'wait'),
    );
    this.entangled = processes.some(
      ({ subreaper, disks, pipes }) =>
        subreaper || disks.some((write) => write.outstanding) || pipes.some((ends) => ends.reading),
    );
    this.mayContinue = this.halted.size > 0 || processes.some((process) => process.owedContinue);
    this.mayHangUp =
      this.mayContinue ||
      world.terminals.some(({ session }) => session !== null) ||
      processes.some(({ formerForeground }) => formerForeground !== null);
  }

  commutes({ action: { name, args }, process }: Step): boolean {
    if (this.entangled) return false;
    switch (name) {
      case 'reap':
        return true;
      case 'deliver':
        return this.isOnlyFate(process, args[1]);
      case 'teardown':
        if (plainReleases.has(args[1])) return !this.blockedOnResource;
        return (args[1] === 'children' || args[1] === 'status') && this.endsUnnoticed(process);
      default:
        return false;
    }
  }

  /** The process has one signal to take, and nothing that is yet to come could change what it does. */
  private isOnlyFate(process: Process, signal: string): boolean {
    if (isBlocked(process) || this.halted.has(process.group) || process.status.kind === 'stopped')
      return false;
    const pending = [...process.pending];
    if (process.caught.has(pending[0]))
      return (
        pending.length === 1 && signal !== 'SIGCHLD' && !this.mayHangUp && !this.mayCatchSigchld(process)
      );
    if (signal !== 'SIGHUP' && signal !== 'SIGTERM' && signal !== 'SIGKILL') return false;
    if (
      pending.length > 1 ||
      this.mayCatchSigchld(process) ||
      (process.caught.has('SIGCONT') && this.mayContinue)
    )
      return false;
    return signal === 'SIGHUP' || !this.mayHangUp;
  }

  private mayCatchSigchld(process: Process): boolean {
    return process.caught.has('SIGCHLD') && this.world.processes.some((child) => child.parent === process);
  }

  /** No parent, child, stopped group or terminal can tell when the process becomes a zombie or loses its children. */
  private endsUnnoticed(dying: Process): boolean {
    const { world } = this;
    const parent = dying.parent!;
    if (parent !== world.init && isAlive(parent) && (isBlocked(parent) || noticesSigchld(parent)))
      return false;
    if (terminalOf(world, dying) !== null || this.halted.has(dying.group)) return false;
    return !world.processes.some((child) => child.parent === dying && this.halted.has(child.group));
  }
}

/** One of the enabled steps that can be taken first without losing any settled state. */
export function stepThatCommutes(world: World, steps: readonly Step[]): Step | undefined {
  const situation = new Situation(world);
  return steps.find((step) => situation.commutes(step));
}
