/** Picks one run that agrees with every arrow of an allowed trace. An early choice may be ruled out only later. */
import { renameResult } from '../../traces/results';
import type { Line, Trace } from '../../traces/trace';
import { NoVerdictError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';
import { agrees, type State } from './oracle';
import type { Permutation } from './permutations';
import { Reading } from './reading';
import type { Classes } from './symmetry';

export interface Moment {
  /** The line that led here, with what it gave. The first moment has none. */
  readonly line?: Line;
  readonly state: State;
}

interface Stage {
  readonly position: number;
  readonly before: readonly State[];
  readonly classes: Classes;
}

/** A state before the line that leads to `target`, with the results on the way. */
function stepBack(
  reading: Reading,
  { position, before, classes }: Stage,
  target: State,
): { from: State; results: string[] } {
  const { symmetry } = reading;
  const { permutations } = symmetry;
  const { actions } = reading.trace.lines[position];
  const wanted = symmetry.canonical(target, classes);
  for (const from of before) {
    for (const outcome of reading.outcomesAt(position, [from]).filter((each) => agrees(actions, each))) {
      for (const state of outcome.states) {
        const found = classes.length === 0 ? { state, by: wanted.by } : symmetry.canonical(state, classes);
        if (found.state !== wanted.state) continue;
        // What turns this successor into the target turns the whole step into the one that is sought.
        const to: Permutation = found.by.map((slot) => wanted.by.indexOf(slot));
        const rename = (name: string): string => permutations.rename(name, to);
        return {
          from: permutations.apply(from, to),
          results: outcome.results.map((result, at) => renameResult(actions[at], result, rename)),
        };
      }
    }
  }
  const lost = new NoVerdictError(
    'no single run could be picked: the processes that are alike refer to each other',
  );
  throw Object.assign(lost, { line: reading.numberOf(position) });
}

function runOf(reading: Reading): Moment[] | undefined {
  const stages: Stage[] = [];
  let [state] = reading.oracle.initial;
  const forbidden = reading.readAll((outcomes, before) => {
    const { position } = reading;
    const { actions } = reading.trace.lines[position];
    if (actions.length > 0) stages.push({ position, before, classes: reading.symmetry.classes });
    state = outcomes.find((outcome) => agrees(actions, outcome))?.states[0] ?? state;
  });
  if (forbidden >= 0) return undefined;
  const run: Moment[] = [];
  for (const stage of stages.reverse()) {
    const { from, results } = stepBack(reading, stage, state);
    const { actions } = reading.trace.lines[stage.position];
    run.push({ line: { actions: actions.map((action, at) => ({ ...action, result: results[at] })) }, state });
    state = from;
  }
  return [{ state }, ...run.reverse()];
}

/** The states belong to the reading's world. */
export function oneRun(trace: Trace, variant: Variant): { reading: Reading; run: Moment[] } {
  const reading = new Reading(trace, variant);
  try {
    return { reading, run: runOf(reading)! };
  } catch (error) {
    if (!(error instanceof NoVerdictError)) throw error;
    const narrow = new Reading(trace, variant).narrowed(2);
    const run = runOf(narrow);
    if (run === undefined) throw error;
    return { reading: narrow, run };
  }
}
