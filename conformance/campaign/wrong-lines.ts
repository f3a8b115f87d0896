/** Reads a recorded trace to its end, past the results that are forbidden. */
import { alongTrace } from '../../model/oracle/follow';
import { agrees } from '../../model/oracle/run';
import { actorOf } from '../../traces/actions';
import { wellFormed } from '../../traces/edits';
import type { Trace } from '../../traces/trace';
import { Run } from '../../model/oracle/run';
import type { Variant } from '../../spec/variant';

export interface WrongLine {
  readonly position: number;
  /** What the line could have shown: one result for each of its actions. Empty if it cannot have happened. */
  readonly allowed: readonly (readonly string[])[];
}

/** After a wrong line, the oracle goes on as if that line had no arrow. It stops at a line that cannot have happened. */
export function wrongLines(trace: Trace, variant: Variant, mostStates?: number): WrongLine[] {
  return alongTrace(trace, variant, { mostStates }, (start) => {
    const wrong: WrongLine[] = [];
    let run = start;
    for (const [position, { actions }] of trace.lines.entries()) {
      const outcomes = run.outcomes(actions);
      const agreeing = outcomes.filter(({ allowed }) => agrees(actions, allowed[0]));
      if (agreeing.length === 0) wrong.push({ position, allowed: outcomes.map(({ allowed }) => allowed[0]) });
      if (outcomes.length === 0) break;
      run = Run.join(agreeing.length > 0 ? agreeing : outcomes);
    }
    return wrong;
  });
}

/** Without a line that cannot have happened, and all that its actors did later. */
export function withoutImpossible({ mode, lines }: Trace, position: number): Trace {
  const actors = lines[position].actions.flatMap((action) => (action.kind === 'call' ? [action.actor] : []));
  const later = lines.slice(position + 1).map((line) => ({
    ...line,
    actions: line.actions.filter((action) => !actors.includes(actorOf(action)!)),
  }));
  return wellFormed({ mode, lines: [...lines.slice(0, position), ...later] });
}

/** The lines that can happen, whatever their results. */
export function possiblePartOf(trace: Trace, variant: Variant): Trace {
  for (let kept = trace; ;) {
    const last = wrongLines(kept, variant).at(-1);
    if (last === undefined || last.allowed.length > 0) return kept;
    kept = wellFormed({ ...kept, lines: kept.lines.toSpliced(last.position, 1) });
  }
}
