/** The entry of a search thread. */
import { propertiesOf } from '../model';
import { buildVariant, type Recipe } from '../recipe';
import type { Scenario } from '../scenarios/scenario';
import { serve } from '../state-space/worker-pool';
import { Machine } from '../transition-system/machine';

export interface MachineRecipe {
  readonly variant: Recipe;
  readonly withoutDeviations: boolean;
  readonly scenario: Scenario;
  readonly properties: readonly string[];
}

serve(({ variant: recipe, withoutDeviations, scenario, properties }: MachineRecipe) => {
  const whole = buildVariant(recipe);
  const variant = withoutDeviations ? whole.withDeviations(() => false) : whole;
  return new Machine(
    variant,
    scenario,
    propertiesOf(variant).filter(({ id }) => properties.includes(id)),
  );
});
