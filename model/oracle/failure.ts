/**
 * Finds where a kernel panics or loops for ever along a trace. The results alone would not show this, because it
 * looks like a call that blocks.
 */
import { lineNumber, type Trace } from '../../traces/trace';
import { InputError, NoVerdictError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';
import { alongTrace, withSymmetry } from './follow';
import type { RunOptions } from './options';
import type { Run } from './run';

export interface Failure {
  /** The number of the line at which it happens. */
  readonly line: number;
  readonly message: string;
}

/**
 * Gives, for each state of the run, the kernel's failure message, or undefined if the kernel has not failed there.
 */
export function failuresIn(run: Run): (string | undefined)[] {
  const { interpreter } = run.observed;
  return interpreter.failure ? run.inEachState(() => interpreter.failure!()) : [undefined];
}

/** How the kernel has failed in some state of the run, if it has. */
export const failureIn = (run: Run): string | undefined => failuresIn(run).find((each) => each !== undefined);

export const failureText = (message: string): string => `the kernel fails: ${message}`;

/** The error of a command that cannot go on without the results of that line. */
export const failureError = ({ line, message }: Failure): InputError =>
  Object.assign(new InputError(failureText(message)), { line });

/**
 * Gives the kernel's failure along the trace, or null if there is none. A failure counts only if it occurs in a run
 * that agrees with the longest allowed prefix of the trace, so a failure that a later result rules out is ignored.
 */
export function failureAlong(trace: Trace, variant: Variant, options: RunOptions = {}): Failure | null {
  try {
    return firstFailure(trace, variant, options);
  } catch (error) {
    if (!(error instanceof NoVerdictError)) throw error;
    // A trace that is too large to follow in full is followed in one order of steps, as `isAllowed` does.
    return firstFailure(trace, variant, { ...options, oneOrder: true });
  }
}

function firstFailure(trace: Trace, variant: Variant, options: RunOptions): Failure | null {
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
