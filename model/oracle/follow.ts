/** Takes a run along one trace, from its first line to its last. */
import type { Line, Trace } from '../../traces/trace';
import type { Variant } from '../../spec/variant';
import { sizeLimits } from './limits';
import type { RunOptions } from './options';
import { NoFreeSlot } from './oracle';
import { Run } from './run';

const slotsAtFirst = 8;

/** Symmetry reduction starts once a line leaves this many states. With fewer, it costs more than it saves. */
export const withSymmetry: RunOptions = { symmetryFrom: 8 };

/**
 * Calls `follow` with the empty run of the trace. Process slots are reused, so even a long trace needs few: the
 * first attempt has few, and `follow` is called again with twice as many whenever they run out. Reusing a slot
 * changes the name table that all the runs share, so `follow` must not backtrack.
 */
export function alongTrace<T>(
  trace: Trace,
  variant: Variant,
  options: RunOptions,
  follow: (start: Run) => T,
): T {
  for (let slots = slotsAtFirst; ; slots *= 2) {
    try {
      return follow(Run.forTrace(trace, variant, options, slots));
    } catch (error) {
      if (!(error instanceof NoFreeSlot) || slots >= sizeLimits.processes) throw error;
    }
  }
}

/**
 * Gives the run of the longest allowed prefix of the lines. If the run is shorter than the list, the next line is
 * forbidden.
 */
export function longestRun(start: Run, lines: readonly Line[], afterLine?: (run: Run) => void): Run {
  let run = start;
  for (const line of lines) {
    const next = run.after(line);
    if (next === null) break;
    run = next;
    afterLine?.(run);
  }
  return run;
}

/** Whether some run agrees with every line. */
export function hasRun(trace: Trace, variant: Variant, options: RunOptions = {}): boolean {
  return alongTrace(
    trace,
    variant,
    { ...withSymmetry, ...options },
    (start) => longestRun(start, trace.lines).length === trace.lines.length,
  );
}
