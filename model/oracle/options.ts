/** How the oracle follows a run. */
import type { Mode } from '../../traces/trace';
import type { Step } from '../semantics/step';
import type { Effort } from './limits';
import type { ObserverOptions, State } from './observed-world';

export interface RunOptions extends Partial<Effort>, Pick<ObserverOptions, 'texts' | 'onClause'> {
  /** The default is the trace's, or `settled`. */
  readonly mode?: Mode;
  /** Follow one order of internal steps only. What is allowed then is allowed, but nothing is shown to be forbidden. */
  readonly oneOrder?: boolean;
  /** Keep at most so many states after each line, with the same effect on verdicts. */
  readonly width?: number;
  /** False tries every order of the steps that commute. */
  readonly partialOrder?: boolean;
  /** Look for processes that are interchangeable whenever a line leaves more states than it found, and at least this many. */
  readonly symmetryFrom?: number;
  /** Keep the successors of every state, for a search that meets the same ones again and again. */
  readonly remembers?: boolean;
  /** Give each run the clauses that fired in its last line. */
  readonly notesClauses?: boolean;
  /** Sees each outcome of each step, while the world is in the state after it. */
  readonly onStep?: (from: State, step: Step, to: State) => void;
  /** Is told of an outcome that an arrow has ruled out, in place of `onStep`. */
  readonly onDiscard?: () => void;
  /** Sees each change of a state outside any step: to its logs, or by a symmetry that renames its processes. */
  readonly onRewrite?: (from: State, to: State, renamed?: ReadonlyMap<string, string>) => void;
}
