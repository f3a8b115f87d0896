/** The causes of termination. */
import { actionsOf, type Trace } from '../../../traces/trace';
import { sends } from '../../../traces/traits';
import { fatalSignals, type CallName } from '../../../spec/vocabulary';

export interface Cause {
  /** As a trace spells it. */
  readonly id: string;
  /** As a test's name spells it. That has no capitals, so `_exit` and `_Exit` need different words. */
  readonly word: string;
  readonly phrase: string;
  readonly call: CallName;
}

const call = (id: CallName, word: string, phrase: string = id): Cause => ({ id, word, phrase, call: id });
const signal = (id: string): Cause => ({ id, word: id.toLowerCase(), phrase: id, call: 'kill' });

export const causes: readonly Cause[] = [
  call('_exit', 'underscore-exit'),
  call('_Exit', 'capital-exit'),
  call('exit', 'exit'),
  call('return', 'return', 'a return from main'),
  call('quick_exit', 'quick-exit'),
  call('pthread_exit', 'last-thread', 'the exit of its last thread'),
  ...fatalSignals.map(signal),
];

/** The calls and signals by which the trace sets out to end a process. */
export function causesIn(trace: Trace): string[] {
  const words = actionsOf(trace).map((action) => (sends(action) ? action.args[1] : action.name));
  return causes.map(({ id }) => id).filter((id) => words.includes(id));
}
