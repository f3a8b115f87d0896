/** Names for a cause: a deviation that some profile has, or a consequence of termination that is left out. */
import type { Trace } from '../../traces/trace';
import { ModelError } from '../../model/semantics/model-error';
import { isAllowed } from '../../model/oracle/judge';
import { clauses, type ClauseId } from '../../spec/clauses';
import { NoVerdictError } from '../../spec/errors';
import type { Deviation, Layer } from '../../spec/layer';
import { profiles } from '../../spec/profiles';
import type { Rules } from '../../spec/variant/rules';
import { Variant } from '../../spec/variant';
import type { World } from '../../spec/world';
import { subjectOf } from './dependence';
import { mismatchesIn, type Mismatch } from '../campaign/mismatch';
import type { Finding } from '../campaign/report';

export interface Explanation {
  readonly id: string;
  readonly clause: ClauseId;
  readonly deviation?: Finding['deviation'];
  /** It adds to what is allowed, and takes nothing away. */
  readonly layer: Layer;
}

export type Rule = (world: World, ...rest: unknown[]) => unknown;
export const ruleOf = (rules: Partial<Rules>, name: string): Rule => rules[name as keyof Rules] as Rule;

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

/** With a rule omitted, the others may reach an invalid state, or too many states. The omission then explains nothing. */
function unlessInvalid(test: () => boolean): boolean {
  try {
    return test();
  } catch (error) {
    if (error instanceof ModelError || error instanceof NoVerdictError) return false;
    throw error;
  }
}

export class Explanations {
  private readonly deviations: Explanation[];
  /** The oracle keeps its worlds by variant, so each is built once. */
  private readonly variants = new Map<string, Variant>();

  constructor(private readonly variant: Variant) {
    this.deviations = profiles
      .flatMap(({ name, deviations = [] }) => deviations.map((deviation) => fromDeviation(name, deviation)))
      .filter(({ id }) => !variant.deviations.some((own) => own.id === id));
  }

  /** Leaving a whole rule out would excuse much else, so it stands only for mismatches of its own clause. */
  explains(explanation: Explanation, { kind, clause, trace }: Mismatch): boolean {
    if (kind !== 'forbidden' || (clause !== explanation.clause && explanation.deviation === undefined))
      return false;
    return unlessInvalid(() => isAllowed(trace, this.allowing(explanation.layer)));
  }

  /** An explanation must allow the mismatch, and all else about the same subject in `view`, a run with more observations. */
  find(mismatch: Mismatch, view: Trace): Explanation | undefined {
    const fitsView = ({ layer }: Explanation): boolean =>
      mismatchesIn({ recorded: view }, this.allowing(layer)).every(
        (other) => ![subjectOf(mismatch), 'life'].includes(subjectOf(other)),
      );
    return [...this.deviations, ...this.omissions(mismatch)].find(
      (each) => this.explains(each, mismatch) && unlessInvalid(() => fitsView(each)),
    );
  }

  /** Whether leaving out its clause's consequence would allow this line, whatever else was seen. */
  isMissingEffect(mismatch: Mismatch): boolean {
    return this.omissions(mismatch).some((each) => this.explains(each, mismatch));
  }

  private omissions({ trace, clause }: Mismatch): Explanation[] {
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
    const { layers, settings } = this.variant;
    const listener = new Variant([...layers, { name: 'listening', rules: listening }], settings);
    unlessInvalid(() => isAllowed(trace, listener));
    return reasons.size === 0
      ? [omission(clause)]
      : [...reasons].sort().map((reason) => omission(clause, reason));
  }

  private allowing(layer: Layer): Variant {
    const { layers, settings } = this.variant;
    if (!this.variants.has(layer.name))
      this.variants.set(layer.name, new Variant([...layers, layer], settings));
    return this.variants.get(layer.name)!;
  }
}
