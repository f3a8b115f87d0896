/** Some results stand for more than can be listed: any other errno, or any number from some least one up. */
import type { Call } from '../../traces/trace';
import { calls } from '../../spec/vocabulary';
import type { Result } from '../../spec/world';
import { isOtherError } from '../semantics/calls';
import type { Step } from '../semantics/step';

/** The same step, which gives the result on the call's line wherever its own result stands for that too. */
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
