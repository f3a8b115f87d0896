/** A script is a trace whose arrows are ignored. Its behaviours are the lists of results that it can give. */
import type { Trace } from '../../../traces/trace';
import { statesOf, type State } from '../../../model/oracle/oracle';
import { Reading } from '../../../model/oracle/reading';
import type { Variant } from '../../../spec/variant';

/** For each line, a result for each action. It is cut short where the next line cannot happen. */
export type Behaviour = readonly (readonly string[])[];

export function behavioursOf(script: Trace, variant: Variant): Behaviour[] {
  const reading = new Reading(script, variant);
  const cutShort: Behaviour[] = [];
  let branches: { results: Behaviour; states: readonly State[] }[] = [
    { results: [], states: reading.oracle.initial },
  ];
  script.lines.forEach((_, position) => {
    branches = branches.flatMap(({ results, states }) => {
      const outcomes = reading.outcomesAt(position, states);
      if (outcomes.length === 0) cutShort.push(results);
      return outcomes.map((outcome) => ({ results: [...results, outcome.results], states: outcome.states }));
    });
  });
  return [...cutShort, ...branches.map(({ results }) => results)];
}

/**
 * What each line can give, up to the first line that some conforming system could not run: one whose
 * caller may be stopped, blocked or dead.
 */
export function portableResults(script: Trace, variant: Variant): string[][][] {
  const reading = new Reading(script, variant);
  const allowed: string[][][] = [];
  let states = reading.oracle.initial;
  for (const position of script.lines.keys()) {
    const each = states.map((state) => reading.outcomesAt(position, [state]));
    if (each.some((outcomes) => outcomes.length === 0)) break;
    const outcomes = each.flat();
    allowed.push([...new Map(outcomes.map(({ results }) => [results.join(), [...results]])).values()].sort());
    states = statesOf(outcomes);
  }
  return allowed;
}
