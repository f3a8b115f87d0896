/** Selects the tests of a suite. */
import { buildVariant, type Recipe } from '../../model/recipe';
import { clauseIds, clauses, type ClauseId } from '../../spec/clauses';
import { InputError } from '../../spec/errors';
import { unknownName } from '../../spec/suggest';
import type { Variant } from '../../spec/variant';
import { computeSuite } from './computed';
import { randomTests } from './random';
import { remembered } from './remember';
import type { Suite, Test } from './test';

export type { Gap, Suite, Test } from './test';

export interface SelectionOptions {
  /** Only the tests for these. */
  readonly clauses?: readonly string[];
  /** How many random tests to add. */
  readonly count?: number;
  readonly seed?: number;
  readonly onProgress?: (text: string) => void;
}

export const defaultSeed = 1;

function findClauses(names: readonly string[], variant: Variant): ClauseId[] {
  for (const name of names) {
    if (!Object.hasOwn(clauses, name)) throw unknownName('clause', name, clauseIds);
    if (!variant.includes(clauses[name as ClauseId]))
      throw new InputError(
        `the clause "${name}" is not in this edition, or its option group is switched off`,
      );
  }
  return clauseIds.filter((id) => names.includes(id));
}

/** The tests, and what none of them shows. The same arguments always give the same suite. */
export function selectSuiteWithGaps(recipe: Recipe, options: SelectionOptions = {}): Suite {
  const { count = 0, seed = defaultSeed, onProgress = () => {} } = options;
  const variant = buildVariant(recipe);
  const only = findClauses(options.clauses ?? [], variant);
  const { tests, gaps } = remembered(recipe, only, () => computeSuite(variant, only, onProgress));
  const random: Test[] = [];
  for (const test of count > 0 ? randomTests(variant, seed, only) : []) {
    if (random.push(test) === count) break;
    onProgress(`${random.length} of ${count} random tests`);
  }
  return { tests: [...tests, ...random], gaps };
}

export function selectSuite(recipe: Recipe, options: SelectionOptions = {}): Test[] {
  return selectSuiteWithGaps(recipe, options).tests;
}
