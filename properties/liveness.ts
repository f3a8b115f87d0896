/** What must happen in the end, provided that no internal step which stays enabled is put off for ever. */
import type { ClauseId } from '../spec/clauses';
import { flag } from '../spec/declare/fields';
import { processState, type Thread } from '../spec/state';
import type { World } from '../spec/world';
import { newlyOrphanedStoppedGroups } from './orphaned-groups';
import type { Property } from './property';
import {
  hasFinished,
  isTermination,
  lives,
  refusesZombies,
  sameStatus,
  selects,
  waitResults,
  wants,
} from './terms';

export const terminationFinishes: Property = {
  id: 'termination-finishes',
  description: 'A termination finishes, whatever caused it, if the I/O that it waits for does.',
  clauses: ['any-cause'],
  premise: 'a process is terminating',
  owed(_world, { index, owner }) {
    if (index > 0 || lives(owner) || hasFinished(owner)) return null;
    if (owner.awaitsIO && owner.pipes.some(({ reading, resource }) => reading && resource.writers > 0))
      return null;
    return `the termination of ${owner} never finishes`;
  },
};

/** `seen`: a blocked thread has obtained this child's status with WNOWAIT, so no other thread is promised it. */
const wnowait = processState({ seen: flag() });

const tracksWnowait: Partial<Property> = {
  state: [wnowait],
  watches: { fields: ['status'], events: ['returned'] },
  afterStep(step) {
    if (!step.world.permits('waiter-after-peek', 'literal') || step.process.threads.length === 1) return;
    for (const child of step.changed) {
      if (!sameStatus(step.earlier(child).status, child.status)) wnowait(child).seen = false;
    }
    for (const { thread, request, report } of step.request === null ? waitResults(step) : []) {
      const hasOtherWaiter = thread.owner.threads.some(({ blockedIn }) => blockedIn === 'wait');
      if (request.noWait && report !== null && hasOtherWaiter) wnowait(report.child).seen = true;
    }
  },
};

function waitCanReturn(world: World, { owner, request }: Thread): boolean {
  const children = world.childrenOf(owner);
  // The standard does not promise that a wait notices a change of group, or a stop from before an adoption.
  if (request.group !== null) return false;
  const adopts = owner.subreaper || world.permits('adopter', 'ancestor');
  const selected = children.filter((child) => selects(request, child));
  return (
    selected.length === 0 ||
    selected.some(
      (child) =>
        wants(request, child.status) && (!adopts || isTermination(child.status)) && !wnowait(child).seen,
    )
  );
}

const isWaiting = (world: World, { owner, blockedIn }: Thread, call: Thread['blockedIn']): boolean =>
  blockedIn === call && owner.life === 'running' && owner !== world.init;

function waiter(
  id: string,
  clause: ClauseId,
  what: string,
  canReturn: (world: World, thread: Thread) => boolean,
  more: Partial<Property> = {},
): Property {
  return {
    id,
    description: `A thread that stays unstopped returns from ${what}, if that stays so.`,
    clauses: [clause],
    premise: `a thread is blocked in ${what}`,
    owed: (world, thread) =>
      thread.blockedIn !== null && canReturn(world, thread)
        ? `${thread.owner} stays blocked for ever in ${what}`
        : null,
    ...more,
  };
}

// prettier-ignore
export const waitersReturn: readonly Property[] = [
  waiter('waiter-returns', 'blocked-waiter-served', 'a wait that has a status to obtain or no child left',
    (world, thread) => isWaiting(world, thread, 'wait') && !refusesZombies(thread.owner) && waitCanReturn(world, thread), tracksWnowait),
  waiter('no-zombie-waiter-returns', 'blocked-wait-echild', 'a wait that has no child left, in a parent that wants no zombies',
    (world, thread) => isWaiting(world, thread, 'wait') && refusesZombies(thread.owner) && waitCanReturn(world, thread), tracksWnowait),
  waiter('reader-returns', 'descriptors-closed', 'a read of a pipe that has data or no writer',
    (world, thread) => isWaiting(world, thread, 'read') && (world.pipes[thread.awaited].bytes > 0 || !world.processes.some(({ pipes }) => pipes[thread.awaited].write)),
    { needs: ['pipes'] }),
  waiter('locker-returns', 'record-locks-removed', 'a setlkw on a file that nobody locks',
    (world, thread) => isWaiting(world, thread, 'setlkw') && world.files[thread.awaited].lockedBy === null,
    { needs: ['files'] }),
  waiter('mutex-locker-returns', 'mutex-owner-died', 'locking a mutex that nobody owns',
    (world, thread) => isWaiting(world, thread, 'mutex_lock') && world.mutexes[thread.awaited].holder === null,
    { needs: ['mutexes'] }),
  waiter('semop-returns', 'semadj-applied', 'a semop that can proceed', (world, thread) => {
    if (!isWaiting(world, thread, 'semop')) return false;
    const { semval } = world.semaphores[thread.awaited];
    return thread.semop === 0 ? semval === 0 : semval + thread.semop >= 0;
  }, { needs: ['semaphores'] }),
];

export const inheritedZombieReaped: Property = {
  id: 'inherited-zombie-reaped',
  description: 'A zombie whose parent is init is reaped.',
  clauses: ['children-inherited'],
  premise: 'init has a zombie',
  owed: (world, { index, owner }) =>
    index === 0 && owner.life === 'zombie' && owner.parent === world.init
      ? `init never reaps the zombie ${owner}`
      : null,
};

const hungUp = processState({ stillStopped: flag() });

export const hungUpGroupResumes: Property = {
  id: 'hung-up-group-resumes',
  description: 'Each stopped member of a group that a termination orphans is in the end continued or dead.',
  clauses: ['orphaned-group-signalled'],
  premise: 'a termination orphans a group with a stopped member',
  state: [hungUp],
  watches: { fields: ['life', 'parent'] },
  afterStep(step) {
    const groups = newlyOrphanedStoppedGroups(step);
    for (const member of groups.length > 0 ? step.world.processes : step.changed) {
      if (step.earlier(member).life !== 'stopped') continue;
      if (member.life !== 'stopped') hungUp(member).stillStopped = false;
      else if (groups.includes(member.group!)) hungUp(member).stillStopped = true;
    }
  },
  // A member that stops after the orphaning, but before the SIGCONT, is continued all the same.
  tighten(member) {
    if (member.life === 'stopped' && member.owedContinue) hungUp(member).stillStopped = true;
  },
  owed: (_world, { index, owner }) =>
    index === 0 && owner.life === 'stopped' && hungUp(owner).stillStopped
      ? `${owner} stays stopped for ever in the group that a termination orphaned`
      : null,
};
