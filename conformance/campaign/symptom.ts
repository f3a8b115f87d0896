/** What a mismatch looks like, without the names and numbers that differ from one trace to the next. */
import { match } from 'ts-pattern';
import { signatureOf } from '../../language/trace';
import type { Action } from '../../language/trace';
import { actorOf } from '../../language/edits';
import type { Mismatch } from './mismatch';

/** Calls that do one job share a name. */
function familyOf(name: string): string {
  if (/^wait/.test(name)) return 'wait';
  if (/^(_|quick_)?exit$|^return$/i.test(name)) return 'exit';
  return { killpg: 'kill', setlkw: 'setlk', sigpending: 'signals' }[name] ?? name;
}

export const isDead = (state: string): boolean => state === 'zombie' || state === 'gone';

/** The action whose result is wrong; for `returns`, the call that blocked, with that result. */
export function wrongActionOf({ trace, allowed }: Mismatch): { action: Action; allowed: string[] } {
  const { actions } = trace.lines.at(-1)!;
  const stated = [...actions.keys()].filter((place) => actions[place].result !== undefined);
  // In a race, each result may be possible by itself.
  const at =
    stated.find((place) => allowed.every((results) => results[place] !== actions[place].result)) ??
    stated.at(-1) ??
    0;
  const isOrigin = (other: Action): boolean => other.kind === 'call' && other.actor === actorOf(actions[at]);
  const origin =
    actions[at].name === 'returns' && trace.lines.flatMap((line) => line.actions).findLast(isOrigin);
  return {
    action: origin ? { ...origin, result: actions[at].result } : actions[at],
    allowed: [...new Set(allowed.map((results) => results[at]))],
  };
}

const isOutcome = (result: string): boolean => /^(ok|blocks|unfinished|eof|E[A-Z0-9]{2,})$/.test(result);

function differenceOfSets(seen: string, allowed: readonly string[]): string {
  const members = (set: string): string[] => set.split(' ').filter((member) => member !== 'none');
  const gaps = allowed.map((other) => [
    ...members(seen).flatMap((member) => (members(other).includes(member) ? [] : `extra-${member}`)),
    ...members(other).flatMap((member) => (members(seen).includes(member) ? [] : `missing-${member}`)),
  ]);
  return gaps.reduce((least, gap) => (gap.length < least.length ? gap : least))[0];
}

function faultOf(action: Action, allowed: readonly string[]): string {
  const seen = action.result;
  if (seen === undefined || allowed.length === 0) return 'impossible';
  if (isOutcome(seen)) {
    const errors = allowed.filter((result) => result.startsWith('E') && isOutcome(result));
    return errors.length === allowed.length ? `${seen}-for-${errors.sort()[0]}` : seen;
  }
  return match(signatureOf(action).result)
    .with('state', () => (isDead(seen) && !allowed.some(isDead) ? 'ended' : seen))
    .with('signals', 'effects', () => differenceOfSets(seen, allowed))
    .with('report', 'blocked-call', () => seen.split(' ')[1] ?? seen)
    .with('name', 'names', () => (/^(none|init|unknown)$/.test(seen) ? seen : 'wrong-name'))
    .with('number', () => 'wrong-number')
    .with('nothing', 'ok', 'eof', 'yes-no', () => seen)
    .exhaustive();
}

/** Such as `state-stopped` or `setpgid-ok-for-EPERM`. */
export function symptomOf(mismatch: Mismatch): string {
  const { action, allowed } = wrongActionOf(mismatch);
  return `${familyOf(action.name)}-${mismatch.kind === 'forbidden' ? faultOf(action, allowed) : mismatch.kind}`;
}
