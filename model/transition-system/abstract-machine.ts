/**
 * An over-approximation of a `Machine`: it clears dead fields after each step, so it has fewer states, and it can still
 * do all that the exact machine can.
 */
import { stops } from '../../traces/traits';
import { standardProperties } from '../../properties';
import type { Property } from '../../properties/property';
import { standardRules, type Rules } from '../../spec/variant/rules';
import { Variant } from '../../spec/variant';
import type { Scenario } from '../semantics/scenarios/scenario';
import type { Step } from '../semantics/step';
import { deadFields, widened, type Forget } from './dead-fields';
import { Machine } from './machine';

function refuse(): never {
  throw new Error('a replaced rule has run');
}

/** Clearing dead fields and symmetry are known to be sound only for the standard rules, so any other is made to throw. */
function withStandardRulesOnly(variant: Variant): Variant {
  const names = Object.keys(standardRules) as (keyof Rules)[];
  const replaced = names.filter((name) => variant.rules[name] !== standardRules[name]);
  if (replaced.length === 0) return variant;
  const rules = Object.fromEntries(replaced.map((name) => [name, refuse]));
  return new Variant([...variant.layers, { name: 'standard rules only', rules }], variant.settings);
}

/** Whether the abstraction is sound for this machine, and is likely to save states. */
export function canAbstract({ variant, patterns }: Machine, properties: readonly Property[]): boolean {
  const hasOwnSteps = variant.layers.some(({ teardown = [] }) =>
    teardown.some((step) => typeof step !== 'string'),
  );
  if (hasOwnSteps || !properties.every((property) => standardProperties.includes(property))) return false;
  return patterns.some(stops) || variant.hasUserModel;
}

/** A step throws if it meets a rule that is not the standard one. */
export class AbstractMachine extends Machine {
  private readonly forget: Forget;

  constructor(variant: Variant, scenario: Scenario, properties: readonly Property[]) {
    super(withStandardRulesOnly(variant), scenario, properties);
    const forget = widened(deadFields(this.patterns, variant), this.patterns);
    const tightening = properties.flatMap(({ tighten }) => tighten ?? []);
    this.forget = (process) => {
      forget(process);
      for (const tighten of tightening) tighten(process);
    };
  }

  override take(step: Step): void {
    super.take(step);
    // Slot 0 is init, of which nothing is forgotten.
    for (let written = this.monitor.writtenSlots() & ~1; written !== 0; written &= written - 1)
      this.forget(this.world.processes[31 - Math.clz32(written & -written)]);
  }
}
