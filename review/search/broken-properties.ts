/** Finds the properties that a reading breaks. */
import { ExhaustiveSearch } from '../../model/check/exhaustive';
import { passesOf } from '../../model/check/pass';
import type { Scenario } from '../../model/semantics/scenarios/scenario';
import type { Budget } from '../../model/engine/budget';
import { NoVerdictError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';
import type { BrokenProperty } from '../findings';

/**
 * The searches of `check`, each taken to its bound: `check` itself stops at the first length that fails, and
 * would miss a property that fails later. Gives the shortest counterexample to each.
 */
export function findBrokenProperties(
  variant: Variant,
  scenarios: readonly Scenario[],
  budget: Budget,
): BrokenProperty[] {
  const pass = { ...passesOf(variant, {})[0], wantsEvidence: false, budget };
  const shortest = new Map<string, BrokenProperty>();
  for (const scenario of scenarios) {
    const search = new ExhaustiveSearch(pass, scenario, 0);
    while (search.goesOn(Infinity)) search.advance();
    const { stopped, counterexamples } = search.record;
    if (stopped !== undefined) throw new NoVerdictError(`the search of ${scenario.id} ran out of ${stopped}`);
    for (const { property, message, length, trace, expected } of counterexamples) {
      if (expected || length >= (shortest.get(property)?.length ?? Infinity)) continue;
      const bare = trace.replace(/^#.*\n/gm, (comment) => (comment.includes('for ever.') ? comment : ''));
      shortest.set(property, { property, message, scenario: scenario.id, length, trace: bare });
    }
  }
  return pass.properties.flatMap(({ id }) => shortest.get(id) ?? []);
}
