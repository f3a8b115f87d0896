/** The entry of a search thread. */
import { branchesOf } from '../semantics/probes';
import { propertiesOf } from '../semantics/model';
import { buildVariant, type Recipe } from '../loading/recipe';
import type { Scenario } from '../semantics/scenarios/scenario';
import { serve } from '../engine/worker-pool';
import { AbstractMachine } from '../transition-system/abstract-machine';
import { Machine } from '../transition-system/machine';

export interface MachineRecipe {
  readonly variant: Recipe;
  readonly withoutDeviations: boolean;
  readonly abstract: boolean;
  readonly scenario: Scenario;
  readonly properties: readonly string[];
  /** The shared array in which every thread marks the branches of the model that it reaches. */
  readonly reached: Uint8Array | undefined;
}

serve(({ variant: recipe, withoutDeviations, abstract, scenario, properties, reached }: MachineRecipe) => {
  const whole = buildVariant(recipe);
  branchesOf(whole)?.share(reached!);
  const variant = withoutDeviations ? whole.withDeviations(() => false) : whole;
  return new (abstract ? AbstractMachine : Machine)(
    variant,
    scenario,
    propertiesOf(variant).filter(({ id }) => properties.includes(id)),
  );
});
