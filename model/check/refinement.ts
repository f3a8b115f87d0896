/** Checks that a model's traces are the specification's. */
import type { Story } from '../../counterexamples/story';
import { formatAction } from '../../language/format';
import { actionsOf } from '../../language/trace';
import { openPoints, pointIds } from '../../spec/open-points';
import { Variant } from '../../spec/variant';
import { compare, type Difference } from '../refinement/differences';
import type { Scenario } from '../scenarios/scenario';
import { refinement } from './options';
import { counterexampleOf, type Pass } from './pass';
import type { SearchRecord } from './report';

/**
 * What a variant must stay within: POSIX and the deviations that it declares. Where the standard leaves a
 * choice to the implementation, any is in order, even one that `posix` offers only as a reading.
 */
function specificationFor(variant: Variant): Variant {
  const choices = pointIds.filter(
    (id) => openPoints[id].kind !== 'ambiguous' && openPoints[id].intended !== undefined,
  );
  const fix = Object.fromEntries(choices.map((id) => [id, variant.options[id][0]]));
  return new Variant([{ name: 'posix', fix, deviations: variant.deviations }], variant.settings);
}

function storyOf({ trace }: Difference): Story {
  return {
    steps: actionsOf(trace).map((action) => ({
      line: formatAction(action),
      changes: [],
      ...(action.kind !== 'call' && { observes: true }),
    })),
    tree: [],
  };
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
    mostCalls,
    budget,
    onProgress: options.onProgress,
  });
  return coverage.map(({ mode, nodes, ...covered }) => ({
    task: tasks.get(scenarios.find(({ id }) => id === covered.scenario)!)!,
    kind: mode,
    ...covered,
    states: nodes,
    reached: [],
    counterexamples: differences
      .filter(({ scenario, trace }) => scenario === covered.scenario && trace.mode === mode)
      .map((difference) => {
        const { trace, judgement, scenario } = difference;
        const telling = {
          trace,
          story: storyOf(difference),
          clause: judgement.clause,
          message: judgement.reason,
        };
        return counterexampleOf(pass, telling, { property: refinement, scenario, expected: false });
      }),
  }));
}
