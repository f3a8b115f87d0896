/**
 * Picks one run that agrees with every arrow of a trace. A later line may rule out an early choice, so the oracle first
 * follows the whole trace, and the run is then picked backwards from one of its final states.
 */
import { noResult, renameResult, standsFor } from '../../traces/results';
import { lineNumber, type Line, type Trace } from '../../traces/trace';
import { NoVerdictError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';
import type { Move } from '../engine/system';
import type { Step } from '../semantics/step';
import { withSymmetry, longestRun } from './follow';
import type { ObservedWorld, State } from './observed-world';
import type { RunOptions } from './options';
import { agrees, Run } from './run';

export interface Moment {
  /** The line that led here, with its results as arrows. The first moment has none. */
  readonly line?: Line;
  /** The run up to here, narrowed to a single state. */
  readonly run: Run;
}

/** One outcome of one step, with the state that it was taken from. */
export interface RecordedStep extends Move<Step> {
  readonly from: State;
}

export interface RunWithSteps {
  /** The world in which the steps can be taken again. */
  readonly observed: ObservedWorld;
  /** For each line before the first that is forbidden: its own steps, and the internal ones up to the next line. */
  readonly lines: readonly (readonly RecordedStep[])[];
  /** The number of final states that were found for the trace. */
  readonly endings: number;
}

/** A change of state that the oracle has made. It has no step if only the observer's logs have changed. */
interface Edge {
  readonly to: State;
  readonly step?: RecordedStep;
}

/** Finds a state before the line from which the line leads to `target`, and the results on the way. */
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
      // The successor equals the target up to a permutation of processes. Applying that permutation to the earlier
      // state and to the results gives the step that leads to the target itself.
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

/** The moments at the start and after each line, up to the first that is forbidden. */
function pick(trace: Trace, start: Run, ending: number): { moments: Moment[]; endings: number } {
  const runs = [start];
  const end = longestRun(start, trace.lines, (run) => runs.push(run));
  const moments: Moment[] = [];
  let state = end.states[ending % end.states.length];
  for (let position = end.length - 1; position >= 0; position--) {
    const line = trace.lines[position];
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
  return { moments: [{ run: start.withStates([state]) }, ...moments.reverse()], endings: end.states.length };
}

/** If there are too many states to follow them all, one order of the internal steps may still show the trace. */
function pickWithinLimits(
  trace: Trace,
  variant: Variant,
  options: RunOptions,
  ending = 0,
): ReturnType<typeof pick> {
  try {
    return pick(trace, Run.forTrace(trace, variant, options), ending);
  } catch (error) {
    if (!(error instanceof NoVerdictError)) throw error;
    const { moments } = pick(
      trace,
      Run.forTrace(trace, variant, { ...options, oneOrder: true, width: 2 }),
      0,
    );
    if (moments.length <= trace.lines.length) throw error;
    return { moments, endings: 1 };
  }
}

/** The moments of an allowed trace. A line that is only a comment has none. */
export function oneRun(trace: Trace, variant: Variant, options: RunOptions = {}): Moment[] {
  const { moments } = pickWithinLimits(trace, variant, { ...withSymmetry, ...options });
  return moments.filter(({ line }) => line?.actions.length !== 0);
}

/**
 * Whether the line is a single call or a single internal step. If so, that is the first of the line's recorded
 * steps.
 */
export const isSingleStep = ({ actions }: Line): boolean =>
  actions.length === 1 && (actions[0].kind === 'call' || actions[0].kind === 'internal');

/** The fewest steps by which the line leads from one moment to the next, among the edges that the oracle took for it. */
function stepsOfLine(
  edges: ReadonlyMap<State, Edge[]>,
  line: Line,
  before: Run,
  after: Moment,
): RecordedStep[] {
  const { observed } = before;
  const [[from], [to]] = [before.states, after.run.states];
  // Outcomes with different results may lead to the same state, so each call is replayed to check that it gives the
  // result on its line.
  const givesItsResult = ({ step }: Edge): boolean => {
    const shown = step && after.line!.actions[line.actions.indexOf(step.step.action)]?.result;
    if (shown === undefined || shown === noResult) return true;
    observed.returnTo(step!.from, step!.answers);
    const result = observed.take(step!.step);
    return result === 'blocks' || standsFor(shown, result);
  };
  // A line of calls or of an internal step takes at least one edge, even if it changes nothing.
  const action = line.actions.at(0);
  let first = action?.kind === 'call' || action?.kind === 'internal' ? edges.get(from)! : [{ to: from }];
  if (action?.kind === 'call' && isSingleStep(line))
    first = first.filter(({ step }) => step?.step.action === action);
  const paths = new Map(first.filter(givesItsResult).map((edge): [State, Edge[]] => [edge.to, [edge]]));
  for (const [state, path] of paths) {
    if (state === to) return path.flatMap(({ step }) => step ?? []);
    for (const edge of edges.get(state) ?? [])
      if (!paths.has(edge.to) && givesItsResult(edge)) paths.set(edge.to, [...path, edge]);
  }
  throw new NoVerdictError('the steps of a line could not be found again');
}

/** One run of the trace with all its steps. `ending` picks among the states that the trace can end in. */
export function stepsOfOneRun(trace: Trace, variant: Variant, ending = 0): RunWithSteps {
  // Edges are kept only while a line is taken again from a single state.
  let recording: { edges: Map<State, Edge[]>; observed: ObservedWorld } | undefined;
  const record = (from: State, to: State, step?: Step): void => {
    if (recording === undefined) return;
    const { edges, observed } = recording;
    if (!edges.has(from)) edges.set(from, []);
    edges
      .get(from)!
      .push({ to, step: step && { from, step, answers: observed.world.store.choices.answers() } });
  };
  // Symmetry is left off, since it renames processes between one step and the next.
  const listeners: RunOptions = {
    onStep: (from, step, to) => record(from, to, step),
    onRewrite: (from, to) => record(from, to),
  };
  const { moments, endings } = pickWithinLimits(trace, variant, listeners, ending);
  const { observed } = moments[0].run;
  const lines = moments.slice(1).map((after, position) => {
    const { run: before } = moments[position];
    recording = { edges: new Map(), observed };
    before.outcomes(trace.lines[position].actions);
    return stepsOfLine(recording.edges, trace.lines[position], before, after);
  });
  return { observed, lines, endings };
}
