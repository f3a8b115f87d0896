/**
 * Handles results that stand for a whole set of values: any errno that the standard does not name, or any number
 * from a lower bound up.
 */
import type { Call } from '../../traces/trace';
import { calls } from '../../spec/vocabulary';
import type { Result } from '../../spec/world';
import { isOtherError } from '../semantics/calls';
import type { Step } from '../semantics/step';

/**
 * Wraps the step so that it returns the result on the call's arrow whenever that result is in the set that the
 * step's own result stands for.
 */
export function matchingLine(call: Call, step: Step): Step {
  const { otherErrors, isLowerBound } = calls[call.name];
  const seen = call.result;
  if (seen === undefined || (otherErrors === undefined && isLowerBound === undefined)) return step;
  const covers = (result: Result | void): boolean =>
    isOtherError(call, seen)
      ? isOtherError(call, result)
      : isLowerBound?.(step.process) === true && Number(seen) > Number(result);
  return {
    ...step,
    run() {
      const result = step.run();
      return covers(result) ? seen : result;
    },
  };
}
