/** Names what is wrong with a line, without the names and numbers that differ from one trace to the next. */
import { match } from 'ts-pattern';
import { isErrno, nobodies } from '../../traces/keywords';
import { reportIn, valueOf } from '../../traces/results';
import { signatureOf, type Action } from '../../traces/trace';
import { isWait, traitsOf } from '../../traces/traits';
import { isDead } from '../../model/oracle/blame-rules';
import type { Mismatch } from './mismatch';

export type Seen = Pick<Mismatch, 'kind' | 'action' | 'allowed' | 'wrongMember'>;

/** Calls that do one job share a name. */
export function jobOf(action: Action): string {
  const { ends, plainer, result } = traitsOf(action);
  return ends === 'process' ? 'exit' : result === 'signals' ? result : (plainer ?? action.name);
}

/** For a wait that found nothing: the kind of report that it should have given, or else the first result. */
export function missedBy({ action, allowed }: Seen): string | undefined {
  if (!isWait(action) || (action.result !== 'none' && action.result !== 'blocks')) return undefined;
  const changes = allowed.flatMap((other) => reportIn(action, other)?.change ?? []);
  return changes.some((change) => change === 'exited' || change === 'killed')
    ? 'ended'
    : (changes[0] ?? allowed[0]);
}

function faultOf(wrong: Seen): string {
  const { action, allowed, wrongMember } = wrong;
  const seen = action.result;
  if (seen === undefined || allowed.length === 0) return 'impossible';
  if (signatureOf(action).result === 'state') return isDead(seen) && !allowed.some(isDead) ? 'ended' : seen;
  const missed = missedBy(wrong);
  if (missed !== undefined) return missed === 'ended' ? seen : `${seen}-for-${missed}`;
  const word = seen.replace(' ', '-');
  return match(valueOf(action, seen))
    .with({ form: 'outcome' }, { form: 'errno' }, () =>
      allowed.every(isErrno) ? `${word}-for-${allowed[0]}` : word,
    )
    .with({ form: 'set' }, () =>
      wrongMember === undefined
        ? 'wrong-set'
        : `${wrongMember.extra ? 'extra' : 'missing'}-${wrongMember.member}`,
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
