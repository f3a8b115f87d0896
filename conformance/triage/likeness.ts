/** Heuristics for whether two mismatches look like one bug. */
import { isErrno } from '../../traces/keywords';
import { reportIn } from '../../traces/results';
import { actionsOf, signatureOf, type Action, type Trace } from '../../traces/trace';
import { isEnding, isWait, sends, stops, traitsOf } from '../../traces/traits';
import type { Mismatch } from '../campaign/mismatch';
import { jobOf, missedBy, type Seen } from '../campaign/symptom';

/** Whether two symptoms of one call differ only in what makes no difference. */
function areVariants(one: Seen, other: Seen): boolean {
  const { result = '' } = one.action;
  // A call that fails, or takes what is busy, does so whatever it should have given.
  const takesWhatIsBusy = result === 'ok' && [one, other].some(({ allowed }) => allowed.includes('blocks'));
  if (isErrno(result) || takesWhatIsBusy) return result === other.action.result;
  // A report is missed with WNOHANG as without.
  const missed = missedBy(one);
  if (missed !== undefined) return !isErrno(missed) && missed === missedBy(other);
  return traitsOf(one.action).queries === true;
}

/** A missing or unexpected siginfo is the same symptom as a missing or extra SIGCHLD. */
function plainSymptomOf({ action, allowed, symptom }: Mismatch): string {
  if (action.kind === 'call' || signatureOf(action).result !== 'report') return symptom;
  if (action.result === 'none') return 'signals-missing-SIGCHLD';
  return allowed.join() === 'none' ? 'signals-extra-SIGCHLD' : symptom;
}

/**
 * Whether both give the same wrong report of a death by a signal, however that came about, or of an exit value after
 * the same special way of ending. A plain exit does not count: wait and siginfo can each lose its value separately.
 */
export function misreportAlike(one: Mismatch, minimal: Mismatch): boolean {
  const needed = featuresOf(minimal.trace).filter((feature) => feature !== 'handlers');
  const endAlike = needed.length > 0 && includesAll(featuresOf(one.trace), needed);
  const wrongReport = ({ kind, action, allowed }: Seen): string | undefined => {
    const seen = kind === 'forbidden' && action.result !== undefined && reportIn(action, action.result);
    if (!seen) return undefined;
    const truths = allowed.flatMap((each) => reportIn(action, each) ?? []);
    const own = truths.filter(({ child }) => child === seen.child);
    const truth = new Set(own.map(({ change, detail }) => (change === 'exited' ? detail : change)));
    const hasEnded =
      own.length > 0 && own.every(({ change }) => change === 'killed' || (endAlike && change === 'exited'));
    return hasEnded ? `${seen.change} ${seen.detail} for ${[...truth]}` : undefined;
  };
  return wrongReport(one) !== undefined && wrongReport(one) === wrongReport(minimal);
}

/** Whether both break a requirement that is the same for every call or signal, and in the same direction. */
export function breakOneRequirement(one: Mismatch, other: Mismatch): boolean {
  const breach = ({ kind, action, allowed, wrongMember }: Mismatch): string | undefined => {
    if (kind !== 'forbidden') return undefined;
    if (action.result === 'blocks' && allowed.join() === 'EINTR') return 'not-interrupted';
    return wrongMember?.extra && signatureOf(action).result === 'signals' ? 'handled' : undefined;
  };
  const own = breach(one);
  if (own === undefined || own !== breach(other)) return false;
  return own !== 'handled' || [one, other].every(({ clause }) => clause === 'no-signal-handlers');
}

export function looksLike(one: Mismatch, other: Mismatch): boolean {
  const areComparable =
    one.kind === 'forbidden' && other.kind === 'forbidden' && jobOf(one.action) === jobOf(other.action);
  return (
    (plainSymptomOf(one) === plainSymptomOf(other) || (areComparable && areVariants(one, other))) &&
    one.clause === other.clause
  );
}

function featuresOfCall(action: Action): string[] {
  const { family, ends, plainer } = traitsOf(action);
  if (family === undefined || isWait(action)) return [];
  const own = family === 'processes' || family === 'signals' ? [] : [family];
  if (ends === 'process') return plainer === undefined ? own : [action.name];
  if (!sends(action) || action.args[1] === '0') return own;
  return [...own, isEnding(action) ? 'kill' : stops(action) ? 'stop' : 'continue'];
}

/** What a trace uses besides fork, _exit and wait. In a minimal trace, the bug needs each of these. */
export function featuresOf(trace: Trace): string[] {
  return [...new Set(actionsOf(trace).flatMap(featuresOfCall))].sort();
}

export const besidesSignals = (features: readonly string[]): string[] =>
  features.filter((each) => !['kill', 'stop', 'continue'].includes(each));

/** Whether two traces use the same, and something, besides signals. */
export function differInSignalsOnly(one: readonly string[], other: readonly string[]): boolean {
  const [own, theirs] = [one, other].map(besidesSignals);
  return own.length > 0 && own.join() === theirs.join();
}

export const includesAll = (all: readonly string[], some: readonly string[]): boolean =>
  some.every((each) => all.includes(each));
