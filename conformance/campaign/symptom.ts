/** What a mismatch looks like, without the names and numbers that differ from one trace to the next. */
import { match } from 'ts-pattern';
import { isErrno, nobodies } from '../../language/keywords';
import { setDifference, valueOf } from '../../language/results';
import { actionsOf, signatureOf, type Action } from '../../language/trace';
import { originOf, traitsOf } from '../../language/traits';
import { isDead } from '../../model/oracle/blame-rules';
import type { Mismatch } from './mismatch';

/** Calls that do one job share a name. */
function jobOf(action: Action): string {
  const { ends, plainer, result } = traitsOf(action);
  return ends === 'process' ? 'exit' : result === 'signals' ? result : (plainer ?? action.name);
}

/** The action whose result is wrong; for `returns`, the call that blocked, with that result. */
export function wrongActionOf({ trace, allowed }: Mismatch): { action: Action; allowed: string[] } {
  const { actions } = trace.lines.at(-1)!;
  const stated = [...actions.keys()].filter((place) => actions[place].result !== undefined);
  // In a race, each result may be possible by itself.
  const at =
    stated.find((place) => allowed.every((results) => results[place] !== actions[place].result)) ??
    stated.at(-1) ??
    0;
  return {
    action: { ...originOf(actions[at], actionsOf(trace)), result: actions[at].result },
    allowed: [...new Set(allowed.map((results) => results[at]))],
  };
}

function faultOf(action: Action, allowed: readonly string[]): string {
  const seen = action.result;
  if (seen === undefined || allowed.length === 0) return 'impossible';
  if (signatureOf(action).result === 'state') return isDead(seen) && !allowed.some(isDead) ? 'ended' : seen;
  return match(valueOf(action, seen))
    .with({ form: 'outcome' }, { form: 'errno' }, () =>
      allowed.every(isErrno) ? `${seen}-for-${allowed.toSorted()[0]}` : seen,
    )
    .with({ form: 'set' }, () => {
      const [{ member, extra }] = setDifference(action, seen, allowed);
      return `${extra ? 'extra' : 'missing'}-${member}`;
    })
    .with({ form: 'report' }, ({ change }) => change)
    .with({ form: 'name' }, () => (nobodies.find(seen) ? seen : 'wrong-name'))
    .with({ form: 'number' }, () => 'wrong-number')
    .with({ form: 'word' }, () => seen)
    .exhaustive();
}

/** Such as `state-stopped` or `setpgid-ok-for-EPERM`. */
export function symptomOf(mismatch: Mismatch): string {
  const { action, allowed } = wrongActionOf(mismatch);
  return `${jobOf(action)}-${mismatch.kind === 'forbidden' ? faultOf(action, allowed) : mismatch.kind}`;
}
