/** Runs a user's code so that its errors and endless loops are reported as the model's, and never as a verdict. */
import { messageOf, ModelError } from './model-error';

/**
 * The limit on loop iterations. It is far more than any rule needs, and an endless loop reaches it within a second.
 */
const mostIterations = 5_000_000;
let turns = 0;
let nesting = 0;

/**
 * An error that the checker throws through a model's code. The loader rewrites the model's `try` statements so that
 * they cannot catch it.
 */
export class Uncatchable extends Error {
  constructor(
    readonly problem: string,
    /** As `FILE:LINE`, if it is known. */
    readonly place?: string,
  ) {
    super(place === undefined ? problem : `${place}: ${problem}`);
  }
}

export class EndlessLoop extends Uncatchable {}

/** What a built-in function throws when it is asked to change a frozen object, such as a constant of the model. */
const changeOfFrozen =
  /^TypeError: Cannot (add|assign to read only|delete|(re)?define) property.*\n.*\(<anonymous>\)/;

export const isUncatchable = (error: unknown): boolean =>
  error instanceof Uncatchable || (error instanceof TypeError && changeOfFrozen.test(error.stack ?? ''));

/** The loader puts a call to this in every loop of a model file. */
export function turn(cost = 1): void {
  if ((turns += cost) <= mostIterations) return;
  turns = 0;
  throw new EndlessLoop(`it loops for ever (its loops did the work of ${mostIterations} turns)`);
}

export function watched<A extends unknown[], R>(culprit: string, code: (...args: A) => R): (...args: A) => R {
  return (...args) => {
    const outer = nesting++;
    if (outer === 0) turns = 0;
    try {
      const result = code(...args);
      if (result instanceof Promise) {
        result.catch(() => {});
        throw new TypeError('it must not be async');
      }
      return result;
    } catch (error) {
      throw error instanceof ModelError ? error : new ModelError(culprit, `failed: ${messageOf(error)}`);
    } finally {
      // Restore the saved depth instead of decrementing it: after a stack overflow, the innermost calls may never
      // reach this line.
      nesting = outer;
    }
  };
}
