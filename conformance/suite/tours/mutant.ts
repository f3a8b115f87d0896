/** A mutant is a second run with one field of its state made wrong. It lives until a line's result shows that. */
import type { State } from '../../../model/oracle/observed-world';
import { Run } from '../../../model/oracle/run';
import { cellsOf } from './cells';
import type { Mutation } from './mutations';

export interface Mutant {
  readonly states: readonly State[];
  /** All the mutations that have led to these states. */
  readonly mutations: Mutation[];
  readonly worth: number;
}

/**
 * The mutant's states after the run's last line. It is `killed` if it cannot give that line's result, and `lost` if
 * the line makes its state right again, or a rule throws.
 */
export function follow({ states }: Mutant, run: Run): readonly State[] | 'killed' | 'lost' {
  try {
    const outcomes = run
      .previous!.withStates(states)
      .outcomes(run.actions)
      .filter((outcome) => run.allowed.some(([result]) => result === outcome.result));
    if (outcomes.length === 0) return 'killed';
    const next = Run.join(outcomes).states;
    return next.some((state) => run.states.includes(state)) ? 'lost' : next;
  } catch {
    return 'lost';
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
