/** Runs a script on a variant, and writes down all that a program could have seen. */
import { traceOf } from '../../traces/edits';
import { noResult } from '../../traces/results';
import { settle, type Action, type Trace } from '../../traces/trace';
import { traitsOf } from '../../traces/traits';
import type { Variant } from '../../spec/variant';
import { nothingToSee } from '../oracle/observed-world';
import { roomOf, type NamedRoom } from '../oracle/room';
import type { ScriptLine } from '../replay/scripts';
import { RunNames } from './run-names';
import { Simulation } from './simulation';

export interface Recording {
  /** Unsettled if a call raced. */
  readonly trace: Trace;
  /** The lines that could be made. */
  readonly script: Trace;
}

export class Recorder {
  readonly simulation: Simulation;
  seen: Action[] = [];
  names = RunNames.start;

  constructor(variant: Variant, room: NamedRoom) {
    this.simulation = new Simulation(variant, room);
  }

  /** Whether the line could be made. */
  play(line: ScriptLine, racing: boolean): boolean {
    const [call] = line.actions;
    const result = this.names.knows(call) ? this.simulation.play(line, racing) : undefined;
    if (result === undefined) return false;
    this.note(call, result);
    if (racing && this.simulation.settled) this.seen.push(settle);
    this.look();
    return true;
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

/** With a look at everything after each line. A line that cannot be made is passed over. */
export function record(script: Trace, variant: Variant): Recording {
  const recorder = new Recorder(variant, roomOf(script));
  const racing = script.lines.some(({ steps }: ScriptLine) => steps !== undefined);
  const lines = script.lines.filter((line) => recorder.play(line, racing));
  return {
    trace: traceOf(racing ? 'unsettled' : 'settled', recorder.seen),
    script: { mode: 'settled', lines },
  };
}
