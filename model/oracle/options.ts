/** How the oracle follows a run. */
import type { Mode } from '../../traces/trace';
import type { Step } from '../semantics/step';
import type { Effort } from './limits';
import type { ObserverOptions, State } from './observed-world';

export interface RunOptions extends Partial<Effort>, Pick<ObserverOptions, 'texts' | 'onClause'> {
  /** The default is the trace's, or `settled`. */
  readonly mode?: Mode;
  /**
   * Follow only one order of internal steps. A trace that is accepted this way is allowed, but one that is rejected
   * may be allowed too.
   */
  readonly oneOrder?: boolean;
  /** Keep at most this many states after each line. As with `oneOrder`, a rejection then proves nothing. */
  readonly width?: number;
  /** False switches partial-order reduction off, so that every order of commuting steps is tried. */
  readonly partialOrder?: boolean;
  /** Look for interchangeable processes whenever a line increases the number of states to at least this many. */
  readonly symmetryFrom?: number;
  /** Keep the successors of every state, for a search that meets the same ones again and again. */
  readonly remembers?: boolean;
  /** Give each run the clauses that fired in its last line. */
  readonly notesClauses?: boolean;
  /** Sees each outcome of each step, while the world is in the state after it. */
  readonly onStep?: (from: State, step: Step, to: State) => void;
  /** Called in place of `onStep` for an outcome that an arrow has ruled out. */
  readonly onDiscard?: () => void;
  /**
   * Called when a state changes outside any step: its logs are updated, or symmetry reduction renames its
   * processes.
   */
  readonly onRewrite?: (from: State, to: State, renamed?: ReadonlyMap<string, string>) => void;
}
