/** From a script on which a model seemed to go wrong, to the shortest trace that shows that it does. */
import { shrink } from '../../counterexamples/shrink';
import { simplifications } from '../../counterexamples/simplifications';
import { renameAction, resourcesOf, processOf } from '../../traces/actions';
import { textOf, wellFormed, withCanonicalNames } from '../../traces/edits';
import { formatAction } from '../../traces/format';
import { actionsOf, lengthOf, type Call, type Trace } from '../../traces/trace';
import type { Variant } from '../../spec/variant';
import { callNames, calls } from '../../spec/vocabulary';
import { roomOf } from '../oracle/room';
import { countUnjudged, type Unjudged } from '../refinement/unjudged';
import { ModelError } from '../semantics/model-error';
import { isAllowed, withinEffort } from '../oracle/judge';
import { compare, tidy, type Difference } from '../refinement/differences';
import { specificationFor } from '../refinement/specification';
import type { ScriptLine } from '../replay/scripts';
import { isAvailable } from '../semantics/patterns';
import type { Scenario } from '../semantics/scenarios/scenario';
import type { Budget } from '../engine/budget';
import { record, type Recording } from './recording';

/** The model allows the trace, and the specification forbids its last line. */
export type Conviction = Pick<Difference, 'trace' | 'judgement'>;

/** A fault may need one order of steps, and a shorter script draws another. */
const seedsTried = 4;
/** The search for a shorter run is given up at this many sets of states. */
const mostNodes = 6000;

/** A trace that is too large for the oracle proves nothing, and is counted. */
export function isForbidden(trace: Trace, specification: Variant, unjudged: Unjudged): boolean {
  const allowed = withinEffort(() => isAllowed(trace, specification));
  if (allowed === undefined) countUnjudged(unjudged, 'tooLarge');
  return allowed === false;
}

/** The script's run, if POSIX forbids it. */
function failingRun(
  script: Trace,
  variant: Variant,
  seeds: number,
  unjudged: Unjudged = {},
): Recording | undefined {
  for (let attempt = 0; attempt < seeds; attempt++) {
    const lines = script.lines.map((line: ScriptLine) => ({
      ...line,
      seed: (line.seed ?? 0) + attempt * 7919,
    }));
    try {
      const run = record({ ...script, lines }, variant);
      if (isForbidden(run.trace, specificationFor(variant), unjudged)) return run;
    } catch (error) {
      // A run on which a model fails shows nothing about this one.
      if (ModelError.from(error, variant) === null) throw error;
    }
  }
  return undefined;
}

function* simplerScripts(script: Trace): Generator<Trace> {
  const lines: ScriptLine[] = script.lines;
  const racing = lines.filter(({ steps }) => steps !== undefined);
  for (const calmed of racing.length > 1
    ? [racing, ...racing.map((line) => [line])]
    : racing.map((line) => [line]))
    yield {
      ...script,
      lines: lines.map((line) => (calmed.includes(line) ? { ...line, steps: undefined } : line)),
    };
  yield { ...script, lines: lines.slice(0, -1) };
  yield* simplifications(script);
}

function shrunk(start: Recording, variant: Variant): Recording {
  const keyOf = ({ lines }: Trace): string =>
    `${textOf({ mode: 'settled', lines })} ${lines.map(({ steps }: ScriptLine) => steps)}`;
  const tried = new Set([keyOf(start.script)]);
  return shrink(start, {
    simpler: ({ script }) => simplerScripts(script),
    stillFails(candidate) {
      const script = withCanonicalNames(wellFormed(candidate));
      if (tried.has(keyOf(script)) || !actionsOf(script).every((call) => isAvailable(call as Call, variant)))
        return undefined;
      tried.add(keyOf(script));
      return failingRun(script, variant, seedsTried);
    },
  });
}

/** The trace's own calls, each at most as often as it is made there, by anyone and for anyone; and a question about each resource. */
function scenarioOf(trace: Trace): Scenario {
  const made = actionsOf(trace).filter((action) => action.kind === 'call');
  const questions = [...resourcesOf(made)].flatMap(([kind, names]) =>
    callNames
      .filter((name) => calls[name].parameters[0] === kind && calls[name].result !== 'ok')
      .flatMap((name) =>
        [...names.keys()].map((resource): Call => ({ kind: 'call', actor: 'P', name, args: [resource] })),
      ),
  );
  const patterns = [...made, ...questions].map((call) => {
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

/** Undefined if the script's run is allowed after all. */
export function minimise(
  lines: ScriptLine[],
  variant: Variant,
  unjudged: Unjudged = {},
): Conviction | undefined {
  const run = failingRun({ mode: 'settled', lines }, variant, 1, unjudged);
  if (run === undefined) return undefined;
  const found = tidy(shrunk(run, variant).trace, variant, specificationFor(variant));
  if (found !== null && isAllowed(found.trace, variant)) return found;
  countUnjudged(unjudged, 'unconfirmed');
  return undefined;
}

/** `shortest`: the search was completed, so no run of fewer of the trace's own calls goes wrong. */
export function shorten(
  found: Conviction,
  variant: Variant,
  budget: Budget,
): Conviction & { shortest: boolean } {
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
