/** Finds where a kernel panics or loops for ever along a trace. In results alone, that looks like a call that blocks. */
import { lineNumber, type Trace } from '../../traces/trace';
import type { Variant } from '../../spec/variant';
import { alongTrace, withSymmetry } from './follow';
import type { RunOptions } from './options';
import type { Run } from './run';

export interface Failure {
  /** The number of the line at which it happens. */
  readonly line: number;
  readonly message: string;
}

/** For each state of the run, how the kernel has failed in it, if it has. */
export function failuresIn(run: Run): (string | undefined)[] {
  const { interpreter } = run.observed;
  return interpreter.failure ? run.inEachState(() => interpreter.failure!()) : [undefined];
}

/**
 * A failure counts if its run agrees with the whole trace, or with all of it that any run agrees with. So one that a
 * later result rules out does not count. Null if there is none.
 */
export function failureAlong(trace: Trace, variant: Variant, options: RunOptions): Failure | null {
  if (!variant.layers.some(({ kind }) => kind === 'model')) return null;
  return alongTrace(trace, variant, { ...withSymmetry, ...options }, (start) => {
    if (!start.observed.interpreter.failure) return null;
    let found: Failure | null = null;
    const foundIn = (runs: readonly Run[], index: number): Failure | null => {
      const messages = runs.flatMap(failuresIn);
      if (found !== null && messages.includes(found.message)) return found;
      const message = messages.find((each) => each !== undefined);
      return message === undefined ? null : { line: lineNumber(trace, index), message };
    };
    let run = start;
    for (const [index, line] of trace.lines.entries()) {
      const next = run.after(line);
      if (next === null) return found ?? foundIn(run.outcomesOfNextLine(), index);
      found = foundIn([next], index);
      run = next;
    }
    return found;
  });
}
