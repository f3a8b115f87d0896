/** Picks one run that agrees with every arrow of an allowed trace. An early choice may be ruled out only later. */
import { renameResult } from '../../traces/results';
import type { Line, Trace } from '../../traces/trace';
import { NoVerdictError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';
import { withSymmetry, longestRun } from './follow';
import { lineNumber } from './known-trace';
import type { State } from './observed-world';
import type { RunOptions } from './options';
import { agrees, Run } from './run';

export interface Moment {
  /** The line that led here, with what it gave. The first moment has none. */
  readonly line?: Line;
  /** It has a single state. */
  readonly run: Run;
}

/** A state before the line that leads to `target`, with the results on the way. */
function stepBack(
  before: Run,
  { actions }: Line,
  { symmetry, classes }: Run,
  target: State,
): { from: State; results: readonly string[] } | undefined {
  const wanted = classes?.length ? symmetry!.canonical(target, classes) : undefined;
  for (const from of before.split()) {
    for (const { allowed, states } of from.outcomes(actions)) {
      const [results] = allowed;
      if (!agrees(actions, results)) continue;
      if (wanted === undefined && states.includes(target)) return { from: from.states[0], results };
      if (wanted === undefined) continue;
      const found = states
        .map((state) => symmetry!.canonical(state, classes!))
        .find(({ state }) => state === wanted.state);
      if (found === undefined) continue;
      // What turns this successor into the target turns the whole step into the one that is sought.
      const to = found.by.map((slot) => wanted.by.indexOf(slot));
      const { permutations } = symmetry!;
      return {
        from: permutations.apply(from.states[0], to),
        results: results.map((result, at) =>
          renameResult(actions[at], result, (name) => permutations.rename(name, to)),
        ),
      };
    }
  }
  return undefined;
}

function momentsOf(trace: Trace, variant: Variant, options: RunOptions): Moment[] | undefined {
  const start = Run.forTrace(trace, variant, { ...withSymmetry, ...options });
  const runs = [start];
  const end = longestRun(start, trace.lines, (run) => runs.push(run));
  if (end.length < trace.lines.length) return undefined;
  const moments: Moment[] = [];
  let [state] = end.states;
  for (const [position, line] of [...trace.lines.entries()].reverse()) {
    if (line.actions.length === 0) continue;
    const back = stepBack(runs[position].readyFor(line.actions), line, runs[position + 1], state);
    if (back === undefined) {
      const lost = new NoVerdictError(
        'no single run could be picked: the processes that are alike refer to each other',
      );
      throw Object.assign(lost, { line: lineNumber(trace, position) });
    }
    const actions = line.actions.map((action, at) => ({ ...action, result: back.results[at] }));
    moments.push({ line: { actions }, run: runs[position + 1].withStates([state]) });
    state = back.from;
  }
  return [{ run: start.withStates([state]) }, ...moments.reverse()];
}

export function oneRun(trace: Trace, variant: Variant, options: RunOptions = {}): Moment[] {
  try {
    return momentsOf(trace, variant, options)!;
  } catch (error) {
    if (!(error instanceof NoVerdictError)) throw error;
    const moments = momentsOf(trace, variant, { ...options, oneOrder: true, width: 2 });
    if (moments === undefined) throw error;
    return moments;
  }
}
