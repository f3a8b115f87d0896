/**
 * The one narrator. It is given the steps of a run, which are taken again as it listens, and makes a story of them.
 * The words for a step and for the processes come from the model's `Interpreter`.
 */
import type { Story, StoryStep } from '../../counterexamples/story';
import { formatAction } from '../../traces/format';
import { actionsOf, type Action, type Trace } from '../../traces/trace';
import type { Variant } from '../../spec/variant';
import type { World } from '../../spec/world';
import type { Move } from '../engine/system';
import { withinEffort } from '../oracle/judge';
import type { ObservedWorld } from '../oracle/observed-world';
import { stepsOfOneRun, type RecordedStep } from '../oracle/one-run';
import { interpreterOf } from '../semantics/model';
import { ModelError } from '../semantics/model-error';
import type { Step } from '../semantics/step';

export type Path = readonly Move<Step>[];

const observing = (action: Action): StoryStep => ({
  line: formatAction(action),
  changes: [],
  observes: true,
});

export class Narrator {
  private readonly steps: StoryStep[] = [];

  constructor(private readonly world: World) {}

  /** The world must be in the state before the step. `take` takes it, and gives it as a trace would have it. */
  tell(step: Step, take: () => Action): StoryStep[] {
    const told = interpreterOf(this.world).describeStep(step, take);
    this.steps.push(...told);
    return told;
  }

  /** The same for a step that was recorded with its state. `take` must take it in the way that it was taken then. */
  retell(
    observed: ObservedWorld,
    recorded: RecordedStep,
    take = (step: Step): unknown => observed.take(step),
  ): StoryStep[] {
    const { step } = recorded;
    observed.returnTo(recorded.from, recorded.answers);
    return this.tell(step, () => (take(step), observed.actionOf(step)));
  }

  observe(observation: Action): void {
    this.steps.push(observing(observation));
  }

  /** The story so far, which ends with the processes as they now stand. */
  story(): Story {
    return { steps: [...this.steps], tree: interpreterOf(this.world).describeProcesses() };
  }
}

function storyOfRun(trace: Trace, variant: Variant): Story | undefined {
  const { observed, lines } = stepsOfOneRun(trace, variant);
  if (lines.length < trace.lines.length) return undefined;
  const narrator = new Narrator(observed.world);
  observed.returnTo(observed.initial);
  for (const [position, steps] of lines.entries()) {
    const [first] = trace.lines[position].actions;
    if (first?.kind === 'observation') narrator.observe(first);
    for (const step of steps) narrator.retell(observed, step);
  }
  return narrator.story();
}

/** The story of one run that shows the trace. If the oracle cannot give one, the story is the trace's lines alone. */
export function storyOfTrace(trace: Trace, variant: Variant): Story {
  try {
    const story = withinEffort(() => storyOfRun(trace, variant));
    if (story !== undefined) return story;
  } catch (error) {
    // The oracle also tries other orders of the steps. A model that throws in one still has this counterexample.
    if (!(error instanceof ModelError)) throw error;
  }
  const steps = actionsOf(trace).map((action) =>
    action.kind === 'call' ? { line: formatAction(action), changes: [] } : observing(action),
  );
  return { steps, tree: [] };
}
