/** Selects the tests of a suite. */
import { actionsOf } from '../../../traces/trace';
import { usesAny } from '../../../traces/traits';
import { lacks } from '../../../model/loading/validate';
import { buildVariant, type Recipe } from '../../../model/loading/recipe';
import { underRules } from '../../../model/semantics/model';
import { clauseIds, clauses, type ClauseId } from '../../../spec/clauses';
import { InputError } from '../../../spec/errors';
import { unknownName } from '../../../spec/suggest';
import type { Variant } from '../../../spec/variant';
import { standardTests } from './standard';
import { computeSuite } from './computed';
import { randomTests } from './random';
import { remembered } from './remember';
import type { Gap, Suite, Test } from './test';

export type { Gap, Suite, Test } from './test';

export const sizes = ['small', 'standard'] as const;
export type Size = (typeof sizes)[number];

export interface SelectionOptions {
  /** The default is `standard`. */
  readonly size?: Size;
  /** Leaves out the tests that use these families, calls, flags or signals. */
  readonly unsupported?: readonly string[];
  /** Keeps only the tests for these clauses. */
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

/** The variant with more unsupported words. Its rules need not change, since no test will have such a line. */
function lacking(variant: Variant, words: readonly string[]): Variant {
  for (const word of words)
    if (!lacks.includes(word)) throw unknownName('family, call, flag or signal', word, lacks);
  return Object.create(variant, { unsupported: { value: [...variant.unsupported, ...words] } }) as Variant;
}

/** The clauses, faults and open points that are shown only by tests which were left out. */
function gapsAfter(kept: readonly Test[], leftOut: readonly Test[], variant: Variant): Gap[] {
  const reason = `its tests need what is left out: ${variant.unsupported.join(', ')}`;
  const lost = (kind: Gap['kind'], field: 'clauses' | 'faults' | 'points' | 'lookAlikes'): Gap[] => {
    const shown = new Set(kept.flatMap((test) => test[field]));
    return [...new Set(leftOut.flatMap((test) => test[field]))].flatMap((id) =>
      shown.has(id) ? [] : { kind, id, reason },
    );
  };
  return [
    ...lost('clause', 'clauses'),
    ...lost('fault', 'faults'),
    ...lost('look-alike', 'lookAlikes'),
    ...lost('point', 'points'),
  ];
}

/** The tests, with the arrows of the rules, and what none of them shows. The same arguments always give the same suite. */
export function selectSuiteWithGaps(recipe: Recipe, options: SelectionOptions = {}): Suite {
  const {
    size = 'standard',
    unsupported = [],
    count = 0,
    seed = defaultSeed,
    onProgress = () => {},
  } = options;
  const whole = underRules(buildVariant(recipe));
  const variant = lacking(whole, unsupported);
  const only = findClauses(options.clauses ?? [], variant);
  const small = remembered(recipe, ['small', only], () => computeSuite(whole, only, onProgress));
  const canRun = ({ trace }: Test): boolean =>
    !actionsOf(trace).some((action) => usesAny(action, variant.unsupported));
  const tests = small.tests.filter(canRun);
  if (size === 'standard') {
    const compute = (): Suite => ({ tests: standardTests(variant, only, onProgress), gaps: [] });
    tests.push(...remembered(recipe, [size, only, unsupported], compute).tests);
  }
  const gaps = [
    ...small.gaps,
    ...gapsAfter(
      tests,
      small.tests.filter((test) => !canRun(test)),
      variant,
    ),
  ];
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
