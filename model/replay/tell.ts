/** Tells a counterexample: its trace, its story and its complaint. */
import type { Story } from '../../counterexamples/story';
import type { Trace } from '../../traces/trace';
import { ModelError } from '../semantics/model-error';
import type { Lasso } from '../engine/cycles';
import type { StepFailure } from '../engine/system';
import type { Step } from '../semantics/step';
import type { Machine } from '../transition-system/machine';
import type { Complaint } from '../transition-system/monitor';
import { Narrator, type Path } from './narrate';
import { scriptOfPath, settledRun, settling } from './scripts';

export interface Telling extends Complaint {
  readonly trace: Trace;
  readonly story: Story;
  /** Its steps, one for each of the story's. */
  readonly script: Trace;
}

function narrate(machine: Machine, path: Path, finding: number, mode: 'settled' | 'stepwise'): Telling {
  const narrator = new Narrator(machine, mode);
  for (const { step, answers } of path) narrator.play(step, answers);
  machine.inspect(machine.internalSteps([]) === 0);
  const complaint = machine.monitor.complaints.get(finding)!;
  const story = narrator.story();
  if (mode === 'settled') for (const step of settling(machine)) narrator.play(step);
  narrator.observe();
  return { ...complaint, story, trace: narrator.trace(), script: scriptOfPath(path) };
}

/** The trace is a settled one, which a real system can run, unless the finding depends on an order. */
export function tell(machine: Machine, path: Path, finding: number): Telling {
  try {
    const settled = settledRun(machine, scriptOfPath(path), finding, 20_000);
    if (settled !== null) return narrate(machine, settled, finding, 'settled');
  } catch {
    // What a model does after it has broken a rule is not this finding's concern.
  }
  return narrate(machine, path, finding, 'stepwise');
}

/** `complain` is asked in the state where the loop starts. */
export function tellLasso(machine: Machine, { stem, loop }: Lasso<Step>, complain: () => Complaint): Telling {
  const narrator = new Narrator(machine, 'stepwise');
  for (const { step, answers } of stem) narrator.play(step, answers);
  const complaint = complain();
  const loopLine = narrator.trace().lines.length;
  for (const { step, answers } of loop) narrator.play(step, answers);
  const trace = narrator.trace();
  trace.lines.splice(loopLine, 0, { actions: [], comment: 'The steps from here on repeat for ever.' });
  return {
    ...complaint,
    trace,
    story: { ...narrator.story(), loopStart: stem.length },
    script: scriptOfPath([...stem, ...loop]),
  };
}

/** The error to show for a step that threw: with the steps that led there, if a model is to blame. */
export function explainFailure(machine: Machine, { path, cause }: StepFailure<Step>): unknown {
  const error = ModelError.from(cause, machine.variant);
  if (error === null) return cause;
  return error.after(scriptOfPath(path));
}
