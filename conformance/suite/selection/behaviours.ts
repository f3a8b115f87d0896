/** A script is a trace whose arrows are ignored. Its behaviours are the lists of results that it can give. */
import type { Trace } from '../../../traces/trace';
import { Run } from '../../../model/oracle/run';
import type { Variant } from '../../../spec/variant';

/** A result for each action of each line. The list ends early if the next line cannot be made. */
export type Behaviour = readonly (readonly string[])[];

export function behavioursOf(script: Trace, variant: Variant): Behaviour[] {
  const cutShort: Behaviour[] = [];
  let branches: { results: Behaviour; run: Run }[] = [{ results: [], run: Run.forTrace(script, variant) }];
  for (const { actions } of script.lines) {
    branches = branches.flatMap(({ results, run }) => {
      const outcomes = run.outcomes(actions);
      if (outcomes.length === 0) cutShort.push(results);
      return outcomes.map((outcome) => ({ results: [...results, outcome.allowed[0]], run: outcome }));
    });
  }
  return [...cutShort, ...branches.map(({ results }) => results)];
}

/**
 * What each line can give, up to the first line that some conforming system could not run: one whose
 * caller may be stopped, blocked or dead.
 */
export function portableResults(script: Trace, variant: Variant): string[][][] {
  const allowed: string[][][] = [];
  let run: Run | null = Run.forTrace(script, variant);
  for (const { actions } of script.lines) {
    run = run.always(...actions);
    if (run === null) break;
    allowed.push(run.allowed.map((results) => [...results]));
  }
  return allowed;
}
