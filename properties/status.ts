/** What a status says, and how it can go away. */
import { ancestorsOf, type Process, type Status } from '../spec/state';
import type { Signal } from '../spec/vocabulary';
import type { Check, Property, Transition } from './property';
import {
  exitCalls,
  isDead,
  isTermination,
  lives,
  refusesZombies,
  same,
  sameStatus,
  spell,
  waitResults,
  waitSteps,
  wasSent,
} from './terms';

/**
 * A process that wants no zombies may discard one: in the sigaction call that says so, or as it adopts the
 * zombie.
 */
function isDiscarded(step: Transition, zombie: Process): boolean {
  const { parent } = step.earlier(zombie);
  if (step.name === 'sigaction') return same(parent, step.process) && refusesZombies(step.process);
  if (parent === null || lives(step.world.processes[parent.index])) return false;
  return ancestorsOf(parent).some((adopter) => lives(adopter) && refusesZombies(adopter));
}

function checkReports(step: Transition, check: Check): Process[] {
  const consumed: Process[] = [];
  for (const { thread, request, report } of waitResults(step)) {
    if (report === null) continue;
    const { child } = report;
    const earlier = step.earlier(child);
    check.reached();
    if (!same(earlier.parent, thread.owner))
      check.fail(
        `${thread.owner} obtains the status of ${child}, which is not its child`,
        'wait-selects-children',
      );
    if (earlier.status.kind === 'none' || consumed.includes(child))
      check.fail(`${thread.owner} obtains a status that ${child} does not have`);
    if (request.noWait) continue;
    consumed.push(child);
    if (child.status.kind !== 'none' || (earlier.life === 'zombie' && child.life !== 'gone')) {
      check.fail(`${thread.owner} has consumed the status of ${child}, but it can be obtained again`);
    }
  }
  return consumed;
}

export const statusOnlyViaWait: Property = {
  id: 'status-only-via-wait',
  description:
    "A status is consumed at most once, and only by the parent's wait call without WNOWAIT. An exit status never changes, and a zombie's lifetime ends no other way. " +
    'Under SIG_IGN or SA_NOCLDWAIT no zombie is made, so nothing is consumed; a zombie that exists already may be discarded only as its parent chooses that, or as such a parent adopts it. ' +
    "SIGCHLD's siginfo is a copy, and consumes nothing.",
  clauses: ['reaping-ends-lifetime', 'zombie'],
  premise: 'a wait call obtains a status',
  watches: { fields: ['life', 'status', 'ending'], steps: waitSteps },

  afterStep(step, check) {
    const consumed = checkReports(step, check);
    for (const process of step.changed) {
      const earlier = step.earlier(process);
      if (
        earlier.life === 'dying' &&
        process.life === 'dying' &&
        !sameStatus(earlier.ending, process.ending)
      ) {
        check.fail(
          `the ending of ${process} changes from ${spell(earlier.ending)} to ${spell(process.ending)}`,
          'status-generated',
        );
      }
      if (earlier.status.kind === 'none' || consumed.includes(process)) continue;
      if (earlier.life !== 'zombie') {
        // A stop or a continue is replaced by the next change.
        if (lives(process) && process.status.kind === 'none')
          check.fail(`the status of ${process} is lost without being consumed`, 'wait-selects-children');
      } else if (process.life !== 'zombie') {
        if (!isDiscarded(step, process))
          check.fail(`the zombie ${process} ends although its parent has not consumed its status`);
      } else if (!sameStatus(earlier.status, process.status)) {
        check.fail(
          `the status of ${process} changes from ${spell(earlier.status)} to ${spell(process.status)}`,
          'zombie',
        );
      }
    }
  },
};

/** Whether the step is a reason for the process to end like this. */
function explains(step: Transition, process: Process, { kind, value, signal }: Status): boolean {
  if (process !== step.process) return false;
  if ((exitCalls as readonly string[]).includes(step.name))
    return kind === 'exited' && value === Number(step.args[0]);
  if (step.name === 'pthread_exit') return kind === 'exited' && value === 0;
  if (step.name === 'abort' || step.name === 'crash') return true; // `ends-by-own-signal` checks these.
  if (
    step.name === 'unblock' &&
    signal === 'SIGPIPE' &&
    step.earlier(process).threads[step.thread!.index].pendingSigpipe
  )
    return true;
  if (step.name === 'deliver') return kind === 'killed' && signal === step.args[1];
  return (
    kind === 'killed' &&
    (step.earlier(process).pending.has(signal as Signal) || wasSent(step, process, signal as Signal))
  );
}

export const statusTellsTheEnding: Property = {
  id: 'status-tells-the-ending',
  description:
    "A zombie's status is the exit value or the signal that began its termination, whichever call, thread or signal that was.",
  clauses: ['status-generated', 'exits-equivalent'],
  premise: 'a process becomes a zombie',
  watches: { lives: ['dying', 'zombie'] },

  afterStep(step, check) {
    for (const process of step.changed) {
      const earlier = step.earlier(process);
      if (earlier.life === process.life) continue;
      if (process.life === 'zombie') check.reached();
      if (
        lives(earlier) &&
        process === step.process &&
        (process.life === 'dying' || process.life === 'zombie')
      ) {
        const ending = process.life === 'dying' ? process.ending : process.status;
        if (explains(step, process, ending)) continue;
        check.fail(
          `${process} is recorded as ${spell(ending)}, which is not how it ended`,
          step.name === '_Exit' ? 'exits-equivalent' : undefined,
        );
      } else if (
        earlier.life === 'dying' &&
        process.life === 'zombie' &&
        !sameStatus(earlier.ending, process.status)
      ) {
        check.fail(
          `${process} ended as ${spell(earlier.ending)}, but its status is ${spell(process.status)}`,
        );
      }
    }
  },
};

export const zombieUnlessRefused: Property = {
  id: 'zombie-unless-refused',
  description:
    'A process that terminates becomes a zombie with a status, unless its parent ignores SIGCHLD or has set SA_NOCLDWAIT: then it is gone at once, with none.',
  clauses: ['zombie', 'no-zombie', 'status-discarded'],
  premise: 'a process terminates',
  watches: { lives: ['zombie', 'gone'] },

  afterStep(step, check) {
    for (const process of step.changed) {
      const earlier = step.earlier(process);
      if (isDead(earlier) || !isDead(process)) continue;
      check.reached();
      const parent = earlier.parent;
      if (parent === null || !refusesZombies(parent)) {
        if (process.life === 'gone')
          check.fail(`${process} leaves no zombie, although its parent may want its status`);
      } else if (process.life === 'zombie' && step.world.variant.has('XSI')) {
        check.fail(`${process} becomes a zombie, although ${parent} wants none`, 'no-zombie');
      }
    }
  },

  always(world, check) {
    for (const process of world.processes) {
      if (process.life === 'gone' && process.status.kind !== 'none')
        check.fail(`${process} is gone, but its status is kept`, 'status-discarded');
      if (process.life !== 'gone' && (process.life === 'zombie') !== isTermination(process.status)) {
        check.fail(`${process} is ${process.life}, but its status is ${spell(process.status)}`);
      }
    }
  },
};
