/**
 * Changes to the rules that would account for a mismatch: a deviation that some profile names, or a
 * consequence of termination that is left out. Once a system is known to have one, its traces are judged
 * with that change allowed, so that what follows from it is no finding and what does not is still seen.
 */
import type { Trace } from '../../language/trace';
import { ModelError } from '../../model/model-error';
import { isAllowed } from '../../model/oracle/judge';
import { clauses, type ClauseId } from '../../spec/clauses';
import type { Deviation, Layer } from '../../spec/layer';
import { profiles } from '../../spec/profiles';
import type { Rules } from '../../spec/rules';
import { Variant } from '../../spec/variant';
import type { World } from '../../spec/world';
import type { Finding } from './report';

export interface Explanation {
  readonly id: string;
  readonly clause: ClauseId;
  readonly deviation?: Finding['deviation'];
  /** It adds to what is allowed, and takes nothing away. */
  readonly layer: Layer;
}

type Rule = (world: World, ...rest: unknown[]) => unknown;
const ruleOf = (rules: Partial<Rules>, name: string): Rule => rules[name as keyof Rules] as Rule;

function fromDeviation(profile: string, { id, clause, description, state, rules }: Deviation): Explanation {
  const either = (inherited: Rules): Partial<Rules> => {
    const replaced = typeof rules === 'function' ? rules(inherited) : rules;
    const entries = Object.keys(replaced).map((name): [string, Rule] => [
      name,
      (world, ...rest) => ruleOf(world.anyOf([inherited, replaced]), name)(world, ...rest),
    ]);
    return Object.fromEntries(entries);
  };
  return { id, clause, deviation: { id, profile, description }, layer: { name: id, state, rules: either } };
}

/** A rule that is told why it was called may be left out for one reason and not for another. */
function omission(clause: ClauseId, reason?: string): Explanation {
  const id = `${clause}.omitted${reason === undefined ? '' : `-when-${reason}`}`;
  const name = clauses[clause].rule;
  const rules = (inherited: Rules): Partial<Rules> => {
    const rule: Rule = (world, ...rest) =>
      (reason === undefined || rest.includes(reason)) && world.anyOf([false, true])
        ? undefined
        : ruleOf(inherited, name)(world, ...rest);
    return { [name]: rule };
  };
  return { id, clause, layer: { name: id, rules } };
}

export class Explanations {
  /** The variant with all that has been adopted. */
  lenient: Variant;
  private readonly adopted: Explanation[] = [];
  private readonly deviations: Explanation[];
  private readonly variants = new Map<string, Variant>();

  constructor(readonly variant: Variant) {
    this.lenient = variant;
    this.deviations = profiles
      .flatMap(({ name, deviations = [] }) => deviations.map((deviation) => fromDeviation(name, deviation)))
      .filter(({ id }) => !variant.deviations.some((own) => own.id === id));
  }

  adopt(explanation: Explanation): void {
    if (this.adopted.some(({ id }) => id === explanation.id)) return;
    this.adopted.push(explanation);
    this.lenient = this.allowing(this.adopted);
  }

  /** Which of those adopted a trace needs, if one is enough. */
  adoptedFor(trace: Trace): Explanation | undefined {
    return this.adopted.find((explanation) => this.allows([explanation], trace));
  }

  /** A new one, with which the trace is allowed. */
  find(trace: Trace, clause: ClauseId): Explanation | undefined {
    return [...this.deviations, ...this.omissions(trace, clause)]
      .filter(({ id }) => !this.adopted.some((other) => other.id === id))
      .find((explanation) => this.allows([...this.adopted, explanation], trace));
  }

  private omissions(trace: Trace, clause: ClauseId): Explanation[] {
    const { kind, section, rule: name } = clauses[clause];
    if (kind !== 'requirement' || !section.includes('Consequences')) return [];
    const reasons = new Set<string>();
    const listening = (inherited: Rules): Partial<Rules> => {
      const rule: Rule = (world, ...rest) => {
        for (const argument of rest) if (typeof argument === 'string') reasons.add(argument);
        return ruleOf(inherited, name)(world, ...rest);
      };
      return { [name]: rule };
    };
    const { layers, settings } = this.lenient;
    isAllowed(trace, new Variant([...layers, { name: 'listening', rules: listening }], settings));
    return reasons.size === 0
      ? [omission(clause)]
      : [...reasons].sort().map((reason) => omission(clause, reason));
  }

  private allows(explanations: readonly Explanation[], trace: Trace): boolean {
    try {
      return isAllowed(trace, this.allowing(explanations));
    } catch (error) {
      // Without this rule the others meet a state that makes no sense, so it explains nothing.
      if (error instanceof ModelError) return false;
      throw error;
    }
  }

  /** The oracle keeps its worlds by variant, so each is built once. */
  private allowing(explanations: readonly Explanation[]): Variant {
    const key = explanations.map(({ id }) => id).join();
    const layers = [...this.variant.layers, ...explanations.map(({ layer }) => layer)];
    if (!this.variants.has(key)) this.variants.set(key, new Variant(layers, this.variant.settings));
    return this.variants.get(key)!;
  }
}
