/** The calls of a scenario as patterns, whose process names are variables. */
import { InputError } from '../../spec/errors';
import { Variant } from '../../spec/variant';
import type { Sizes } from '../../spec/world';
import { resourcesOf } from '../../traces/actions';
import { parseAction } from '../../traces/parse';
import { signatureOf, type Action, type Call } from '../../traces/trace';
import { traitsOf, usesAny } from '../../traces/traits';
import { messageOf } from './model-error';
import type { Scenario } from './scenarios/scenario';
import type { Resources } from './step';

/**
 * Whether the variant supports the action and its flags, given its edition, its option groups and what its model
 * lacks.
 */
export function isAvailable(action: Action, variant: Variant): boolean {
  const { flagOptions = {} } = traitsOf(action);
  return (
    variant.includes(signatureOf(action)) &&
    !usesAny(action, variant.unsupported) &&
    action.args.every((word) => !Object.hasOwn(flagOptions, word) || variant.has(flagOptions[word]))
  );
}

export function patternsOf(scenario: Scenario, variant: Variant): Call[] {
  const patterns = scenario.calls.map((text) => {
    try {
      const action = parseAction(text);
      if (action.kind !== 'call' || action.result !== undefined || action.actor.includes('.'))
        throw new Error('it must be a call, by a process, with no arrow');
      return action;
    } catch (error) {
      throw new InputError(`scenario "${scenario.id}", call "${text}": ${messageOf(error)}`);
    }
  });
  return patterns.filter((call) => isAvailable(call, variant));
}

export function roomFor(
  { processes, threads = 1 }: Scenario,
  patterns: readonly Call[],
): { sizes: Sizes; resources: Resources } {
  const resources = resourcesOf(patterns);
  const sizes: Sizes = {
    processes,
    threads,
    childSignals: patterns.some(({ args }) => args[0] === 'SIGCHLD') ? 4 : 1,
  };
  for (const [kind, names] of resources) sizes[kind] = names.size;
  return { sizes, resources };
}

/** Every way of giving each variable one of the values. */
export function assignments<T>(variables: readonly string[], values: readonly T[]): Map<string, T>[] {
  return variables.reduce<Map<string, T>[]>(
    (partial, variable) =>
      partial.flatMap((chosen) => values.map((value) => new Map(chosen).set(variable, value))),
    [new Map()],
  );
}
