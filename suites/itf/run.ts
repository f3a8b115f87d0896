/** One run of a trace, state by state. */
import type { Line } from '../../language/trace';
import { agrees, type State } from '../../model/oracle/oracle';
import type { Reading } from '../../model/oracle/reading';

export interface Moment {
  /** The line that led here, with what it gave. The first moment has none. */
  readonly line?: Line;
  readonly state: State;
}

interface Link extends Moment {
  readonly earlier?: Link;
}

/** One run that agrees with every arrow of an allowed trace. An early choice may be ruled out only later. */
export function oneRun(reading: Reading): Moment[] {
  let ends: Link[] = reading.oracle.initial.map((state) => ({ state }));
  for (const [position, { actions }] of reading.trace.lines.entries()) {
    if (actions.length === 0) continue;
    const next = new Map<State, Link>();
    for (const earlier of ends) {
      for (const outcome of reading.outcomesAt(position, [earlier.state])) {
        if (!agrees(actions, outcome)) continue;
        const line = { actions: actions.map((action, at) => ({ ...action, result: outcome.results[at] })) };
        for (const state of outcome.states) if (!next.has(state)) next.set(state, { line, state, earlier });
      }
    }
    ends = [...next.values()];
  }
  const run: Moment[] = [];
  for (let link: Link | undefined = ends[0]; link !== undefined; link = link.earlier) run.push(link);
  return run.reverse();
}
