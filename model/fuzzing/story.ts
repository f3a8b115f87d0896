/** Finds a run of a model that shows a trace, and tells what each of its steps changed. */
import { changesBetween, treeOf, type Story, type StoryStep } from '../../counterexamples/story';
import { formatAction } from '../../traces/format';
import { noResult } from '../../traces/results';
import { actionsOf, type Trace } from '../../traces/trace';
import { snapshotOf } from '../../spec/declare/snapshot';
import type { Variant } from '../../spec/variant';
import { roomOf } from '../oracle/room';
import type { Choose } from '../random/draw';
import { choicesFrom } from '../random/walk';
import { describeEvent } from '../replay/narrate';
import { Simulation } from './simulation';

const mostSeeds = 300;

function attempt(trace: Trace, variant: Variant, choose: Choose): Story | undefined {
  const simulation = new Simulation(variant, roomOf(trace));
  const { store, observed } = simulation;
  const steps: StoryStep[] = [];
  let snapshot = snapshotOf(store, variant.state);
  simulation.onStep = (step) => {
    const before = snapshot;
    snapshot = snapshotOf(store, variant.state);
    steps.push({
      line: observed.spell(step),
      changes: [...observed.world.events.flatMap(describeEvent), ...changesBetween(before, snapshot)],
    });
  };
  for (const action of actionsOf(trace)) {
    const at = steps.length;
    let shown: string | undefined = noResult;
    if (action.kind === 'call') {
      shown = simulation.play({
        actions: [action],
        seed: choose(1 << 24),
        steps: trace.mode === 'settled' ? undefined : choose(6),
      });
      if (shown !== undefined) steps[at].line = formatAction(action);
    } else if (action.kind === 'observation') {
      [shown] = simulation.look([action]);
      steps.push({ line: formatAction(action), changes: [], observes: true });
      simulation.proceed(choose, trace.mode === 'settled' ? 0 : choose(4));
    } else {
      simulation.proceed(choose);
    }
    if (shown === undefined || shown !== (action.result ?? shown)) return undefined;
  }
  return { steps, tree: treeOf(snapshot) };
}

/** If the order that the trace needs is too rare to be drawn, the story is the trace's lines alone. */
export function storyOf(trace: Trace, variant: Variant): Story {
  const choose = choicesFrom(0);
  for (let seeds = 0; seeds < mostSeeds; seeds++) {
    const story = attempt(trace, variant, choose);
    if (story !== undefined) return story;
  }
  const steps = actionsOf(trace).map((action) => ({
    line: formatAction(action),
    changes: [],
    ...(action.kind !== 'call' && { observes: true }),
  }));
  return { steps, tree: [] };
}
