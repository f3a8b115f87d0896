/** From a script on which a model seemed to go wrong, to the shortest trace that shows that it does. */
import { processOf, renameAction } from '../../../traces/actions';
import { formatAction } from '../../../traces/format';
import { actionsOf, lengthOf, type Trace } from '../../../traces/trace';
import type { Variant } from '../../../spec/variant';
import type { Budget } from '../../engine/budget';
import { isAllowed, withinEffort } from '../../oracle/judge';
import { roomOf } from '../../oracle/room';
import { compare, tidy, type Difference } from '../../refinement/differences';
import { specificationFor } from '../../refinement/specification';
import { countUnjudged, type Unjudged } from '../../refinement/unjudged';
import { ModelError } from '../../semantics/model-error';
import { givesValue, isAboutResource, questions } from '../../semantics/questions';
import type { Scenario } from '../../semantics/scenarios/scenario';
import type { ScriptArbitrary } from '../arbitrary';
import { ScriptNames } from '../names';
import type { Script } from '../script';
import { record } from './recording';

/** The model allows the trace, and the specification forbids its last line. */
export type ForbiddenTrace = Pick<Difference, 'trace' | 'judgement'>;

/** The search for a shorter run is given up at this many sets of states. */
const mostNodes = 6000;

/** A trace that is too large for the oracle proves nothing, and is counted. */
export function isForbidden(trace: Trace, specification: Variant, unjudged: Unjudged): boolean {
  const allowed = withinEffort(() => isAllowed(trace, specification));
  if (allowed === undefined) countUnjudged(unjudged, 'tooLarge');
  return allowed === false;
}

/**
 * Shrinks a script that failed. The lockstep keeps only some of the specification's states, so the oracle must
 * confirm each failure from the start of its trace. Undefined if it allows the script's run after all.
 */
export function minimise<State>(
  failed: Script<State>,
  scripts: ScriptArbitrary<State>,
  variant: Variant,
  unjudged: Unjudged = {},
): ForbiddenTrace | undefined {
  const specification = specificationFor(variant);
  const isConfirmed = ({ lines }: Script<State>, counts: Unjudged): boolean => {
    try {
      return isForbidden(record(lines, variant), specification, counts);
    } catch (error) {
      // A run in which the model's code throws proves nothing about its results.
      if (ModelError.from(error, variant) === null) throw error;
      return false;
    }
  };
  if (!isConfirmed(failed, unjudged)) return undefined;
  const { lines } = scripts.minimise(failed, (script) => script.hasFailed && isConfirmed(script, {}));
  const found = tidy(record(lines, variant), variant, specification);
  if (found !== null && isAllowed(found.trace, variant)) return found;
  countUnjudged(unjudged, 'unconfirmed');
  return undefined;
}

/** Any process may make each of the trace's calls once, about any other, and ask about each of its resources. */
function scenarioOf(trace: Trace): Scenario {
  const made = actionsOf(trace).filter((action) => action.kind === 'call');
  const asked = questions(ScriptNames.of(made), (each) => givesValue(each) && isAboutResource(each));
  const patterns = [...made, ...asked].map((call) => {
    let variables = 0;
    const process = (): string => `Q${++variables}`;
    return formatAction({
      ...renameAction(call, { process, thread: (name) => (name === call.actor ? 'P' : 'P.t') }),
      result: undefined,
    });
  });
  const { sizes, actors } = roomOf(trace);
  return {
    id: 'random',
    description: '',
    processes: actors.filter((name) => name === processOf(name)).length,
    threads: sizes.threads,
    maxCalls: made.length - 1,
    calls: patterns,
    once: true,
    compared: [0, 0],
  };
}

/** Searches for a failure with fewer of the trace's own calls. `shortest` says that the search was completed. */
export function shorten(
  found: ForbiddenTrace,
  variant: Variant,
  budget: Budget,
): ForbiddenTrace & { shortest: boolean } {
  const specification = specificationFor(variant);
  if (lengthOf(found.trace) === 1) return { ...found, shortest: true };
  const { differences, coverage } = compare([variant, specification], {
    scenarios: [scenarioOf(found.trace)],
    modes: found.trace.mode === 'settled' ? ['settled'] : ['settled', 'unsettled'],
    allowedBy: [0],
    firstOnly: true,
    mostNodes,
    budget,
  });
  const { trace, judgement } = differences[0] ?? found;
  // A trace numbers its resources by first mention, and a scenario does not. A model may depend on that order.
  if (!isAllowed(trace, variant)) return { ...found, shortest: false };
  return {
    trace,
    judgement,
    shortest: coverage.every(({ stopped }) => stopped === undefined || stopped === 'found'),
  };
}
