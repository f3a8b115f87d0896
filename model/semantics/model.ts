/** What a user's model is, and what it adds to a check. */
import type { Property } from '../../properties/property';
import type { Layer } from '../../spec/layer';
import type { Variant } from '../../spec/variant';
import { World } from '../../spec/world';
import { ruleSemantics } from './rules';
import type { Scenario } from './scenarios/scenario';
import type { Semantics, Interpreter } from './semantics';

/** A kernel, written as its differences from a profile. */
export interface Model extends Layer {
  /** A profile's name, or another model. The default is `posix`. */
  readonly extends?: string | Model;
  /** Checked beside the standard ones. */
  readonly properties?: readonly Property[];
  /** Searched beside the standard ones. */
  readonly scenarios?: readonly Scenario[];
  /** @internal Set if the model does not use the specification's rules. */
  readonly semantics?: Semantics;
}

/** Gives a model its types. */
export function defineModel(model: Model): Model {
  return model;
}

export function semanticsOf({ layers }: Variant): Semantics {
  return layers.flatMap((layer: Model) => layer.semantics ?? []).at(-1) ?? ruleSemantics;
}

/**
 * The variant for work that needs the specification's fields, clauses or open points, such as choosing tests. A model
 * that has no rules gives those of its profile, with its own readings and deviations, and only the calls that it has.
 */
export function underRules(variant: Variant): Variant {
  return semanticsOf(variant).underRules(variant);
}

const interpreters = new WeakMap<World, Interpreter>();

export function interpreterOf(world: World): Interpreter {
  let interpreter = interpreters.get(world);
  if (interpreter === undefined)
    interpreters.set(world, (interpreter = semanticsOf(world.variant).interpreter(world)));
  return interpreter;
}

export function propertiesOf(variant: Variant): Property[] {
  const own = variant.layers.flatMap((layer: Model) => layer.properties ?? []);
  return [...semanticsOf(variant).properties(variant), ...own];
}

export function scenariosOf(variant: Variant): Scenario[] {
  const own = variant.layers.flatMap((layer: Model) => layer.scenarios ?? []);
  return [...semanticsOf(variant).scenarios(variant), ...own];
}
