/** Repairs a script, or a recorded run, when the target could not make some of its calls. Lines keep their numbers. */
import { alongTrace, longestRun } from '../../model/oracle/follow';
import { actorOf, processOf } from '../../traces/actions';
import { lineOf, wellFormed } from '../../traces/edits';
import { isErrno } from '../../traces/keywords';
import { noResult } from '../../traces/results';
import { actionsOf, type Action, type Line, type Trace } from '../../traces/trace';
import { isAllowed } from '../../model/oracle/judge';
import type { Variant } from '../../spec/variant';
import type { TargetRun } from '../targets';

/** Whether the last line's calls can be made in every state that the results before it allow. */
function mustBePossible(trace: Trace, variant: Variant): boolean {
  return alongTrace(trace, variant, {}, (start) => {
    const before = longestRun(start, trace.lines.slice(0, -1));
    return before.length === trace.lines.length - 1 && before.always(...trace.lines.at(-1)!.actions) !== null;
  });
}

/** A call that must be possible, and is not, has not finished. Gives the trace that says so, if that is forbidden. */
export function withUnfinished(
  before: Trace,
  { actions, number }: Line,
  variant: Variant,
): Trace | undefined {
  if (actions[0].kind !== 'call') return undefined;
  const unfinished = { number, actions: actions.map((action) => ({ ...action, result: noResult })) };
  const claimed = { ...before, lines: [...before.lines, unfinished] };
  return mustBePossible(claimed, variant) && !isAllowed(claimed, variant) ? claimed : undefined;
}

/** Takes the place of a call that its actor could not make, so that the oracle judges the reason. */
const stateOf = (actor: string, result?: string): Line => ({
  actions: [{ ...lineOf(`state ${processOf(actor)}`).actions[0], ...(result !== undefined && { result }) }],
});

/** The script without a refused line. Actors that cannot act lose their later calls too, and their state is read. */
export function withoutLine({ mode, lines }: Trace, index: number, cannotAct: boolean): Trace {
  const { actions } = lines[index];
  const actors = cannotAct && actions[0].kind === 'call' ? actions.map((action) => actorOf(action)!) : [];
  const later = lines.slice(index + 1).map((line) => ({
    ...line,
    actions: line.actions.filter((action) => action.kind !== 'call' || !actors.includes(action.actor)),
  }));
  const looks = actors.map((actor) => ({ ...stateOf(actor), number: lines[index].number }));
  return wellFormed({ mode, lines: [...lines.slice(0, index), ...looks, ...later] });
}

const didNothing = ({ kind, result }: Action): boolean =>
  kind !== 'call' || (result !== undefined && isErrno(result));

/**
 * A lenient run, as the run of the script that `withoutLine` would make. A line that names what was never made is
 * left out; if it did something all the same, there is no such run.
 */
export function withoutSkips({ recorded, skipped = [] }: TargetRun): Trace | undefined {
  if (skipped.length === 0) return recorded;
  const states = new Map(skipped.map(({ index, state }) => [index, state]));
  const lines = recorded.lines.flatMap((line, index): Line[] => {
    if (!states.has(index)) return [line];
    const state = states.get(index);
    return state === undefined ? [] : [{ ...stateOf(actorOf(line.actions[0])!, state), number: line.number }];
  });
  const kept = wellFormed({ ...recorded, lines });
  const stay = new Set(actionsOf(kept));
  return actionsOf({ ...recorded, lines }).every((each) => stay.has(each) || didNothing(each))
    ? kept
    : undefined;
}

/** Whether all that the line names has been made. */
export const canFollow = ({ mode, lines }: Trace, line: Line): boolean =>
  actionsOf(wellFormed({ mode, lines: [...lines, line] })).length ===
  actionsOf({ mode, lines: [...lines, line] }).length;
