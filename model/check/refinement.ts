/** Checks that a model's traces are the specification's. */
import type { Variant } from '../../spec/variant';
import { compare, type Difference } from '../refinement/differences';
import { specificationFor, refinement } from '../refinement/specification';
import { storyOfTrace } from '../replay/narrate';
import type { Explanation } from '../replay/tell';
import type { Scenario } from '../semantics/scenarios/scenario';
import { counterexampleOf, type Pass } from './pass';
import type { SearchRecord } from './report';

export function tellDifference(
  { trace, judgement }: Pick<Difference, 'trace' | 'judgement'>,
  variant: Variant,
): Omit<Explanation, 'script'> {
  return { trace, story: storyOfTrace(trace, variant), clause: judgement.clause, message: judgement.reason };
}

/** Every trace of the variant, within the scenarios' bounds, must be one that the specification allows. */
export function checkRefinement(
  pass: Pass,
  tasks: ReadonlyMap<Scenario, number>,
  mostCalls: number,
): SearchRecord[] {
  const { variant, budget, options } = pass;
  const scenarios = [...tasks.keys()];
  const { differences, coverage } = compare([variant, specificationFor(variant)], {
    scenarios,
    allowedBy: [0],
    firstOnly: true,
    byInclusion: options.reductions !== false,
    mostCalls,
    budget,
    onProgress: options.onProgress,
  });
  return coverage.map(({ mode, nodes, side: _side, ...covered }) => ({
    task: tasks.get(scenarios.find(({ id }) => id === covered.scenario)!)!,
    kind: mode,
    ...covered,
    states: nodes,
    reached: [],
    counterexamples: differences
      .filter(({ scenario, trace }) => scenario === covered.scenario && trace.mode === mode)
      .map((difference) =>
        counterexampleOf(pass, tellDifference(difference, variant), {
          property: refinement,
          scenario: covered.scenario,
          expected: false,
        }),
      ),
  }));
}
