/** One run that a trace could stand for, with its internal steps, as a frame for each step. */
import { isSingleStep, stepsOfOneRun, type RecordedStep } from '../../model/oracle/one-run';
import { roomOf } from '../../model/oracle/room';
import { Narrator } from '../../model/replay/narrate';
import { snapshotOf, type Snapshot } from '../../spec/declare/snapshot';
import { InputError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';
import type { Trace } from '../../traces/trace';

export interface Frame {
  /** The index of its line, or -1 at the start. */
  readonly line: number;
  /** Set if the frame shows a step that has no line of its own in the trace. */
  readonly step?: string;
  readonly changes: readonly string[];
  readonly snapshot: Snapshot;
  readonly orphaned: readonly string[];
}

const mostProcessesDrawn = 64;

/** `ending` picks among the `endings`, the states that the trace can end in. A forbidden line ends the run. */
export function framesOf(trace: Trace, variant: Variant, ending = 0): { frames: Frame[]; endings: number } {
  if (roomOf(trace).sizes.processes > mostProcessesDrawn)
    throw new InputError(`A trace of more than ${mostProcessesDrawn} processes is not drawn.`);
  const { observed, lines, endings } = stepsOfOneRun(trace, variant, ending);
  const { world } = observed;
  const narrator = new Narrator(world);
  const frames: Frame[] = [];
  const draw = (line: number, taken?: RecordedStep, hasOwnLine = true): void => {
    const [told] = taken === undefined ? [] : narrator.retell(observed, taken);
    const groups = new Set(world.processes.slice(1).flatMap(({ group }) => group ?? []));
    frames.push({
      line,
      step: hasOwnLine ? undefined : told.line,
      changes: told?.changes ?? [],
      snapshot: snapshotOf(world.store),
      orphaned: [...groups].filter((group) => world.rules.isOrphaned(world, group)).map(String),
    });
  };
  observed.returnTo(observed.initial);
  draw(-1);
  for (const [position, steps] of lines.entries()) {
    const own = isSingleStep(trace.lines[position]) ? steps[0] : undefined;
    draw(position, own);
    for (const step of steps.slice(own ? 1 : 0)) draw(position, step, false);
  }
  if (lines.length < trace.lines.length) draw(lines.length);
  return { frames, endings };
}
