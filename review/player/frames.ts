/** One run that a trace could stand for, with its internal steps, as a frame for each step. */
import { changesBetween } from '../../counterexamples/story';
import type { State } from '../../model/oracle/observed-world';
import { roomOf } from '../../model/oracle/room';
import type { Trace, Line } from '../../traces/trace';
import { agrees, Run } from '../../model/oracle/run';
import { describeEvent } from '../../model/replay/narrate';
import type { Step } from '../../model/semantics/step';
import { snapshotOf, type Snapshot } from '../../spec/declare/snapshot';
import { InputError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';

export interface Frame {
  /** The index of its line, or -1 at the start. */
  readonly line: number;
  /** A step that the line leaves unwritten. */
  readonly step?: string;
  readonly changes: readonly string[];
  readonly snapshot: Snapshot;
  readonly orphaned: readonly string[];
}

interface Edge {
  readonly from: State;
  readonly to: State;
  readonly step?: Step;
  readonly events: readonly string[];
}

const mostProcessesDrawn = 64;

/** The runs at the start, and after each line, for as long as there are any. */
function runsAlong(start: Run, { lines }: Trace): Run[] {
  const runs = [start];
  for (const line of lines) {
    const next = agreeing(runs.at(-1)!, line);
    if (next.length === 0) break;
    runs.push(Run.join(next));
  }
  return runs;
}

const agreeing = (run: Run, { actions }: Line): Run[] =>
  run.outcomes(actions).filter(({ allowed }) => agrees(actions, allowed[0]));

/** The fewest steps by which a line leads from one state to another, of the edges that it was seen to take. */
function pathBetween(edges: ReadonlyMap<State, Edge[]>, { actions }: Line, from: State, to: State): Edge[] {
  // A lone call comes before all else, even if it changes nothing.
  const [first, ...rivals] = actions;
  const calls = (edges.get(from) ?? []).filter(({ step }) => step?.action === first);
  const startsWithCall = rivals.length === 0 && calls.length > 0;
  const paths = new Map<State, Edge[]>(
    startsWithCall ? calls.map((call) => [call.to, [call]]) : [[from, []]],
  );
  for (const [state, path] of paths) {
    if (state === to) return path;
    for (const edge of edges.get(state) ?? []) if (!paths.has(edge.to)) paths.set(edge.to, [...path, edge]);
  }
  return [{ from, to, events: [] }];
}

/** `choice` picks among the `endings`, the states that the trace can end in. A forbidden line ends the run. */
export function framesOf(trace: Trace, variant: Variant, choice = 0): { frames: Frame[]; endings: number } {
  if (roomOf(trace).sizes.processes > mostProcessesDrawn)
    throw new InputError(`A trace of more than ${mostProcessesDrawn} processes is not drawn.`);
  let edges: Map<State, Edge[]> | undefined;
  const note = (edge: Edge): unknown => edges?.set(edge.from, [...(edges.get(edge.from) ?? []), edge]);
  const start = Run.forTrace(trace, variant, {
    onStep: (from, step, to) =>
      edges && note({ from, to, step, events: world.events.flatMap(describeEvent) }),
    onRewrite: (from, to) => note({ from, to, events: [] }),
  });
  const { observed } = start;
  const { world } = observed;
  const sets = runsAlong(start, trace);
  const endings = sets.at(-1)!.states;
  const run = [endings[choice % endings.length]];
  for (let position = sets.length - 2; position >= 0; position--) {
    const leadsThere = (from: Run): boolean =>
      agreeing(from, trace.lines[position]).some(({ states }) => states.includes(run[0]));
    run.unshift(sets[position].split().find(leadsThere)!.states[0]);
  }

  const frames: Frame[] = [];
  const draw = (line: number, state: State, events: readonly string[] = [], step?: Step): void => {
    observed.claim();
    world.store.load(state);
    const snapshot = snapshotOf(world.store);
    const groups = new Set(world.processes.slice(1).flatMap(({ group }) => group ?? []));
    frames.push({
      line,
      step: step && observed.spell(step),
      changes: [...events, ...changesBetween(frames.at(-1)?.snapshot ?? snapshot, snapshot)],
      snapshot,
      orphaned: [...groups].filter((group) => world.rules.isOrphaned(world, group)).map(String),
    });
  };
  draw(-1, run[0]);
  for (const [position, { actions }] of trace.lines.slice(0, sets.length).entries()) {
    const [from, to] = [run[position], run[position + 1] ?? run[position]];
    edges = new Map();
    sets[position].withStates([from]).outcomes(actions);
    const path = position + 1 < run.length ? pathBetween(edges, { actions }, from, to) : [];
    const steps = path.filter(({ step }) => step !== undefined);
    const isWritten = actions.length === 1 && (actions[0].kind === 'call' || actions[0].kind === 'internal');
    const own = isWritten ? steps.shift() : undefined;
    draw(position, own?.to ?? from, own?.events);
    for (const { to, events, step } of steps) draw(position, to, events, step);
  }
  return { frames, endings: endings.length };
}
