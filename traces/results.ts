/**
 * Parses and formats results. A trace stores each as a string in one canonical spelling, and only this file
 * converts.
 */
import { match } from 'ts-pattern';
import type { Report } from '../spec/state';
import type { Result } from '../spec/world';
import { isErrno, outcomes } from './keywords';
import { signatureOf, type Action } from './trace';

/** What a call gives when it does not return to its caller. */
export const noResult = 'unfinished';

export interface ReportValue {
  readonly form: 'report';
  readonly child: string;
  readonly change: string;
  /** The exit value or the signal. */
  readonly detail?: string;
}

export type Value =
  | ReportValue
  | { readonly form: 'set'; readonly members: readonly string[] }
  /** An outcome is `ok`, `blocks`, `unfinished`, `eof` or `data`; a word is `none`, a state or an answer. */
  | { readonly form: 'outcome' | 'errno' | 'name' | 'number' | 'word'; readonly text: string };

/** The value of one of the results that the action can have. */
export function valueOf(action: Action, text: string): Value {
  if (isErrno(text)) return { form: 'errno', text };
  if (
    text === 'eof' ||
    (text === 'data' && signatureOf(action).result !== 'name') ||
    outcomes.words.includes(text)
  )
    return { form: 'outcome', text };
  const words = text.split(' ');
  const [child, change, detail] = words;
  return match<string, Value>(signatureOf(action).result)
    .with('report', 'blocked-call', () =>
      change ? { form: 'report', child, change, detail } : { form: 'word', text },
    )
    .with('names', 'signals', 'effects', () => ({ form: 'set', members: text === 'none' ? [] : words }))
    .with('name', 'number', (form) => ({ form, text }))
    .otherwise(() => ({ form: 'word', text }));
}

export function reportIn(action: Action, text: string): ReportValue | undefined {
  const value = valueOf(action, text);
  return value.form === 'report' ? value : undefined;
}

/**
 * The partial results of a system that cannot show everything: `ended` is `zombie` or `gone`, and `B ended` is `B
 * exited` or `B killed`.
 */
const partial = /^ended$| (?:ended|exited)$/;

export const isPartial = (text: string): boolean => partial.test(text);

/** Whether what was seen is this result, or a partial result that covers it. */
export function standsFor(seen: string, result: string): boolean {
  if (seen === result) return true;
  if (!seen.endsWith('ed')) return false;
  if (seen === 'ended') return result === 'zombie' || result === 'gone';
  const [child, change] = seen.split(' ');
  const kinds = change === 'ended' ? ['exited', 'killed'] : change === 'exited' ? [change] : [];
  return kinds.some((kind) => result.startsWith(`${child} ${kind} `));
}

/** The members of a result that is a set. Any other result counts as a set of one. */
export function membersIn(action: Action, text: string): readonly string[] {
  const value = valueOf(action, text);
  return value.form === 'set' ? value.members : [text];
}

/** How the set that was seen differs from the nearest that is allowed. */
export function setDifference(
  action: Action,
  seen: string,
  allowed: readonly string[],
): { member: string; extra: boolean }[] {
  const own = membersIn(action, seen);
  const gaps = allowed
    .map((other) => membersIn(action, other))
    .map((other) => [
      ...own.filter((member) => !other.includes(member)).map((member) => ({ member, extra: true })),
      ...other.filter((member) => !own.includes(member)).map((member) => ({ member, extra: false })),
    ]);
  return gaps.reduce((least, gap) => (gap.length < least.length ? gap : least));
}

/** The result with each process in it renamed. */
export function renameResult(action: Action, text: string, rename: (name: string) => string): string {
  const value = valueOf(action, text);
  if (value.form === 'report') return rename(value.child) + text.slice(value.child.length);
  if (value.form === 'name') return rename(text);
  return signatureOf(action).result === 'names' ? formatSet(membersIn(action, text).map(rename)) : text;
}

export function formatSet(members: Iterable<string>): string {
  return [...members].sort().join(' ') || 'none';
}

export function formatReport({ child, kind, value, signal }: Report): string {
  if (kind === 'continued') return `${child} continued`;
  return `${child} ${kind} ${kind === 'exited' ? value : signal}`;
}

export function formatResult(result: Result | void): string {
  if (result === undefined) return noResult;
  if (result === null) return 'none';
  if (Array.isArray(result)) return formatSet(result);
  return typeof result === 'object' && 'kind' in result ? formatReport(result) : String(result);
}
