/** What a user's model is, and what it adds to a check. */
import { standardProperties } from '../properties';
import type { Property } from '../properties/property';
import { clauses } from '../spec/clauses';
import type { Layer } from '../spec/layer';
import type { Variant } from '../spec/variant';
import { kernelProperties } from './kernel/properties';
import { programOf } from './kernel/run/program';
import { kernelScenarios } from './kernel/scenarios';
import type { Scenario } from './semantics/scenarios/scenario';
import { standardScenarios } from './semantics/scenarios/standard';

/** A kernel, written as its differences from a profile. */
export interface Model extends Layer {
  /** A profile's name, or another model. The default is `posix`. */
  readonly extends?: string | Model;
  /** Checked beside the standard ones. */
  readonly properties?: readonly Property[];
  /** Searched beside the standard ones. */
  readonly scenarios?: readonly Scenario[];
}

/** Gives a model its types. */
export function defineModel(model: Model): Model {
  return model;
}

/** Those of other editions, and of option groups that are switched off, are left out. */
export function propertiesOf(variant: Variant): Property[] {
  const program = programOf(variant);
  if (program !== undefined) return kernelProperties(program.kernel);
  const applies = (property: Property): boolean =>
    property.clauses!.some((id) => variant.includes(clauses[id]));
  return [
    ...standardProperties.filter(applies),
    ...variant.layers.flatMap((layer: Model) => layer.properties ?? []),
  ];
}

export function scenariosOf(variant: Variant): Scenario[] {
  const standard = programOf(variant) ? kernelScenarios(variant) : standardScenarios;
  return [...standard, ...variant.layers.flatMap((layer: Model) => layer.scenarios ?? [])];
}
