/** The options of a check, and the scenarios and properties that they select. */
import type { Property } from '../../properties/property';
import { InputError } from '../../spec/errors';
import { unknownName } from '../../spec/suggest';
import type { Variant } from '../../spec/variant';
import { mostScenarioProcesses } from '../loading/validate';
import { refinement } from '../refinement/specification';
import { propertiesOf, scenariosOf } from '../semantics/model';
import type { Recipe } from '../loading/recipe';
import type { Scenario } from '../semantics/scenarios/scenario';
import type { Limits } from '../engine/budget';

export const depths = ['quick', 'standard', 'deep'] as const;

export interface Bounds {
  /** The scenarios to search; the default is all. In a check, the name `random` selects the random exploration. */
  readonly scenarios?: readonly string[];
  /**
   * `quick` allows one call fewer than `standard`, and `deep` at least two more. `standard` and `deep` also search
   * some scenarios to any length.
   */
  readonly depth?: (typeof depths)[number];
  /** Overrides each scenario's number of processes. */
  readonly processes?: number;
  /** Overrides each scenario's number of calls. With `Infinity` a search goes on until no state is new. */
  readonly calls?: number;
}

export interface CheckOptions extends Recipe, Bounds, Limits {
  /**
   * The properties to check; the default is all. For a model, the name `refinement` selects the comparison with the
   * specification.
   */
  readonly properties?: readonly string[];
  readonly seed?: number;
  /** How many random runs. */
  readonly runs?: number;
  /** How many threads search in parallel. A model that is not in a file is searched with one. */
  readonly jobs?: number;
  /** False switches off the reductions: symmetry, abstraction, and pruning by inclusion of state sets. */
  readonly reductions?: boolean;
  /** Make only this share of the searches. `index` counts from 1. */
  readonly shard?: { readonly index: number; readonly count: number };
  readonly onProgress?: (text: string) => void;
}

export const random = 'random';

function within(scenario: Scenario, { depth = 'standard', processes, calls }: Bounds): Scenario {
  const { maxCalls } = scenario;
  const atDepth = {
    quick: { maxCalls: Math.max(1, maxCalls - 1) },
    standard: {},
    deep: scenario.deep ?? { maxCalls: maxCalls + 2 },
  }[depth];
  const scaled = { ...scenario, ...atDepth };
  // With extra processes, an unbounded scenario has more states than the search for cycles can hold, so its calls
  // are bounded.
  const endless = processes !== undefined && processes > scenario.processes && maxCalls === Infinity;
  return {
    ...scaled,
    processes: processes ?? scaled.processes,
    maxCalls: calls ?? (endless ? 7 : scaled.maxCalls),
    ...(calls !== undefined && { compared: [0, 0] as const }),
  };
}

export function selectScenarios(
  variant: Variant,
  bounds: Bounds,
  otherNames: readonly string[] = [],
): Scenario[] {
  return selectAmong(scenariosOf(variant), bounds, otherNames);
}

export function selectAmong(
  all: readonly Scenario[],
  bounds: Bounds,
  otherNames: readonly string[] = [],
): Scenario[] {
  const { scenarios: names = [], depth = 'standard', processes = 1, calls = 1 } = bounds;
  const known = [...all.map(({ id }) => id), ...otherNames];
  for (const name of names) if (!known.includes(name)) throw unknownName('scenario', name, known);
  if (!depths.includes(depth)) throw unknownName('depth', depth, depths);
  if (!Number.isInteger(processes) || processes < 1 || processes > mostScenarioProcesses) {
    throw new InputError(
      `the number of processes must be from 1 to ${mostScenarioProcesses}, not ${processes}`,
    );
  }
  if (!(Number.isInteger(calls) || calls === Infinity) || calls < 1)
    throw new InputError(`the number of calls must be at least 1, not ${calls}`);
  return all
    .filter(({ id }) => names.length === 0 || names.includes(id))
    .map((scenario) => within(scenario, bounds));
}

/**
 * A limit on unbounded searches, because a model's own rules may have far more states than the standard's, or
 * infinitely many.
 */
const mostExactStates = { standard: 300_000, deep: 3_000_000 };

/**
 * Gives the exhaustive searches of a scenario. Unless bounds were given, one of them continues until no state is
 * new. That is the usual search if its number of processes is the one in `closed`, and otherwise a second search. A
 * user's model gets no symmetry reduction, so its searches are unbounded only at depth `deep`.
 */
export function searchesOf(
  scenario: Scenario,
  variant: Variant,
  { depth = 'standard', processes, calls }: Bounds,
): Scenario[] {
  const isGiven = processes !== undefined || calls !== undefined;
  if (depth === 'quick' || isGiven || (depth === 'standard' && variant.hasUserModel)) return [scenario];
  const closed = scenario.closed?.[depth];
  if (closed === undefined) return [scenario];
  const closing = { ...scenario, processes: closed, closing: { mostStates: mostExactStates[depth] } };
  return closed === scenario.processes ? [closing] : [scenario, { ...closing, maxCalls: 1 }];
}

export function selectProperties(variant: Variant, names: readonly string[] = []): Property[] {
  const all = propertiesOf(variant);
  const known = [...all.map(({ id }) => id), refinement];
  for (const name of names) if (!known.includes(name)) throw unknownName('property', name, known);
  if (names.length > 0) return all.filter(({ id }) => names.includes(id));
  return all.filter(({ assumes = [] }) =>
    assumes.every(([point, option]) => variant.options[point].includes(option)),
  );
}

export function boundFlags({ depth, processes, calls }: Bounds): string[] {
  return Object.entries({ depth, processes, calls }).flatMap(([name, value]) =>
    value === undefined ? [] : [`--${name}`, value === Infinity ? 'any' : String(value)],
  );
}
