/** Turns a path that a search has found into a counterexample for people: a trace, a story and a message. */
import type { Story } from '../../counterexamples/story';
import type { Trace } from '../../traces/trace';
import { ModelError } from '../semantics/model-error';
import type { Lasso } from '../engine/cycles';
import type { StepFailure } from '../engine/system';
import type { Step } from '../semantics/step';
import type { Machine } from '../transition-system/machine';
import type { Violation } from '../transition-system/monitor';
import type { Path } from './narrate';
import { scriptOfPath, settledRun, settling } from './scripts';
import { TraceWriter } from './trace-writer';

export interface Explanation extends Violation {
  readonly trace: Trace;
  readonly story: Story;
  /** The path as a stepwise script, so that the same run can be made again. */
  readonly script: Trace;
}

function tellInMode(machine: Machine, path: Path, alert: number, mode: 'settled' | 'stepwise'): Explanation {
  const writer = new TraceWriter(machine, mode);
  for (const { step, answers } of path) writer.play(step, answers);
  machine.inspect(machine.internalSteps([]) === 0);
  const violation = machine.monitor.violations.get(alert)!;
  const story = writer.narrator.story();
  if (mode === 'settled') for (const step of settling(machine)) writer.play(step);
  writer.observe();
  return { ...violation, story, trace: writer.trace(), script: scriptOfPath(path) };
}

/** The trace is settled, so that a real system can run it, unless the violation needs a race. */
export function tell(machine: Machine, path: Path, alert: number): Explanation {
  try {
    const settled = settledRun(machine, scriptOfPath(path), alert, 20_000);
    if (settled !== null) return tellInMode(machine, settled, alert, 'settled');
  } catch {
    // A faulty model may throw in another order of the steps. The path that was found is still a counterexample.
  }
  return tellInMode(machine, path, alert, 'stepwise');
}

/** `describe` is called in the state where the loop starts. */
export function tellLasso(
  machine: Machine,
  { stem, loop }: Lasso<Step>,
  describe: () => Violation,
): Explanation {
  const writer = new TraceWriter(machine, 'stepwise');
  for (const { step, answers } of stem) writer.play(step, answers);
  const violation = describe();
  const loopLine = writer.trace().lines.length;
  for (const { step, answers } of loop) writer.play(step, answers);
  const trace = writer.trace();
  trace.lines.splice(loopLine, 0, { actions: [], comment: 'The steps from here on repeat for ever.' });
  return {
    ...violation,
    trace,
    story: { ...writer.narrator.story(), loopStart: stem.length },
    script: scriptOfPath([...stem, ...loop]),
  };
}

/** The error to show for a step that threw. If a user's model is to blame, it lists the steps that led there. */
export function explainFailure(machine: Machine, { path, cause }: StepFailure<Step>): unknown {
  const error = ModelError.from(cause, machine.variant);
  if (error === null) return cause;
  return error.after(scriptOfPath(path));
}
