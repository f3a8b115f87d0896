/** The generator of scripts, as the public API gives it to a user's own fast-check. */
import fc from 'fast-check';
import { resourceOf } from '../traces/actions';
import { scriptOf } from '../traces/edits';
import { formatTrace } from '../traces/format';
import type { Call, Trace } from '../traces/trace';
import { newcomerOf, usesAny, whyModelOnly } from '../traces/traits';
import { InputError } from '../spec/errors';
import { unknownName } from '../spec/suggest';
import type { Variant } from '../spec/variant';
import { callNames, calls, families } from '../spec/vocabulary';
import { lacks } from './loading/validate';
import { everyPattern } from './random/draw';
import { portableScripts } from './random/portable';
import { isAvailable } from './semantics/patterns';

export interface ScriptChoices {
  /** The families and calls to draw from. The default is every call that a real system can make. */
  readonly only?: readonly string[];
  /** The families, calls, flags and signals to leave out. */
  readonly unsupported?: readonly string[];
  /** The default is 20. */
  readonly maxCalls?: number;
}

/**
 * The shape of fast-check's `Arbitrary`. Its own class has a private member, so TypeScript would not let one copy of
 * fast-check take it from another, nor an ES module from CommonJS.
 */
export interface Arbitrary<T> extends Pick<fc.Arbitrary<T>, 'generate' | 'canShrinkWithoutContext'> {
  // eslint-disable-next-line @typescript-eslint/no-explicit-any
  shrink(value: T, context: unknown): any;
  filter<U extends T>(refinement: (value: T) => value is U): Arbitrary<U>;
  filter(predicate: (value: T) => boolean): Arbitrary<T>;
  map<U>(mapper: (value: T) => U, unmapper?: (value: unknown) => T): Arbitrary<U>;
  chain<U>(chainer: (value: T) => Arbitrary<U>): Arbitrary<U>;
}

/** A copy that the user may change, and that fast-check prints as the text of a trace. */
function forUsers(trace: Trace): Trace {
  const script = structuredClone(scriptOf(trace));
  const asText = (): string => `\n${formatTrace(script).replace(/^(?=.)/gm, '  ')}`;
  return Object.defineProperty(script, fc.toStringMethod, { value: asText });
}

export function scriptsOf(
  variant: Variant,
  { only, unsupported = [], maxCalls }: ScriptChoices,
): Arbitrary<Trace> {
  const known: readonly string[] = [...new Set([...families, ...callNames])];
  for (const word of only ?? [])
    if (!known.includes(word)) throw unknownName('family or call in "only"', word, known);
  for (const word of unsupported)
    if (!lacks.includes(word))
      throw unknownName('family, call, flag or signal in "unsupported"', word, lacks);
  const admits = (call: Call): boolean =>
    !usesAny(call, unsupported) &&
    (only?.includes(call.name) ||
      ((only?.includes(calls[call.name].family) ?? true) && !whyModelOnly([call])));
  // A property would pass on empty scripts, and say nothing. A script's first call cannot use a pipe.
  const firstCalls = callNames
    .flatMap((name) => everyPattern(name))
    .filter((call) => resourceOf(call)?.kind !== 'pipes' || newcomerOf(call));
  if (maxCalls === 0 || !firstCalls.some((call) => admits(call) && isAvailable(call, variant)))
    throw new InputError('scripts: these options leave no call that a script could start with.');
  return portableScripts(variant, { maxCalls, admits }).map(({ state }) => forUsers(state.trace));
}
