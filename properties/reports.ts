/** What the wait calls and SIGCHLD tell the parent. */
import { flag } from '../spec/declare/fields';
import { processState, type Process, type Report, type Status } from '../spec/state';
import type { Property, Transition } from './property';
import {
  hasFinished,
  isDead,
  isTermination,
  lives,
  same,
  selects,
  spell,
  waitResults,
  waitSteps,
  wants,
} from './terms';

const lowByte = (value: number): number => ((value % 256) + 256) % 256;

/** Each SIGCHLD sent in this step for a termination, with how that child really ended. */
function terminationSignals(step: Transition): { report: Report; ending: Status }[] {
  const found: { report: Report; ending: Status }[] = [];
  for (const event of step.events) {
    if (event.kind !== 'sent' || !event.report?.child || event.report.kind === 'continued') continue;
    const { child } = event.report;
    const earlier = step.earlier(child);
    const ending = [earlier.ending, earlier.status, child.ending, child.status].find(isTermination);
    if (ending !== undefined) found.push({ report: event.report, ending });
  }
  return found;
}

export const lowByteReported: Property = {
  id: 'low-byte-reported',
  description: 'wait and waitpid give exactly the low 8 bits of the exit value.',
  clauses: ['status-low-byte'],
  premise: 'wait or waitpid reports an exit value that does not fit in 8 bits',
  watches: { steps: waitSteps },
  afterStep(step, check) {
    for (const { thread, request, report } of waitResults(step)) {
      if (request.call === 'waitid' || report?.kind !== 'exited' || thread.owner === step.world.init)
        continue;
      const { value } = step.earlier(report.child).status;
      if (value !== lowByte(value)) check.reached();
      if (report.value !== lowByte(value))
        check.fail(
          `${report.child} exited with ${value}, but ${request.call} gives ${report.value}, not ${lowByte(value)}`,
        );
    }
  },
};

export const fullValueReported: Property = {
  id: 'full-value-reported',
  description: "waitid and SIGCHLD's siginfo give the whole exit value.",
  clauses: ['status-full-value'],
  premise: 'waitid reports an exit value that does not fit in 8 bits',
  needs: ['waitid', 'sigaction'],
  watches: { steps: waitSteps, events: ['sent'] },
  afterStep(step, check) {
    for (const { request, report } of waitResults(step)) {
      if (request.call !== 'waitid' || report?.kind !== 'exited') continue;
      const { value } = step.earlier(report.child).status;
      if (value !== lowByte(value)) check.reached();
      if (report.value !== value)
        check.fail(`${report.child} exited with ${value}, but waitid gives ${report.value}`);
    }
    for (const { report, ending } of terminationSignals(step)) {
      if (report.value !== ending.value && lowByte(report.value) === lowByte(ending.value)) {
        check.fail(
          `${report.child} exited with ${ending.value}, but SIGCHLD's siginfo gives ${report.value}`,
        );
      }
    }
  },
};

export const siginfoTellsTheEnding: Property = {
  id: 'siginfo-tells-the-ending',
  description:
    'The SIGCHLD for a termination names the signal that killed the child, or agrees with its exit value in the low 8 bits.',
  clauses: ['status-generated'],
  premise: 'SIGCHLD is sent for a termination',
  needs: ['sigaction'],
  watches: { events: ['sent'] },
  afterStep(step, check) {
    for (const { report, ending } of terminationSignals(step)) {
      check.reached();
      if (
        report.kind !== ending.kind ||
        report.signal !== ending.signal ||
        lowByte(report.value) !== lowByte(ending.value)
      ) {
        check.fail(`${report.child} ended as ${spell(ending)}, but SIGCHLD's siginfo says ${spell(report)}`);
      }
    }
  },
};

export const waitResultsSound: Property = {
  id: 'wait-results-sound',
  description:
    'A wait reports only a status that it asked for, as the child has it. It gives ECHILD only if it selects no child that could report, and finds nothing only if none is ready.',
  clauses: ['wait-selects-children'],
  premise: 'a wait call has a child that is not ready',
  watches: { steps: waitSteps },
  afterStep(step, check) {
    if (step.request !== null && step.args[0] === 'own' && step.request.group !== step.process.group)
      check.fail(`${step.process} asks for its own group, but the wait selects other children`);
    for (const { thread, request, result, report, moved } of waitResults(step)) {
      const caller = thread.owner;
      if (moved) continue;
      if (report !== null) {
        const child = step.earlier(report.child);
        if (child.status.kind === 'none') continue;
        if (report.kind !== child.status.kind || report.signal !== child.status.signal) {
          check.fail(
            `${child} has the status ${spell(child.status)}, but ${caller} is told ${spell(report)}`,
            'status-generated',
          );
        } else if (!selects(request, child) || !wants(request, child.status)) {
          check.fail(`${caller} is told that ${child} ${spell(report)}, which it did not ask for`);
        }
        continue;
      }
      const children = step.before
        .childrenOf(step.earlier(caller))
        .filter((child) => selects(request, child));
      if (result === 'ECHILD') {
        // The rest is `zombie-is-a-child`.
        const child = children.find(({ life }) => life !== 'zombie' || request.exited);
        if (child !== undefined) check.fail(`${caller} gets ECHILD, although ${child} is still its child`);
      } else if (result === null || result === 'blocks') {
        check.reached();
        const ready = children.find((child) => wants(request, child.status));
        if (ready !== undefined) check.fail(`${caller} finds nothing, although ${ready} has a status for it`);
        if (children.length === 0) check.fail(`${caller} has no such child, but does not get ECHILD`);
      }
    }
  },
};

export const zombieIsAChild: Property = {
  id: 'zombie-is-a-child',
  description: 'A zombie keeps a wait from giving ECHILD, even one that does not ask for its status.',
  clauses: ['wait-selects-children'],
  premise: 'a wait that asks for no termination selects a zombie',
  needs: ['waitid'],
  watches: { steps: ['waitid', 'resume'] },
  afterStep(step, check) {
    for (const { thread, request, result } of waitResults(step)) {
      if (request.exited) continue;
      const zombie = step.before
        .childrenOf(step.earlier(thread.owner))
        .find((child) => child.life === 'zombie' && selects(request, child));
      if (zombie === undefined) continue;
      check.reached();
      if (result === 'ECHILD')
        check.fail(`${thread.owner} gets ECHILD, although the zombie ${zombie} is its child`);
    }
  },
};

const owedSigchld = processState({ sent: flag(), owed: flag() });

const catchesSigchld = (parent: Process | null): boolean =>
  parent !== null && lives(parent) && parent.caught.has('SIGCHLD');

export const sigchldSent: Property = {
  id: 'sigchld-sent',
  description: 'A parent that catches SIGCHLD is sent it for each child that becomes a zombie.',
  clauses: ['sigchld-sent'],
  premise: 'a child of a parent that catches SIGCHLD becomes a zombie',
  needs: ['sigaction'],
  state: [owedSigchld],
  watches: { fields: ['life', 'parent', 'caught', 'outstanding'], events: ['sent'] },
  afterStep(step, check) {
    for (const { report } of terminationSignals(step)) owedSigchld(report.child!).sent = true;
    for (const child of step.world.processes) {
      const earlier = step.earlier(child);
      if (!isDead(child) || earlier.life === 'gone') continue;
      const note = owedSigchld(child);
      if (child.life === 'zombie' && earlier.life !== 'zombie' && catchesSigchld(child.parent)) {
        check.reached();
        note.owed = true;
      }
      const excused =
        child.life === 'zombie' && !(catchesSigchld(child.parent) && same(child.parent, earlier.parent));
      if (
        note.sent ||
        excused ||
        !catchesSigchld(earlier.parent && step.world.processes[earlier.parent.index])
      )
        note.owed = false;
      note.sent = false;
      if (note.owed && (hasFinished(child) || child.life === 'gone')) {
        check.fail(`${child} has become a zombie, but ${earlier.parent} is never sent SIGCHLD`);
      }
    }
  },
};

export const waitClearsSigchld: Property = {
  id: 'wait-clears-sigchld',
  description:
    'When wait or waitpid consumes a status, a blocked SIGCHLD stays pending only if it stands for another child.',
  clauses: ['wait-clears-sigchld'],
  premise: 'a status is consumed while SIGCHLD is blocked and pending',
  needs: ['block'],
  watches: { steps: waitSteps },
  afterStep(step, check) {
    for (const { thread, request, report } of waitResults(step)) {
      const parent = thread.owner;
      if (report === null || request.call === 'waitid' || !thread.mask.has('SIGCHLD')) continue;
      if (step.earlier(parent).pending.has('SIGCHLD')) check.reached();
      if (!parent.pending.has('SIGCHLD')) continue;
      const anotherIsReady = step.world.childrenOf(parent).some(({ status }) => status.kind !== 'none');
      const queuedForAnother =
        !parent.childSignalsMerged &&
        parent.childSignals.some(({ child }) => child !== null && child !== report.child);
      if (!anotherIsReady && !queuedForAnother)
        check.fail(`${parent} has consumed the status of ${report.child}, but SIGCHLD is still pending`);
    }
  },
};
