/** A shadow is a run that has made a slip, and has not yet given a result that shows it. */
import type { State } from '../../../model/oracle/observed-world';
import { Run } from '../../../model/oracle/run';
import { cellsOf } from './cells';
import type { Slip } from './slips';

export interface Shadow {
  readonly states: readonly State[];
  /** Those that lead to these same states. */
  readonly slips: Slip[];
  readonly worth: number;
}

/** `caught` if it cannot give the result of the run's last line; `void` if the slip is undone, or makes a rule throw. */
export function follow({ states }: Shadow, run: Run): readonly State[] | 'caught' | 'void' {
  try {
    const outcomes = run
      .previous!.withStates(states)
      .outcomes(run.actions)
      .filter((outcome) => run.allowed.some(([result]) => result === outcome.result));
    if (outcomes.length === 0) return 'caught';
    const next = Run.join(outcomes).states;
    return next.some((state) => run.states.includes(state)) ? 'void' : next;
  } catch {
    return 'void';
  }
}

/** Whether the run's last line has carried the difference to a further field, which brings it nearer to showing. */
export function spreads(before: readonly State[], after: readonly State[], run: Run): boolean {
  if (before[0] === after[0] && run.previous!.states[0] === run.states[0]) return false;
  const [was, wasRight, is, isRight] = [before, run.previous!.states, after, run.states].map(([state]) =>
    cellsOf(run, state),
  );
  for (let cell = 0; cell < is.length; cell++)
    if (is[cell] !== isRight[cell] && was[cell] === wasRight[cell]) return true;
  return false;
}
