/** The calls of random runs, in mixes: those of each scenario, and from the vocabulary those of each family. */
import type { Call } from '../../traces/trace';
import { forks, sends, traitsOf } from '../../traces/traits';
import type { Variant } from '../../spec/variant';
import { callNames, calls, families, type CallName, type Family } from '../../spec/vocabulary';
import { isAvailable, patternsOf } from '../semantics/patterns';
import { everyPattern } from './draw';
import type { Scenario } from '../semantics/scenarios/scenario';

/** A run picks one of a mix's lists and then one of its lines, so that a call with many forms crowds no other out. */
export type Mix = readonly (readonly Call[])[];

export function mixesOf(variant: Variant, scenarios: readonly Scenario[]): Mix[] {
  const formsOf = (name: CallName): Call[] => everyPattern(name).filter((call) => isAvailable(call, variant));
  const namesOf = (family: Family): CallName[] => callNames.filter((name) => calls[name].family === family);
  const basic = [...namesOf('processes'), ...namesOf('signals')].flatMap(formsOf);
  const always = [basic.filter(forks), basic.filter((call) => traitsOf(call).ends), basic.filter(sends)];
  const mixes = [
    ...scenarios.map((scenario) => patternsOf(scenario, variant).map((pattern) => [pattern])),
    ...families.map((family) => [...always, ...namesOf(family).map(formsOf)]),
  ];
  return mixes.map((mix) => mix.filter((list) => list.length > 0));
}
