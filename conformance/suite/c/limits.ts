/** What a C test cannot do. */
import { sizeLimits } from '../../../model/oracle/limits';
import { wordsOf } from '../../../traces/format';
import { actionsOf, signatureOf, type Action, type Trace } from '../../../traces/trace';
import { forks } from '../../../traces/traits';
import type { Variant } from '../../../spec/variant';

const named = (action: Action): string => `"${wordsOf(action).join(' ')}"`;

export function whyUnrunnable(trace: Trace): string | null {
  const actions = actionsOf(trace);
  const modelOnly = actions.find((action) => signatureOf(action).modelOnly);
  if (modelOnly) return `${named(modelOnly)} is for models only: ${signatureOf(modelOnly).modelOnly}`;
  if (actions.filter(forks).length >= sizeLimits.processes)
    return `a C test can have at most ${sizeLimits.processes} processes`;
  return null;
}

/**
 * A call that the selected edition or options leave out gives ENOSYS in the model. A real system may well have it,
 * so the test must skip.
 */
export function whyLeftOut(trace: Trace, variant: Variant): string | null {
  const absent = actionsOf(trace).find((action) => !variant.includes(signatureOf(action)));
  return absent ? `${named(absent)} belongs to an edition or option group that is not selected` : null;
}

export function whyUnforced({ mode }: Trace): string | null {
  return mode === 'settled'
    ? null
    : `the trace is ${mode}, and an order of internal steps cannot be forced from C`;
}

/** Why a C test cannot do just what the trace says, or null if it can. */
export function whyNotInC(trace: Trace): string | null {
  return whyUnrunnable(trace) ?? whyUnforced(trace);
}
