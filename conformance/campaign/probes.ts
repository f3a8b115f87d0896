/** One bug can be seen through many calls. Looking at it in the most direct way makes its traces alike. */
import { actorOf, processOf, resourceOf } from '../../language/actions';
import { isCall, lineOf, processesIn, wellFormed } from '../../language/edits';
import { actionsOf, type Action, type Line, type Trace } from '../../language/trace';
import { isWait, queryFor, traitsOf } from '../../language/traits';
import { isDead } from '../../model/oracle/blame-rules';
import type { Mismatch } from './mismatch';
import { wrongActionOf } from './symptom';

/** From the most direct way of seeing a fault to the least. */
const views = ['life', 'query', 'remains', 'wait', 'signals', 'other', 'none'] as const;

function viewOf(mismatch: Mismatch): (typeof views)[number] {
  const { action, allowed } = wrongActionOf(mismatch);
  if (mismatch.kind !== 'forbidden' || allowed.length === 0) return 'none';
  if (action.name === 'state') return isDead(action.result!) && allowed.some(isDead) ? 'remains' : 'life';
  if (action.name === 'signals') return 'signals';
  if (traitsOf(action).queries) return 'query';
  return isWait(mismatch.trace.lines.at(-1)!.actions[0]) ? 'wait' : 'other';
}

/** These are blamed for a process's state when no clause has more to do with it. */
const lastResorts: readonly string[] = ['signal-actions', 'children-survive'];

/** Negative if the first is more direct. Of two wrong states, the earlier may be the cause of the later. */
export function compareDirectness(one: Mismatch, other: Mismatch): number {
  const difference = (measure: (mismatch: Mismatch) => number): number => measure(one) - measure(other);
  const byView = difference((mismatch) => views.indexOf(viewOf(mismatch)));
  if (byView !== 0 || !['life', 'remains'].includes(viewOf(one))) return byView;
  return (
    difference(({ trace }) => trace.lines.filter(isCall).length) ||
    difference(({ clause }) => lastResorts.indexOf(clause))
  );
}

const statesIn = (trace: Trace): Line[] => processesIn(trace).map((name) => lineOf(`state ${name}`));

/** These lines, and then a question about the mismatch's resource. A bystander asks it, since all others may be busy. */
function withQuery(lines: Line[], mismatch: Mismatch): Line[] {
  const resource = resourceOf(wrongActionOf(mismatch).action);
  const query = resource && queryFor(resource.kind);
  if (query === undefined) return lines;
  let bystander = 'Z';
  while (processesIn(mismatch.trace).includes(bystander)) bystander += 'Z';
  return [lineOf(`A fork ${bystander}`), ...lines, lineOf(`${bystander} ${query} ${resource!.name}`)];
}

const isAboutSignals = (action: Action): boolean =>
  traitsOf(action).parameters?.[0] === 'signal' && action.args[0] !== 'SIGCHLD';

/** The same calls, with other ways of looking at what they did. */
export function* probings(mismatch: Mismatch): Generator<Trace> {
  const { mode, lines } = mismatch.trace;
  const watched = (kept: Line[]): Trace =>
    wellFormed({
      mode,
      lines: kept.flatMap((line) => (isCall(line) ? [line, ...statesIn(mismatch.trace)] : line)),
    });
  yield watched(lines);
  // A signal that is caught or ignored shows plainly once it has its default action.
  const plain = lines.filter(({ actions }) => !actions.some(isAboutSignals));
  if (plain.length < lines.length) yield watched(plain);

  const before = lines.slice(0, -1);
  const asked = withQuery(before, mismatch);
  if (asked !== before) yield { mode, lines: asked };
  const { action } = wrongActionOf(mismatch);
  if (action.name !== 'siginfo') return;
  yield { mode, lines: [...before, lineOf(`signals ${action.args[0]}`)] };
  yield {
    mode,
    lines: [...before, lineOf(`${action.args[0]} waitid any WEXITED WSTOPPED WCONTINUED WNOHANG`)],
  };
}

/** Whether a mismatch that a probing found can be the other one, seen more directly. */
export function isMoreDirect(found: Mismatch, mismatch: Mismatch): boolean {
  // Whether a dead process is a zombie has no bearing on a resource.
  if (viewOf(found) === 'remains' && resourceOf(wrongActionOf(mismatch).action)) return false;
  return compareDirectness(found, mismatch) < 0;
}

/** The mismatch's trace, and then all else that can be seen of its processes and its resource. */
export function withFullView(mismatch: Mismatch): Trace {
  const { mode, lines } = mismatch.trace;
  const catchers = actionsOf(mismatch.trace).flatMap((action) =>
    traitsOf(action).parameters?.[1] === 'disposition'
      ? [lineOf(`signals ${processOf(actorOf(action)!)}`)]
      : [],
  );
  return { mode, lines: withQuery([...lines, ...statesIn(mismatch.trace), ...catchers], mismatch) };
}
