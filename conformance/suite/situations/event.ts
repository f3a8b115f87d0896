/** What an event is: something that a program can see happen, with the facts that held just before. */
import { valueOf } from '../../../traces/results';
import type { Action } from '../../../traces/trace';
import { amount, type Fact } from './fact';

export interface Event {
  /** An `end` is a consequence of a termination, and `other` is what becomes of a bystander. */
  readonly kind: 'end' | 'other' | 'call' | 'race';
  /** The process that the facts are about. */
  readonly subject: string;
  readonly text: string;
  /** The worth of meeting it together with a fact. The event alone is always worth meeting. */
  readonly weight: number;
  readonly facts: readonly Fact[];
  readonly topics: readonly string[];
  /** It is a call with several flags. There are many of these, so they come after each single flag and value. */
  readonly combinesFlags?: boolean;
}

/** For an event that is not paired with facts. */
export const alone = { weight: 0, facts: [], topics: [] };

export const times = (count: number): string => (count > 2 ? ', three times' : count > 1 ? ', twice' : '');

/** A result without the names and numbers in it. */
export function formOf(action: Action, result: string): string {
  const value = valueOf(action, result);
  if (value.form === 'report') return value.change;
  if (value.form === 'name') return result === 'init' || result === 'none' ? result : 'a process';
  if (value.form === 'number') return ['0', '1', '2'][Number(result)] ?? 'more than 2';
  return value.form === 'set' ? `${amount(value.members.length)} member` : result;
}
