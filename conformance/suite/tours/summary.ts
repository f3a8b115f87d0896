/** Describes a call and its result without the names of processes, for use in coverage keys. */
import { processOf } from '../../../traces/actions';
import { reportIn } from '../../../traces/results';
import type { Call } from '../../../traces/trace';
import { argumentsOf, forks } from '../../../traces/traits';
import type { Run } from '../../../model/oracle/run';
import { formOf } from '../situations/event';

export interface CallSummary {
  readonly text: string;
  /** The caller, and then the process that the call names or reports. */
  readonly about: readonly string[];
}

export const isIdle = ({ states, previous }: Run): boolean => states[0] === previous!.states[0];

/** Describes the run's last line, which must have one result. */
export function summaryOf(run: Run): CallSummary {
  const call = run.actions[0] as Call;
  const caller = processOf(call.actor);
  const target = forks(call)
    ? call.args[0]
    : (argumentsOf(call, 'process')[0] ?? reportIn(call, run.result!)?.child);
  const words = [
    call.name,
    ...argumentsOf(call, 'signal', 'sent-signal', 'disposition'),
    ...argumentsOf(call, 'short').map((value) => Math.sign(Number(value))),
    ...argumentsOf(call, 'pipe-end').map((end) => end.at(-1)),
    formOf(call, run.result!),
    call.actor === caller ? '' : 'in a later thread',
    isIdle(run) ? 'idly' : '',
  ];
  return { text: words.join(' '), about: target === undefined ? [caller] : [caller, target] };
}
