/** Memory and record locks. */
import type { Property } from './property';
import { hasFinished, lives, named, same } from './terms';

export const otherLocksUnaffected: Property = {
  id: 'other-locks-unaffected',
  description:
    "A termination removes all of that process's memory locks and record locks, and nobody else's.",
  clauses: ['other-memory-locks-kept', 'memory-locks-removed', 'record-locks-removed'],
  premise: 'a termination removes a lock on a page that another process has locked too',
  needs: ['regions', 'files'],

  afterStep(step, check) {
    const { world, before } = step;
    const letsGo =
      step.name === 'munlock' || step.name === 'munmap' || step.name === 'unlock' || step.name === 'exec';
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

export const lockedPagesBusy: Property = {
  id: 'locked-pages-busy',
  description: 'A page is found locked if the caller has locked it, and unlocked if nobody has.',
  clauses: ['locked-pages-busy'],
  premise: 'a process asks about a page that it has locked',
  needs: ['locked'],
  watches: { steps: ['locked'] },
  afterStep(step, check) {
    const region = named(step.world.regions, step);
    const own = step.process.regions[region.index];
    if (own.locked) check.reached();
    if (own.locked && step.result !== 'yes')
      check.fail(`${step.process} locks ${region}, but is told ${step.result}`);
    if (step.result === 'yes' && !step.world.processes.some(({ regions }) => regions[region.index].locked))
      check.fail(`nobody locks ${region}, but ${step.process} finds it locked`);
  },
};

export const mutexRecovered: Property = {
  id: 'mutex-recovered',
  description:
    'A robust mutex is taken from its owner only by an unlock or by the end of that thread, and is free once its process has ended. The next locker is told exactly if the owner died.',
  clauses: ['mutex-owner-died'],
  premise: 'a thread gets a mutex whose owner has died',
  needs: ['mutexes'],
  afterStep(step, check) {
    const results = [step.result, ...step.events.map((event) => event.kind === 'returned' && event.result)];
    for (const mutex of step.world.mutexes) {
      const earlier = step.before.mutexes[mutex.index];
      if (same(earlier.holder, mutex.holder)) continue;
      if (earlier.holder === null) {
        if (earlier.ownerDied) check.reached();
        if (!results.includes(earlier.ownerDied ? 'EOWNERDEAD' : 'ok'))
          check.fail(`${mutex.holder} gets ${mutex}, and is told wrongly whether its owner died`);
        continue;
      }
      const holder = step.world.processes[earlier.holder.index];
      const isOwner = step.process === holder && step.thread?.index === earlier.thread;
      const died =
        !lives(holder) ||
        !holder.threads[earlier.thread]?.exists ||
        (step.name === 'exec' && step.process === holder);
      if (!died && !(isOwner && step.name === 'mutex_unlock'))
        check.fail(`${holder} loses ${mutex} in a step of ${step.process}`);
      else if (
        mutex.holder === null
          ? mutex.ownerDied !== died
          : !results.includes(died ? 'EOWNERDEAD' : 'ok') || mutex.holder === step.world.init
      )
        check.fail(`the next locker of ${mutex} will not learn what became of ${holder}`);
    }
  },
  always(world, check) {
    for (const mutex of world.mutexes) {
      if (mutex.holder !== null && hasFinished(mutex.holder))
        check.fail(`${mutex.holder} has ended, but still owns ${mutex}`);
    }
  },
};
