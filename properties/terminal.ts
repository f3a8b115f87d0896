/** The controlling process and its terminal. */
import { flag } from '../spec/declare/fields';
import { processReference, processState, type Process } from '../spec/state';
import type { World } from '../spec/world';
import { isBeingOrphaned, isRegrouping } from './orphaned-groups';
import type { Check, Property, Transition } from './property';
import { followsDisconnect, hasFinished, lives, same, sendsOnRequest, wasSent } from './terms';

/**
 * Whether a terminating controlling process still owes SIGHUP, and to which group. The foreground group may
 * change until the terminal is released.
 */
const owedHangup = processState({ owed: flag(), foreground: processReference() });

function checkOwedHangup(step: Transition, check: Check, leader: Process): void {
  const note = owedHangup(leader);
  const terminal = step.before.terminals.find(({ session }) => same(session, leader));
  if (terminal !== undefined) {
    if (lives(step.earlier(leader))) note.owed = true;
    const { foreground } =
      step.world.terminals[terminal.index].session === leader
        ? step.world.terminals[terminal.index]
        : terminal;
    note.foreground = foreground && step.world.processes[foreground.index];
  }
  if (!note.owed && note.foreground === null) return;
  const members = step.world.processes.filter(
    (member) => lives(member) && member.group === note.foreground && member.session === leader,
  );
  if (members.length > 0) check.reached();
  if (!sendsOnRequest(step) || members.length === 0)
    note.owed &&= !members.every((member) => wasSent(step, member, 'SIGHUP'));
  if (hasFinished(leader) && note.owed)
    check.fail(
      `the controlling process ${leader} has ended, but not every member of the foreground group ${note.foreground} is sent SIGHUP`,
    );
}

export const foregroundHungUp: Property = {
  id: 'foreground-hung-up',
  description:
    'When a controlling process terminates, every member of the foreground group is sent SIGHUP, and for that reason nobody else is.',
  clauses: ['foreground-hangup'],
  premise: 'a controlling process terminates while its foreground group has a living member',
  needs: ['terminals'],
  state: [owedHangup],
  afterStep(step, check) {
    const ending = step.world.processes.filter(
      (process) => !lives(process) && !hasFinished(step.earlier(process)),
    );
    for (const leader of ending) checkOwedHangup(step, check, leader);
    if (!sendsOnRequest(step) && !isRegrouping(step) && step.name !== 'hangup') {
      for (const event of step.events) {
        const { process } = event;
        if (
          event.kind !== 'sent' ||
          event.signal !== 'SIGHUP' ||
          !lives(process) ||
          process.session !== step.process
        )
          continue;
        if (
          process.group === owedHangup(step.process).foreground ||
          isBeingOrphaned(step, process.group!) ||
          followsDisconnect(step, process)
        )
          continue;
        check.fail(
          `${process} is sent SIGHUP, although it is not in the foreground of a controlling process that ends`,
        );
      }
    }
    for (const leader of ending) {
      if (!hasFinished(leader)) continue;
      owedHangup(leader).owed = false;
      owedHangup(leader).foreground = null;
    }
  },
};

export const terminalFollowsLeader: Property = {
  id: 'terminal-follows-leader',
  description:
    "A terminal belongs to one session, from its leader's acquiring it until that leader's termination, which frees it. A session has at most one.",
  clauses: ['terminal-released', 'controlling-terminal'],
  premise: 'a termination frees a terminal',
  needs: ['terminals'],
  afterStep(step, check) {
    for (const terminal of step.world.terminals) {
      const { session } = step.before.terminals[terminal.index];
      if (session === null || same(session, terminal.session)) continue;
      check.reached();
      if (lives(step.world.processes[session.index]) && !terminal.hungUp)
        check.fail(`${terminal} is taken from ${session}, which still lives`, 'controlling-terminal');
    }
  },
  always(world, check) {
    for (const terminal of world.terminals) {
      const { session } = terminal;
      if (session === null) continue;
      if (hasFinished(session)) check.fail(`${session} has ended, but its session keeps ${terminal}`);
      const isSecond = world.terminals.some(
        (other) => other.index < terminal.index && other.session === session,
      );
      if (isSecond || (lives(session) && session.session !== session)) {
        check.fail(
          `${session} controls ${terminal}, although it leads no session or has another terminal`,
          'controlling-terminal',
        );
      }
    }
  },
};

export const foregroundWithinSession: Property = {
  id: 'foreground-within-session',
  description: "A terminal's foreground group belongs to the terminal's session.",
  clauses: ['controlling-terminal'],
  premise: 'a terminal has a foreground group',
  needs: ['terminals'],
  always(world, check) {
    for (const terminal of world.terminals) {
      const { foreground, session } = terminal;
      if (foreground === null) continue;
      check.reached();
      if (foreground.session === foreground && foreground !== session)
        check.fail(`${foreground} leads another session, but is the foreground of ${terminal}`);
    }
  },
};

export const masterHangsUp: Property = {
  id: 'master-hangs-up',
  description:
    'A process that has ended holds no master. The controlling process is sent SIGHUP as the last descriptor of the master goes, and not before.',
  clauses: ['master-hangup'],
  premise: 'the last holder of a master ends while another process controls its terminal',
  needs: ['openpt'],
  afterStep(step, check) {
    for (const terminal of step.world.terminals) {
      const isHeld = ({ processes }: World): boolean =>
        processes.some(({ terminals }) => terminals[terminal.index].master);
      const earlier = step.before.terminals[terminal.index];
      if (terminal.hungUp && isHeld(step.world))
        check.fail(`${terminal} is hung up, although its master is open`);
      if (!isHeld(step.before) || isHeld(step.world) || earlier.session === null) continue;
      const leader = step.world.processes[earlier.session.index];
      if (!lives(leader)) continue;
      if (!lives(step.process)) check.reached();
      if (!wasSent(step, leader, 'SIGHUP'))
        check.fail(`the master of ${terminal} is closed, but ${leader} is not sent SIGHUP`);
    }
  },
  always(world, check) {
    for (const process of world.processes) {
      const hold = hasFinished(process) && process.terminals.find(({ master }) => master);
      if (hold) check.fail(`${process} has ended, but still holds the master of ${hold.resource}`);
    }
  },
};
