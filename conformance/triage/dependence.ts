/** Which wrong results can follow from which. One bug shows in many calls, and is reported by the most direct. */
import { actorOf, processOf, resourceOf } from '../../traces/actions';
import { isErrno } from '../../traces/keywords';
import { noResult, reportIn } from '../../traces/results';
import { signatureOf, type Action } from '../../traces/trace';
import { isWait, roleOf, sends, traitsOf } from '../../traces/traits';
import { isDead } from '../../model/oracle/blame-rules';
import type { Mismatch } from '../campaign/mismatch';

/** What a wrong result is about, from the most direct view of the state to the least. */
// prettier-ignore
const subjects = [
  'life', // whether a process runs, is stopped or has ended
  'relations', // parents, groups, sessions and terminals
  'resource',
  'wait', // which child is reported, if any
  'remains', // whether a dead process is a zombie
  'sending', // whether a signal was accepted
  'status', // what is reported of the right child
  'signals',
  'effects',
  'times', // what a parent counts of its children
  'other',
] as const;
export type Subject = (typeof subjects)[number];

function isAboutStatus({ action, allowed }: Mismatch): boolean {
  const seen = reportIn(action, action.result!);
  if (seen === undefined) return false;
  const ends = (change: string): boolean => change === 'exited' || change === 'killed';
  const reports = allowed.flatMap((other) => reportIn(action, other) ?? []);
  return reports.some(({ child, change }) => {
    if (seen.child === 'unknown') return true;
    return child === seen.child && (change === seen.change || (ends(change) && ends(seen.change)));
  });
}

export function subjectOf(mismatch: Mismatch): Subject {
  const { kind, action, allowed } = mismatch;
  if (kind !== 'forbidden') return 'other';
  const seen = action.result;
  if (seen === undefined || seen === noResult || allowed.every((result) => result === noResult))
    return 'life';
  const { result } = signatureOf(action);
  const { family } = traitsOf(action);
  if (result === 'state') return isDead(seen) && allowed.some(isDead) ? 'remains' : 'life';
  if (result === 'signals' || result === 'effects') return result;
  if (result === 'report') return isAboutStatus(mismatch) ? 'status' : isWait(action) ? 'wait' : 'signals';
  if (sends(action)) return 'sending';
  if (family === 'times') return 'times';
  if (family === 'groups' || family === 'terminal' || (family === 'processes' && result === 'name'))
    return 'relations';
  return resourceOf(action) === undefined ? 'other' : 'resource';
}

/** The process whose state, log or call was wrong. */
export const processIn = ({ action }: Mismatch): string => processOf(actorOf(action) ?? action.args[0]);

/** Whether its result would be right with a zombie more, or one fewer. */
function turnsOnZombie(mismatch: Mismatch): boolean {
  const { action, allowed } = mismatch;
  const seen = action.result!;
  if (subjectOf(mismatch) === 'wait') return seen === 'ECHILD' || !isErrno(seen);
  const telling = sends(action) ? ['ESRCH'] : ['ESRCH', 'EPERM', 'none'];
  return telling.includes(seen) || (!isErrno(seen) && allowed.some((other) => telling.includes(other)));
}

function canCause(cause: Mismatch, effect: Mismatch): boolean {
  const subject = subjectOf(effect);
  const among = (...some: Subject[]): boolean => some.includes(subject);
  const aboutZombie = (): boolean => among('wait', 'sending', 'relations') && turnsOnZombie(effect);
  switch (subjectOf(cause)) {
    case 'life':
    case 'other':
      return true;
    case 'relations':
      return among('life', 'relations', 'wait', 'remains', 'sending', 'signals', 'times');
    case 'sending':
      return cause.action.args[1] !== '0' && among('life', 'wait', 'remains', 'signals');
    case 'wait':
      return among('remains', 'signals', 'times') || aboutZombie();
    case 'remains':
      return (among('remains') && processIn(cause) === processIn(effect)) || among('times') || aboutZombie();
    case 'resource':
      return among('resource') && resourceOf(cause.action)!.name === resourceOf(effect.action)!.name;
    case 'status':
      return among('status') && cause.action.result === effect.action.result;
    case 'signals':
      return (
        among('signals') && processIn(cause) === processIn(effect) && signalIn(cause) === signalIn(effect)
      );
    case 'times':
      return among('times');
    case 'effects':
      return false;
  }
}

export const signalIn = ({ wrongMember }: Mismatch): string => wrongMember?.member ?? 'SIGCHLD';

export const onlyLooks = (action: Action): boolean =>
  action.kind !== 'call' ||
  (roleOf(action) === 'asks' && traitsOf(action).blocks === undefined) ||
  (sends(action) && action.args[1] === '0');

/** A logical time. Observations with no state-changing call between them share one, and each such call has its own. */
function momentOf(mismatch: Mismatch): number {
  const changes = mismatch.trace.lines.map(({ actions }) => !actions.every(onlyLooks));
  // Whether a call finishes is known only once the system has settled.
  return 2 * changes.filter(Boolean).length - Number(changes.at(-1) && subjectOf(mismatch) !== 'life');
}

/** Ranks how indirectly a line shows the state: an answered query is best, then a failed query, then any other call. */
function indirectness(mismatch: Mismatch): number {
  const { action, allowed } = mismatch;
  const subject = subjectOf(mismatch);
  const refused =
    subject === 'relations' &&
    [action.result, ...allowed].some((each) => each === 'ESRCH' || each === 'none');
  const isSideEffect =
    subject === 'life'
      ? signatureOf(action).result !== 'state'
      : subject === 'resource' && !traitsOf(action).queries;
  return subjects.indexOf(refused ? 'sending' : subject) + (isSideEffect ? 0.5 : 0);
}

/** For two mismatches of one run: negative if the first is earlier, or sees the same moment more directly. */
export const compareDirectness = (one: Mismatch, other: Mismatch): number =>
  momentOf(one) - momentOf(other) || indirectness(one) - indirectness(other);

/** The first of a run's mismatches from which this one can follow. A hang is always a finding of its own. */
export function earlierCauseOf(mismatch: Mismatch, all: readonly Mismatch[]): Mismatch | undefined {
  if (mismatch.kind !== 'forbidden') return undefined;
  const causes = all.filter(
    (other) => !other.afterImpossible && compareDirectness(other, mismatch) < 0 && canCause(other, mismatch),
  );
  return causes.sort(compareDirectness)[0] ?? (mismatch.afterImpossible ? all[0] : undefined);
}
