/** Traces that make the same calls as a mismatch's, and look at what they did in more direct ways. */
import { actorOf, processOf, resourceOf } from '../../traces/actions';
import { isCall, lineOf, processesIn, scriptOf, wellFormed, withoutResults } from '../../traces/edits';
import { actionsOf, type Action, type Line, type Trace } from '../../traces/trace';
import { isEnding, observationsAfter, queryFor, traitsOf, usesAny } from '../../traces/traits';
import type { Variant } from '../../spec/variant';
import { onlyLooks, signalIn, subjectOf } from './dependence';
import type { Mismatch } from '../campaign/mismatch';
import { possiblePartOf } from '../campaign/wrong-lines';

/** Whether the action needs a call that the model lacks, and that the mismatch's own trace does not make. */
export function isBeyondModel(action: Action, { trace }: Mismatch, variant: Variant): boolean {
  const lacks = (each: Action): boolean => usesAny(each, variant.unsupported);
  return lacks(action) && !actionsOf(trace).some((own) => own.name === action.name && lacks(own));
}

const statesIn = (trace: Trace): Line[] => processesIn(trace).map((name) => lineOf(`state ${name}`));

const changes = ({ actions }: Line): boolean => !actions.every(onlyLooks);

/** The state of every process is read after each call that can change it. */
function withStates(lines: readonly Line[], trace: Trace): Line[] {
  return lines.flatMap((line) => (changes(line) ? [line, ...statesIn(trace)] : line));
}

/** A question about the mismatch's resource. A bystander asks it, since all others may be busy. */
function queryAbout(mismatch: Mismatch): { birth: Line[]; question: Line[] } {
  const resource = subjectOf(mismatch) === 'resource' ? resourceOf(mismatch.action) : undefined;
  const query = resource && queryFor(resource.kind);
  if (query === undefined) return { birth: [], question: [] };
  let bystander = 'Z';
  while (processesIn(mismatch.trace).includes(bystander)) bystander += 'Z';
  return {
    birth: [lineOf(`A fork ${bystander}`)],
    question: [lineOf(`${bystander} ${query} ${resource!.name}`)],
  };
}

/** What becomes of a dead child depends on who its parent is, and on whether that one's wait has returned. */
const turnsOnParent = (mismatch: Mismatch): boolean =>
  ['remains', 'wait', 'signals'].includes(subjectOf(mismatch));

function withParents(lines: readonly Line[], trace: Trace): Line[] {
  const questions = processesIn(trace).map((name) => lineOf(`${name} getppid`));
  return lines.flatMap((line) =>
    line.actions.some(isEnding) ? [line, ...statesIn(trace), ...questions] : withStates([line], trace),
  );
}

function returnsIn(trace: Trace): Line[] {
  const actions = actionsOf(trace);
  const isLast = (call: Action, at: number): boolean =>
    !actions.slice(at + 1).some((later) => actorOf(later) === actorOf(call));
  const blocked = actions.slice(0, -1).filter((call, at) => call.result === 'blocks' && isLast(call, at));
  return blocked.map((call) => lineOf(`${actorOf(call)} returns`));
}

/** The mismatch's trace, with all that can be seen of its processes and its resource on the way, and after it. */
export function withObservations(mismatch: Mismatch, variant: Variant): Trace {
  const { trace } = mismatch;
  const { birth, question } = queryAbout(mismatch);
  const catchers = actionsOf(trace).flatMap((action) =>
    observationsAfter(action).includes('signals') ? [`signals ${processOf(actorOf(action)!)}`] : [],
  );
  const before = trace.lines.slice(0, -1);
  const last = withoutResults(trace.lines.at(-1)!);
  const lines = [
    ...birth,
    ...(turnsOnParent(mismatch) ? withParents(before, trace) : withStates(before, trace)),
    ...question,
    ...(turnsOnParent(mismatch) ? returnsIn(trace) : []),
    ...withStates([last], trace),
    ...(isCall(last) ? question : []),
    ...[...new Set(catchers)].map(lineOf),
  ].filter(({ actions }) => !actions.some((action) => isBeyondModel(action, mismatch, variant)));
  return scriptOf(possiblePartOf(wellFormed({ mode: trace.mode, lines }), variant));
}

/** A signal that is caught or blocked shows plainly once it has its default action. */
export function* withDefaultActions(mismatch: Mismatch): Generator<Trace> {
  if (subjectOf(mismatch) !== 'signals' || signalIn(mismatch) === 'SIGCHLD') return;
  const { trace } = mismatch;
  const before = trace.lines.slice(0, -1);
  const isAbout = (action: Action): boolean =>
    traitsOf(action).parameters?.[0] === 'signal' && action.args[0] === signalIn(mismatch);
  const setsAction = (action: Action): boolean => isAbout(action) && traitsOf(action).parameters!.length > 1;
  let length = before.length;
  for (const leftOut of [setsAction, isAbout]) {
    const kept = before.filter(({ actions }) => !actions.some(leftOut));
    if (kept.length < length) yield wellFormed({ mode: trace.mode, lines: withStates(kept, trace) });
    length = kept.length;
  }
}

/** A call that stays blocked in a race may have slept through the other racing call, and may do so without a race too. */
export function* withoutRace({ trace, action }: Mismatch): Generator<Trace> {
  const { actions } = withoutResults(trace.lines.at(-1)!);
  const sleeper = actions.find((each) => actorOf(each) === actorOf(action));
  if (actions.length < 2 || action.result !== 'blocks' || sleeper === undefined) return;
  const apart = [sleeper, ...actions.filter((each) => each !== sleeper)].map((each) => ({ actions: [each] }));
  const lines = [...trace.lines.slice(0, -1), ...apart, lineOf(`${actorOf(sleeper)} returns`)];
  yield wellFormed({ mode: trace.mode, lines });
}

/** If a handler's siginfo has a wrong status, a wait may give the same one, which is the plainer form of the bug. */
export function* withWait(mismatch: Mismatch, variant: Variant): Generator<Trace> {
  const { action, trace } = mismatch;
  if (subjectOf(mismatch) !== 'status' || action.kind === 'call') return;
  const wait = lineOf(`${action.args[0]} waitid any WEXITED WSTOPPED WCONTINUED WNOHANG`);
  if (isBeyondModel(wait.actions[0], mismatch, variant)) return;
  yield { mode: trace.mode, lines: trace.lines.with(-1, wait) };
}
