/** semadj, and unnamed semaphores. */
import type { World } from '../spec/world';
import type { Property } from './property';
import { hasFinished, lives } from './terms';

/**
 * Whether a semval may go from `was` to `now`, if adding the semadj gives `sum`. A sum out of range is
 * clamped or skipped.
 */
function canBecome(world: World, was: number, sum: number, now: number): boolean {
  if (sum < 0) return now === 0 || now === was;
  if (!world.permits('semaphore-limits', 'any'))
    return sum > 32767 ? now === 32767 || now === was : now === sum;
  return now === sum || (sum > 255 && now >= was && now < sum);
}

export const semadjApplied: Property = {
  id: 'semadj-applied',
  description:
    'A termination adds each semadj value to its semval, once, and changes no semaphore otherwise. A sum out of range is clamped or left out.',
  clauses: ['semadj-applied'],
  premise: 'a termination applies a semadj value',
  needs: ['semaphores'],

  afterStep(step, check) {
    if (step.name === 'semop' || step.name === 'setval' || step.name === 'resume') return;
    for (const semaphore of step.world.semaphores) {
      const { index } = semaphore;
      const was = step.before.semaphores[index].semval;
      let applied = 0;
      for (const process of step.world.processes) {
        const change = step.earlier(process).semaphores[index].semadj - process.semaphores[index].semadj;
        if (!lives(process)) applied += change;
        else if (change !== 0 && step.name !== 'fork')
          check.fail(`the semadj of ${process} changes in a step of ${step.process}`);
      }
      if (applied !== 0) check.reached();
      if (!canBecome(step.world, was, was + applied, semaphore.semval))
        check.fail(`${semaphore} was ${was} and the semadj ${applied}, but it is now ${semaphore.semval}`);
    }
  },

  always(world, check) {
    for (const process of world.processes.filter(hasFinished)) {
      const left = process.semaphores.find(({ semadj }) => semadj !== 0);
      if (left)
        check.fail(
          `${process} has ended, but its semadj of ${left.semadj} is never added to ${left.resource}`,
        );
    }
  },
};

export const unnamedSemaphoresDestroyed: Property = {
  id: 'unnamed-semaphores-destroyed',
  description: 'An unnamed semaphore does not outlast the last process that had it open.',
  clauses: ['unnamed-semaphores-destroyed'],
  premise: 'a process terminates with an unnamed semaphore open',
  needs: ['unnamedSemaphores'],
  always(world, check) {
    for (const { index, resource } of world.init.unnamedSemaphores) {
      const users = world.processes.filter(
        (process) => process.unnamedSemaphores[index].open && !hasFinished(process),
      );
      if (!users.every(lives)) check.reached();
      if (users.length === 0 && resource.initialised)
        check.fail(`${resource} outlasts every process that had it open`);
    }
  },
};
