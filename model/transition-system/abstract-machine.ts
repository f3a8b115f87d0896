/** A machine with fewer states, which can do all that the real one can. */
import { stops } from '../../traces/traits';
import { standardProperties } from '../../properties';
import type { Property } from '../../properties/property';
import { standardRules, type Rules } from '../../spec/rules';
import { Variant } from '../../spec/variant';
import type { Scenario } from '../semantics/scenarios/scenario';
import type { Step } from '../semantics/step';
import { deadFields, widened, type Forget } from './dead-fields';
import { Machine } from './machine';

function refuse(): never {
  throw new Error('a replaced rule has run');
}

/** The arguments for forgetting, and for symmetry, are about the standard rules. They hold for as long as no other runs. */
function withStandardRulesOnly(variant: Variant): Variant {
  const names = Object.keys(standardRules) as (keyof Rules)[];
  const replaced = names.filter((name) => variant.rules[name] !== standardRules[name]);
  if (replaced.length === 0) return variant;
  const rules = Object.fromEntries(replaced.map((name) => [name, refuse]));
  return new Variant([...variant.layers, { name: 'standard rules only', rules }], variant.settings);
}

/** Whether the abstract machine is sound for this one, and has fewer states. */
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
  private readonly slotOf: Int32Array;

  constructor(variant: Variant, scenario: Scenario, properties: readonly Property[]) {
    super(withStandardRulesOnly(variant), scenario, properties);
    const forget = widened(deadFields(this.patterns, variant), this.patterns);
    const tightening = properties.flatMap(({ tighten }) => tighten ?? []);
    this.forget = (process) => {
      forget(process);
      for (const tighten of tightening) tighten(process);
    };
    const { start, stride } = this.store.extentOf('processes');
    this.slotOf = Int32Array.from(this.store.cells, (_, cell) =>
      Math.max(0, Math.floor((cell - start) / stride)),
    );
  }

  override take(step: Step): void {
    super.take(step);
    const { journal, journalLength } = this.store;
    let written = 0;
    for (let at = 0; at < journalLength; at += 2) written |= 1 << this.slotOf[journal[at]];
    for (written &= ~1; written !== 0; written &= written - 1)
      this.forget(this.world.processes[31 - Math.clz32(written & -written)]);
  }
}
