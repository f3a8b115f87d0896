/** Runs a script on a variant, and writes down all that a program could have seen. */
import { traceOf } from '../../../traces/edits';
import { noResult } from '../../../traces/results';
import { settle, type Action, type Trace } from '../../../traces/trace';
import { traitsOf } from '../../../traces/traits';
import type { Variant } from '../../../spec/variant';
import { nothingToSee } from '../../oracle/observed-world';
import { roomOf, type NamedRoom } from '../../oracle/room';
import type { ScriptLine } from '../../replay/scripts';
import { ScriptNames } from '../names';
import { Simulation } from './simulation';

export class Recorder {
  readonly simulation: Simulation;
  seen: Action[] = [];
  names = ScriptNames.of([]);

  constructor(variant: Variant, room: NamedRoom) {
    this.simulation = new Simulation(variant, room);
  }

  /** A line that cannot be made is passed over. */
  play(line: ScriptLine, racing: boolean): void {
    const result = this.simulation.play(line, racing);
    if (result === undefined) return;
    this.note(line.actions[0], result);
    if (racing && this.simulation.settled) this.seen.push(settle);
    this.look();
  }

  note(call: Action, result: string): void {
    this.names = this.names.after(call);
    this.seen.push({ ...call, result: traitsOf(call).ends && result === noResult ? undefined : result });
  }

  look(): void {
    const { observations } = this.names;
    for (const [at, result] of this.simulation.look(observations).entries())
      if (result !== nothingToSee) this.seen.push({ ...observations[at], result });
  }
}

/** The trace has every observation after each line, and is unsettled if a call raced. */
export function record(lines: ScriptLine[], variant: Variant): Trace {
  const recorder = new Recorder(variant, roomOf({ mode: 'settled', lines }));
  const racing = lines.some(({ steps }) => steps !== undefined);
  for (const line of lines) recorder.play(line, racing);
  return traceOf(racing ? 'unsettled' : 'settled', recorder.seen);
}
