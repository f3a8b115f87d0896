/** A hang or a crash costs a time-out and a restart, so later traces stop before one that is known. */
import { isCall, lineThatCompletes, scriptOf } from '../../traces/edits';
import type { Trace } from '../../traces/trace';
import type { Variant } from '../../spec/variant';
import { mismatchesIn, type Mismatch } from '../campaign/mismatch';
import { featuresOf, includesAll } from './likeness';

/** After so many more hangs, the minimal trace is taken to be only one of the ways to it. */
const mostRepeats = 5;

export class KnownHangs {
  private readonly repeats = new Map<Mismatch, number>();

  constructor(private readonly variant: Variant) {}

  /** Told of a minimal mismatch each time that its cause is met. */
  note(minimal: Mismatch): void {
    this.repeats.set(minimal, (this.repeats.get(minimal) ?? -1) + 1);
  }

  safePartOf(trace: Trace): Trace {
    const ends = [...this.repeats]
      .map(([minimal, repeats]) =>
        repeats < mostRepeats ? lineThatCompletes(minimal.trace, trace) : this.lineLike(minimal, trace),
      )
      .filter((line) => line >= 0);
    return ends.length === 0 ? trace : { ...trace, lines: trace.lines.slice(0, Math.min(...ends)) };
  }

  /** The first line that would be attributed to the same cause, if it hung. */
  private lineLike({ kind, key, action, trace: minimal }: Mismatch, trace: Trace): number {
    const { mode, lines } = scriptOf(trace);
    const at = lines.findIndex((line, position) => {
      if (!isCall(line) || line.actions[0].name !== action.name || kind === 'forbidden') return false;
      if (!includesAll(featuresOf({ mode, lines: lines.slice(0, position + 1) }), featuresOf(minimal)))
        return false;
      const recorded = { mode, lines: lines.slice(0, position) };
      return (
        mismatchesIn({ recorded, failure: { kind, line, reason: '' } }, this.variant).at(-1)!.key === key
      );
    });
    const given = [...trace.lines.keys()].filter((position) => trace.lines[position].actions.length > 0);
    return at < 0 ? lineThatCompletes(minimal, trace) : given[at];
  }
}
