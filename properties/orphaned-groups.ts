/** A stopped group that a termination orphans is hung up and continued. */
import { flag } from '../spec/declare/fields';
import { processState, type Group, type Process } from '../spec/state';
import type { World } from '../spec/world';
import type { Check, Property, Transition } from './property';
import { endedLives, followsDisconnect, isDead, lives, orphaned, same, sendsOnRequest } from './terms';

export const isRegrouping = ({ name }: Transition): boolean => name === 'setsid' || name === 'setpgid';

/** Whether the step could orphan a group: it makes a process dead, or gives one another parent. */
function mayOrphanAGroup(step: Transition): boolean {
  for (const process of step.changed) {
    const earlier = step.earlier(process);
    if (!isDead(earlier) && (isDead(process) || !same(earlier.parent, process.parent))) return true;
  }
  return false;
}

/**
 * The groups that a termination orphaned in this step, and that have a member which was stopped and still
 * lives.
 */
export function newlyOrphanedStoppedGroups(step: Transition): Group[] {
  const groups: Group[] = [];
  if (!mayOrphanAGroup(step)) return groups;
  for (const member of step.world.processes) {
    if (step.earlier(member).life !== 'stopped' || !lives(member)) continue;
    const group = member.group!;
    if (groups.includes(group) || orphaned(step.before, step.earlier(group))) continue;
    if (orphaned(step.world, group)) groups.push(group);
  }
  return groups;
}

/**
 * Whether only dying processes still keep this stopped group from being orphaned. A kernel may send the
 * signals then.
 */
export function isBeingOrphaned(step: Transition, group: Group): boolean {
  const earlier = step.earlier(group);
  const hasStopped = step.before.membersOf(earlier).some((member) => member.life === 'stopped');
  return hasStopped && !orphaned(step.before, earlier) && orphaned(step.world, group, lives);
}

/**
 * What a member is still owed: SIGHUP (`hangup`) and SIGCONT (`continue`).
 *
 * `early`: its SIGHUP came while the group was about to be orphaned, so no second one is owed when it is.
 * `doubtful`: that SIGHUP came from the controlling process, and may have been the one for the foreground group. A
 * SIGCONT is then allowed, but is required only once the group is orphaned.
 */
const owedSignals = processState({ hangup: flag(), continue: flag(), early: flag(), doubtful: flag() });

function owe(world: World, group: Group, early: boolean, doubtful: boolean): void {
  for (const member of world.membersOf(group)) {
    const owed = owedSignals(member);
    if (!lives(member) || (doubtful && owed.continue)) continue;
    owed.doubtful = doubtful;
    if (owed.early && owed.continue) continue;
    owed.hangup = owed.continue = true;
    owed.early = early;
  }
}

function cancel(process: Process): void {
  const owed = owedSignals(process);
  owed.hangup = owed.continue = owed.early = owed.doubtful = false;
}

const isEnding = (process: Process): boolean => process.life === 'dying' || process.outstanding !== 0;

/**
 * If every termination is over and the group is not orphaned, a doubtful SIGHUP was the one for the
 * foreground group.
 */
function dropDoubtfulSignals({ world, before }: Transition): void {
  for (const member of world.processes) {
    if (owedSignals(member).doubtful && before.processes.every((each) => !isEnding(each))) cancel(member);
  }
}

function checkSignal(step: Transition, check: Check, member: Process, signal: 'SIGHUP' | 'SIGCONT'): void {
  const owed = owedSignals(member);
  if (signal === 'SIGCONT') {
    if (owed.hangup)
      check.fail(`${member} is sent SIGCONT, but no SIGHUP since a termination last orphaned its group`);
    else if (!owed.continue)
      check.fail(
        `${member} is sent SIGCONT, but no termination has orphaned its group while a member was stopped`,
      );
    owed.continue = owed.early = owed.doubtful = false;
    return;
  }
  // What a controlling process sends to its own session is judged by `foreground-hung-up`.
  const fromLeader =
    member.session === step.process && step.name !== 'hangup' && step.world.terminals.length > 0;
  if (!owed.continue && isBeingOrphaned(step, member.group!))
    owe(step.world, member.group!, true, fromLeader);
  if (!owed.continue && !fromLeader) {
    check.fail(
      `${member} is sent SIGHUP, but no termination has orphaned its group while a member was stopped`,
    );
  }
  owed.hangup = false;
}

/**
 * Whether the signal is sent because of a disconnect. The steps `hangup` and `continue` never are, although
 * the leader after whom they are named may be the controlling process.
 */
const isForDisconnect = (step: Transition, process: Process): boolean =>
  followsDisconnect(step, process) && step.name !== 'hangup' && step.name !== 'continue';

export const orphanedGroupsResumed: Property = {
  id: 'orphaned-groups-resumed',
  description:
    'When a termination orphans a group with a stopped member, every member is sent SIGHUP and then SIGCONT. A termination sends that pair to no other group.',
  clauses: ['orphaned-group-signalled'],
  premise: 'a termination orphans a group with a stopped member',
  state: [owedSignals],
  watches: { lives: endedLives, fields: ['parent'], events: ['sent'] },

  afterStep(step, check) {
    const { world } = step;
    if (isRegrouping(step)) return;
    if (world.terminals.length > 0) dropDoubtfulSignals(step);
    for (const group of newlyOrphanedStoppedGroups(step)) {
      check.reached();
      owe(world, group, false, false);
    }
    if (!sendsOnRequest(step)) {
      for (const event of step.events) {
        if (event.kind !== 'sent' || !lives(event.process) || isForDisconnect(step, event.process)) continue;
        if (event.signal === 'SIGHUP' || event.signal === 'SIGCONT')
          checkSignal(step, check, event.process, event.signal);
      }
    }
    for (const process of step.changed) {
      if (!lives(process) && lives(step.earlier(process))) cancel(process);
    }
  },

  whenSettled(world, check) {
    for (const member of world.processes) {
      const owed = owedSignals(member);
      if (!owed.continue || owed.doubtful) continue;
      const missing = owed.hangup ? 'SIGHUP and SIGCONT' : 'SIGCONT';
      check.fail(
        `a termination orphaned the group of ${member} while a member was stopped, but ${member} is never sent ${missing}`,
      );
    }
  },
};
