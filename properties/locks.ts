/** Memory and record locks. */
import type { Property } from './property';
import { hasFinished, lives, same } from './terms';

export const otherLocksUnaffected: Property = {
  id: 'other-locks-unaffected',
  description:
    "A termination removes all of that process's memory locks and record locks, and nobody else's.",
  clauses: ['other-memory-locks-kept', 'memory-locks-removed', 'record-locks-removed'],
  premise: 'a termination removes a lock on a page that another process has locked too',
  needs: ['regions', 'files'],

  afterStep(step, check) {
    const { world, before } = step;
    const letsGo = step.name === 'munlock' || step.name === 'munmap' || step.name === 'unlock';
    for (const process of world.processes) {
      const mayLose = !lives(process) || (letsGo && process === step.process);
      for (const { index, locked, resource } of process.regions) {
        if (locked || !step.earlier(process).regions[index].locked) continue;
        if (!mayLose) check.fail(`${process} loses its lock on ${resource} in a step of ${step.process}`);
        if (!lives(process) && world.processes.some((other) => other.regions[index].locked)) check.reached();
      }
      for (const file of world.files) {
        if (file.lockedBy === process || !same(before.files[file.index].lockedBy, process)) continue;
        if (!lives(process) && !world.variant.has('ML')) check.reached();
        if (mayLose) continue;
        check.fail(
          `${process} loses its lock on ${file} in a step of ${step.process}`,
          lives(step.process) ? 'resource-calls' : 'record-locks-removed',
        );
      }
    }
  },

  always(world, check) {
    for (const process of world.processes.filter(hasFinished)) {
      const mapping = process.regions.find(({ locked }) => locked);
      const file = world.files.find(({ lockedBy }) => lockedBy === process);
      if (mapping)
        check.fail(`${process} has ended, but still locks ${mapping.resource}`, 'memory-locks-removed');
      if (file) check.fail(`${process} has ended, but still locks ${file}`, 'record-locks-removed');
    }
  },
};

export const locksExclusive: Property = {
  id: 'locks-exclusive',
  description: 'setlk succeeds exactly if no other process holds the lock, and then the caller holds it.',
  clauses: ['resource-calls'],
  premise: 'a process asks for a lock that another holds',
  needs: ['files'],
  watches: { steps: ['setlk'] },
  afterStep(step, check) {
    const file = step.world.files.find((each) => String(each) === step.args[0])!;
    const holder = step.before.files[file.index].lockedBy;
    const isFree = holder === null || same(holder, step.process);
    if (!isFree) check.reached();
    if (isFree !== (step.result === 'ok') || isFree !== (file.lockedBy === step.process)) {
      check.fail(
        `${file} is ${isFree ? 'free' : `locked by ${holder}`}, but setlk gives ${step.process} ${step.result}`,
      );
    }
  },
};
