/** Structural invariants: the tree of processes, and groups within sessions. */
import { ancestorsOf, type Process } from '../spec/state';
import type { World } from '../spec/world';
import type { Property } from './property';
import { isDead, lives, same } from './terms';

/** `before` is the world before the step, and `orphan` one of its processes. */
function rightfulAdopter(before: World, orphan: Process): Process {
  const anyAncestor = before.permits('adopter', 'ancestor');
  const [, ...further] = ancestorsOf(orphan);
  return further.find((ancestor) => lives(ancestor) && (ancestor.subreaper || anyAncestor)) ?? before.init;
}

export const childrenInherited: Property = {
  id: 'children-inherited',
  description:
    'Every process but init has, at every moment, a parent that is not dead. Its parent changes only when that one terminates, and then to init or the nearest subreaper.',
  clauses: ['children-inherited'],
  premise: 'a zombie passes to another parent',
  watches: { fields: ['parent'] },
  always(world, check) {
    for (const process of world.processes) {
      if (process.life === 'gone' || process === world.init) continue;
      const { parent } = process;
      if (parent === null) check.fail(`${process} has no parent`);
      else if (isDead(parent))
        check.fail(`${parent} is ${parent.life}, but is still the parent of ${process}`);
    }
  },
  afterStep(step, check) {
    for (const process of step.changed) {
      const earlier = step.earlier(process);
      if (earlier.parent === null || process.parent === null || same(earlier.parent, process.parent))
        continue;
      if (process.life === 'zombie') check.reached();
      const adopter = rightfulAdopter(step.before, earlier);
      if (lives(step.world.processes[earlier.parent.index]))
        check.fail(`${process} is taken from its living parent ${earlier.parent}`);
      else if (!same(adopter, process.parent))
        check.fail(`${process} passes to ${process.parent}, not to ${adopter}`);
    }
  },
};

export const groupsWithinSessions: Property = {
  id: 'groups-within-sessions',
  description:
    'Every process is in a group and a session. A group lies within one session, and a session leader leads its own group.',
  clauses: ['groups-and-sessions'],
  premise: 'a session has two groups',
  always(world, check) {
    for (const process of world.processes) {
      if (process.life === 'gone') continue;
      const { group, session } = process;
      if (group === null || session === null) return check.fail(`${process} has no group or no session`);
      if (group !== session) check.reached();
      if (session === process && group !== process)
        check.fail(`the session leader ${process} has left its group`);
      for (let slot = 1; slot < process.index; slot++) {
        const other = world.processes[slot];
        if (other.group === group && other.session !== session)
          check.fail(`${other} and ${process} share a group, but not a session`);
      }
    }
  },
};

export const childStartsClean: Property = {
  id: 'child-starts-clean',
  description:
    "A child starts in its parent's group and session, with no lock, semadj, pending signal or outstanding I/O.",
  clauses: ['fork-inheritance'],
  premise: 'a process forks',
  watches: { steps: ['fork'] },
  afterStep({ result, process: parent, targets: [child] }, check) {
    if (result !== 'ok') return check.fail(`fork fails in ${parent}`);
    check.reached();
    if (child.parent !== parent || child.group !== parent.group || child.session !== parent.session) {
      check.fail(`${child} does not start as a child of ${parent}, in its group and session`);
    }
    if (!child.pending.isEmpty) check.fail(`${child} inherits a pending signal`);
    if (child.semaphores.some(({ semadj }) => semadj !== 0)) check.fail(`${child} inherits a semadj value`);
    if (child.regions.some(({ locked }) => locked)) check.fail(`${child} inherits a memory lock`);
    if (child.disks.some(({ outstanding }) => outstanding)) check.fail(`${child} inherits outstanding I/O`);
  },
};

export const zombieIsAProcess: Property = {
  id: 'zombie-is-a-process',
  description: 'kill finds a process exactly until its lifetime ends.',
  clauses: ['zombie-is-a-process'],
  premise: 'a zombie is signalled',
  watches: { steps: ['kill'] },
  afterStep(step, check) {
    const target = step.earlier(step.targets[0]);
    if (target.life === 'zombie') check.reached();
    if ((step.result === 'ESRCH') !== (target.life === 'gone'))
      check.fail(`${target} is ${target.life}, but kill gives ${step.result}`);
  },
};
