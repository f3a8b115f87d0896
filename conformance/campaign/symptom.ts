/** What a mismatch and its trace look like, without the names and numbers that differ from one trace to the next. */
import { match } from 'ts-pattern';
import { isErrno, nobodies } from '../../language/keywords';
import { valueOf } from '../../language/results';
import { actionsOf, signatureOf, type Action, type Trace } from '../../language/trace';
import { isEnding, isWait, sends, stops, traitsOf } from '../../language/traits';
import { isDead } from '../../model/oracle/blame-rules';
import type { Mismatch } from './mismatch';

type Seen = Pick<Mismatch, 'kind' | 'action' | 'allowed' | 'oddity'>;

/** Calls that do one job share a name. */
function jobOf(action: Action): string {
  const { ends, plainer, result } = traitsOf(action);
  return ends === 'process' ? 'exit' : result === 'signals' ? result : (plainer ?? action.name);
}

function faultOf({ action, allowed, oddity }: Seen): string {
  const seen = action.result;
  if (seen === undefined || allowed.length === 0) return 'impossible';
  if (signatureOf(action).result === 'state') return isDead(seen) && !allowed.some(isDead) ? 'ended' : seen;
  const word = seen.replace(' ', '-');
  return match(valueOf(action, seen))
    .with({ form: 'outcome' }, { form: 'errno' }, () =>
      allowed.every(isErrno) ? `${word}-for-${allowed[0]}` : word,
    )
    .with({ form: 'set' }, () =>
      oddity === undefined ? 'wrong-set' : `${oddity.extra ? 'extra' : 'missing'}-${oddity.member}`,
    )
    .with({ form: 'report' }, ({ change }) => change)
    .with({ form: 'name' }, () => (nobodies.find(seen) ? seen : 'wrong-name'))
    .with({ form: 'number' }, () => 'wrong-number')
    .with({ form: 'word' }, () => seen)
    .exhaustive();
}

export function symptomOf(seen: Seen): string {
  return `${jobOf(seen.action)}-${seen.kind === 'forbidden' ? faultOf(seen) : seen.kind}`;
}

/** It makes no difference what a call that fails should have given, how one should have been refused, or which wrong answer a query gives. */
export function looksLike(one: Mismatch, other: Mismatch): boolean {
  if (one.symptom === other.symptom) return one.clause === other.clause;
  if (one.kind !== 'forbidden' || other.kind !== 'forbidden' || jobOf(one.action) !== jobOf(other.action))
    return false;
  const { result = '' } = one.action;
  const takesWhatIsBusy = result === 'ok' && [one, other].some(({ allowed }) => allowed.includes('blocks'));
  const isAlike =
    isErrno(result) || takesWhatIsBusy
      ? result === other.action.result
      : traitsOf(one.action).queries === true;
  return isAlike && one.clause === other.clause;
}

function featuresOfCall(action: Action): string[] {
  const { family, ends, plainer } = traitsOf(action);
  if (family === undefined || isWait(action)) return [];
  const own = family === 'processes' || family === 'signals' ? [] : [family];
  if (ends === 'process') return plainer === undefined ? [] : [action.name];
  if (!sends(action) || action.args[1] === '0') return own;
  return [...own, isEnding(action) ? 'kill' : stops(action) ? 'stop' : 'continue'];
}

/** What a trace uses besides fork, _exit and wait. In a minimal trace, the bug needs each of these. */
export function featuresOf(trace: Trace): string[] {
  return [...new Set(actionsOf(trace).flatMap(featuresOfCall))].sort();
}

export const includesAll = (all: readonly string[], some: readonly string[]): boolean =>
  some.every((each) => all.includes(each));
