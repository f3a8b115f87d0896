/** One run that a trace could stand for, with its internal steps, as a frame for each step. */
import { changesBetween } from '../../counterexamples/story';
import type { Trace } from '../../traces/trace';
import { spell } from '../../model/oracle/annotate';
import { measure } from '../../model/oracle/name-table';
import { agrees, statesOf, type State } from '../../model/oracle/oracle';
import { Reading } from '../../model/oracle/reading';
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

function statesAfter(reading: Reading, position: number, states: readonly State[]): readonly State[] {
  const { actions } = reading.trace.lines[position];
  const agreeing = reading.outcomesAt(position, states).filter((outcome) => agrees(actions, outcome));
  return statesOf(agreeing);
}

/** The states at the start, and after each of the first `count` lines, for as long as there are any. */
export function statesAlong(reading: Reading, count = reading.trace.lines.length): (readonly State[])[] {
  const sets = [reading.oracle.initial];
  for (let position = 0; position < count; position++) {
    const states = statesAfter(reading, position, sets[position]);
    if (states.length === 0) break;
    sets.push(states);
  }
  return sets;
}

/** The fewest steps by which a line leads from one state to another. */
function pathBetween(reading: Reading, position: number, from: State, to: State): Edge[] {
  const { oracle } = reading;
  const edges = new Map<State, Edge[]>();
  const note = (edge: Edge): unknown => edges.get(edge.from)?.push(edge) ?? edges.set(edge.from, [edge]);
  oracle.stepper.witness = (from, step, to) =>
    note({ from, to, step, events: oracle.world.events.flatMap(describeEvent) });
  oracle.onRewrite = (from, to) => note({ from, to, events: [] });
  reading.outcomesAt(position, [from]);
  oracle.stepper.witness = oracle.onRewrite = null;

  // A lone call comes before all else, even if it changes nothing.
  const [first, ...rivals] = reading.trace.lines[position].actions;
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
  if (measure(trace).births > mostProcessesDrawn)
    throw new InputError(`A trace of more than ${mostProcessesDrawn} processes is not drawn.`);
  const reading = new Reading(trace, variant);
  const { oracle } = reading;
  const { world } = oracle;
  const sets = statesAlong(reading);
  const endings = sets.at(-1)!;
  const run = [endings[choice % endings.length]];
  for (let position = sets.length - 2; position >= 0; position--)
    run.unshift(sets[position].find((state) => statesAfter(reading, position, [state]).includes(run[0]))!);

  const frames: Frame[] = [];
  const draw = (line: number, state: State, events: readonly string[] = [], step?: Step): void => {
    oracle.claimWorld();
    world.store.load(state);
    const snapshot = snapshotOf(world.store);
    const groups = new Set(world.processes.slice(1).flatMap(({ group }) => group ?? []));
    frames.push({
      line,
      step: step && spell(oracle, step),
      changes: [...events, ...changesBetween(frames.at(-1)?.snapshot ?? snapshot, snapshot)],
      snapshot,
      orphaned: [...groups].filter((group) => world.rules.isOrphaned(world, group)).map(String),
    });
  };
  draw(-1, run[0]);
  for (const [position, { actions }] of trace.lines.slice(0, sets.length).entries()) {
    const [from, to] = [run[position], run[position + 1] ?? run[position]];
    const path = position + 1 < run.length ? pathBetween(reading, position, from, to) : [];
    const steps = path.filter(({ step }) => step !== undefined);
    const isWritten = actions.length === 1 && (actions[0].kind === 'call' || actions[0].kind === 'internal');
    const own = isWritten ? steps.shift() : undefined;
    draw(position, own?.to ?? from, own?.events);
    for (const { to, events, step } of steps) draw(position, to, events, step);
  }
  return { frames, endings: endings.length };
}
