/** Finds the shortest trace that one option of a point allows and the other forbids. */
import { formatTrace } from '../../traces/format';
import { membersIn, noResult } from '../../traces/results';
import { actionsOf, lengthOf, signatureOf, type Trace } from '../../traces/trace';
import { sends, traitsOf } from '../../traces/traits';
import { isAllowed } from '../../model/oracle/judge';
import { compare, type CompareOptions, type Difference } from '../../model/refinement/differences';
import { scenariosFor } from '../../model/semantics/scenarios/open-points';
import type { Budget } from '../../model/engine/budget';
import { NoVerdictError } from '../../spec/errors';
import { openPoints, type PointId } from '../../spec/open-points';
import type { Variant } from '../../spec/variant';
import type { Witness } from '../findings';

export function isModelOnly(trace: Trace): boolean {
  return actionsOf(trace).some(
    (action) =>
      signatureOf(action).modelOnly !== undefined ||
      membersIn(action, action.result ?? 'none').includes('fclose'),
  );
}

/** Ranks equally short traces. One reads best if it has few lines, and A neither exits nor is signalled. */
function difficulty({ trace }: Difference): number {
  const onA = actionsOf(trace).filter(
    (action) =>
      action.kind === 'call' &&
      (sends(action) ? action.args[0] === 'A' : traitsOf(action).ends === 'process' && action.actor === 'A'),
  );
  return 2 * onA.length + trace.lines.length;
}

function shortest(variants: [Variant, Variant], options: CompareOptions): Difference | undefined {
  const { differences, coverage } = compare(variants, { ...options, firstOnly: true });
  const shortage = coverage.find(({ stopped }) => stopped !== undefined && stopped !== 'found')?.stopped;
  if (shortage !== undefined)
    throw new NoVerdictError(
      `the search for a witness ${shortage === 'interrupt' ? 'was interrupted' : `ran out of ${shortage}`}`,
    );
  if (differences.length === 0) return undefined;
  const equallyShort = compare(variants, {
    ...options,
    mostCalls: lengthOf(differences[0].trace),
    keyOf: ({ trace }) => formatTrace(trace),
  }).differences;
  return [...differences, ...equallyShort].sort((one, other) => difficulty(one) - difficulty(other))[0];
}

/** Drops the arrows of calls that stop their own callers, unless the trace is forbidden only with them. */
function withoutEmptyResults(trace: Trace, forbids: Variant): Trace {
  const lines = trace.lines.map(({ actions }) => ({
    actions: actions.map((action) =>
      action.result === noResult ? { ...action, result: undefined } : action,
    ),
  }));
  return isAllowed({ ...trace, lines }, forbids) ? trace : { ...trace, lines };
}

/** The witness is a settled trace if there is one, since a real system can be made to run that. */
export function findWitness(
  base: Variant,
  point: PointId,
  option: string,
  budget: Budget,
): Witness | undefined {
  const allows = base.withReadings({ [point]: option });
  const otherOptions = Object.keys(openPoints[point].options).filter((other) => other !== option);
  for (const mode of ['settled', 'unsettled'] as const) {
    for (const forbiddenBy of otherOptions) {
      const forbids = base.withReadings({ [point]: forbiddenBy });
      const found = shortest([allows, forbids], {
        scenarios: scenariosFor(point),
        allowedBy: [0],
        modes: [mode],
        budget,
      });
      if (found === undefined) continue;
      const { trace, judgement } = found;
      return {
        trace: formatTrace(withoutEmptyResults(trace, forbids)),
        mode,
        length: lengthOf(trace),
        forbiddenBy,
        clause: judgement.clause,
        instead: judgement.allowed.map(([result]) => result),
        modelOnly: isModelOnly(trace),
      };
    }
  }
  return undefined;
}
