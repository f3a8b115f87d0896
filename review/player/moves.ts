/** The lines with which a trace can go on, each with a result that the variant allows. */
import { longestRun } from '../../model/oracle/follow';
import { nthProcessName, nthThreadName, processOf } from '../../traces/actions';
import { formatAction } from '../../traces/format';
import { isErrno } from '../../traces/keywords';
import { noResult } from '../../traces/results';
import { actionsOf, type Action, type Trace } from '../../traces/trace';
import { forks, newcomerOf, startsActor } from '../../traces/traits';
import { Run } from '../../model/oracle/run';
import { Menus } from '../../model/refinement/lines';
import type { Scenario } from '../../model/semantics/scenarios/scenario';
import type { Variant } from '../../spec/variant';

export interface Move {
  /** A thread, or else `system` or `observer`. */
  readonly by: string;
  readonly line: string;
  /** The call returns an errno. */
  readonly fails: boolean;
}

const mostProcesses = 8;

/** The processes, threads and pipes that the trace has made. `Menus` wants a pipe's name marked with `|`. */
function namesIn(trace: Trace): string[] {
  const introduced = actionsOf(trace).flatMap((action) => newcomerOf(action) ?? []);
  return ['A', ...introduced.map(({ kind, name }) => (kind === 'pipe' ? `|${name}` : name))];
}

/** A pasted trace may have used the name that is next in turn. */
function withFreshName(action: Action, names: readonly string[]): Action {
  if (action.kind !== 'call' || !startsActor(action)) return action;
  const [nth, owner] = forks(action) ? [nthProcessName, ''] : [nthThreadName, `${processOf(action.actor)}.`];
  let count = 0;
  while (names.includes(owner + nth(count))) count++;
  return { ...action, args: [nth(count)] };
}

/** The calls are those of the scenario. A forbidden trace has no moves. */
export function movesAfter(trace: Trace, variant: Variant, scenario: Scenario): Move[] {
  const names = namesIn(trace);
  const menu = new Menus({ ...scenario, processes: mostProcesses }, variant).of(names);
  const candidates: Action[] = [
    ...menu.calls.map(({ call }) => withFreshName(call, names)),
    ...menu.observations,
  ];
  // The oracle sizes its world and keeps its logs for a known trace, so it is given one with every candidate appended.
  const end = trace.lines.length;
  const lines = [...trace.lines, ...candidates.map((action) => ({ actions: [action] }))];
  const run = longestRun(Run.forTrace({ ...trace, lines }, variant), trace.lines);
  if (run.length < end) return [];

  const { observed } = run;
  const internal = run
    .inEachState(() => observed.internalSteps().map((step) => formatAction(observed.actionOf(step))))
    .flat();
  const system = [
    ...(trace.mode === 'stepwise' ? new Set(internal) : []),
    ...internal.slice(0, 1).fill('settle'),
  ];
  return [
    ...system.map((line) => ({ by: 'system', line, fails: false })),
    ...candidates.flatMap((action) =>
      run.outcomes([action]).map(({ allowed: [[result]] }) => ({
        by: action.kind === 'call' ? action.actor : 'observer',
        line: formatAction(result === noResult && action.kind === 'call' ? action : { ...action, result }),
        fails: isErrno(result),
      })),
    ),
  ];
}
