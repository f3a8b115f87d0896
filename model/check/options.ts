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
  /** The default is all. For a check, `random` names the random exploration. */
  readonly scenarios?: readonly string[];
  /** `quick` allows one call fewer than `standard`, and `deep` at least two more. Each but `quick` searches some scenarios to any length. */
  readonly depth?: (typeof depths)[number];
  /** Overrides each scenario's number of processes. */
  readonly processes?: number;
  /** Overrides each scenario's number of calls. With `Infinity` a search goes on until no state is new. */
  readonly calls?: number;
}

export interface CheckOptions extends Recipe, Bounds, Limits {
  /** The default is all. For a model, `refinement` names the comparison with the specification. */
  readonly properties?: readonly string[];
  readonly seed?: number;
  /** How many random runs. */
  readonly runs?: number;
  /** Threads. A model that is not in a file is searched with one. */
  readonly jobs?: number;
  /** False switches symmetry, abstraction and the inclusion of sets of states off. */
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
  // With more processes, runs without end have more states than a search for cycles can hold.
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

/** Rules that are not the standard's may have far more states, or no end of them. */
const mostExactStates = { standard: 300_000, deep: 3_000_000 };

/**
 * The exhaustive searches of a scenario. Unless its bounds are given, one goes on until no state is new: the usual
 * one, or a second if that has other processes. A user's model has no symmetry, so for it only `deep` does that.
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
