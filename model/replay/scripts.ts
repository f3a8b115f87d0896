/** A script gives a run by the names of its processes, and a path by their slots. So only a script can lose lines and still be run. */
import { renameAction } from '../../traces/actions';
import { wordsOf } from '../../traces/format';
import { actionsOf, type Action, type Line, type Trace } from '../../traces/trace';
import { startsActor } from '../../traces/traits';
import type { Move } from '../engine/system';
import type { Step } from '../semantics/step';
import type { Machine } from '../transition-system/machine';
import { Naming } from './naming';
import type { Path } from './narrate';

/** A call, with the internal steps before the next call. In a stepwise script it is a single step. */
export interface ScriptLine extends Line {
  /** Picks the outcome of a single step. */
  readonly answers?: readonly number[];
  /** Picks the outcomes, and the order of the steps that follow. */
  readonly seed?: number;
  /** How many internal steps follow. By default the system settles; otherwise the next call races. */
  readonly steps?: number;
}

export function scriptOfPath(path: Path): Trace {
  let naming = Naming.start;
  const lines = path.map(({ step, answers }): ScriptLine => ({
    actions: [(naming = naming.after(step)).spell(step.action)],
    answers,
  }));
  return { mode: 'stepwise', lines };
}

function internalSteps(machine: Machine): Step[] {
  const steps: Step[] = [];
  machine.internalSteps(steps);
  return steps;
}

/** The step that a line of a script stands for, if it can be taken now. */
export function enabledStep(machine: Machine, naming: Naming, action: Action): Step | undefined {
  const toSlot = (name: string): string => naming.slotOf(name) ?? '?.?';
  const wanted = renameAction(action, { process: toSlot, thread: toSlot });
  const words = wordsOf(wanted);
  if (wanted.kind !== 'call')
    return internalSteps(machine).find((step) => `${wordsOf(step.action)}` === `${words}`);
  // The machine chooses the slot of a new process or thread. Every other name must have one already.
  const hasSlots = !(startsActor(wanted) ? [wanted.actor] : words).some((word) => word.includes('?'));
  return hasSlots ? machine.alphabet.stepOf(wanted) : undefined;
}

/** Takes one outcome of a step, and checks the properties in the state after it. */
export function advance(machine: Machine, step: Step, answers: readonly number[] = []): Move<Step> {
  const move = machine.takeOnce(step, answers);
  machine.inspect(internalSteps(machine).length === 0);
  return move;
}

/** A faulty system may never settle. */
const mostSettlingSteps = 500;

/** The steps of one way to settle from here. */
export function* settling(machine: Machine): Generator<Step> {
  for (let count = 0; count < mostSettlingSteps; count++) {
    const steps = internalSteps(machine);
    if (steps.length === 0) return;
    yield steps[count % steps.length];
  }
}

/** Looks for a run of the script's calls that raises the alert, and in which the system settles after each. */
export function settledRun(machine: Machine, script: Trace, alert: number, mostStates: number): Path | null {
  const { store, alerts } = machine;
  const calls = actionsOf(script).filter(({ kind }) => kind === 'call');
  const seen = new Set<string>();
  const open = [{ state: machine.initial, made: 0, naming: Naming.start, path: [] as Path }];
  for (let node; (node = open.pop()) !== undefined && seen.size < mostStates;) {
    store.load(node.state);
    machine.enter();
    const internal = internalSteps(machine);
    const call =
      internal.length === 0 && node.made < calls.length
        ? enabledStep(machine, node.naming, calls[node.made])
        : undefined;
    const made = node.made + Number(call !== undefined);
    for (const step of call === undefined ? internal.reverse() : [call]) {
      const naming = node.naming.after(step, calls[node.made]?.args[0]);
      do {
        alerts.forget();
        machine.take(step);
        const path = [...node.path, { step, answers: store.choices.answers() }];
        machine.inspect(internalSteps(machine).length === 0);
        if (alerts.seen[alert]) return (store.choices.reset(), path);
        const state = store.save();
        const key = `${made} ${naming.key} ${state}`;
        if (!seen.has(key)) open.push({ state, made, naming, path });
        seen.add(key);
        store.undo();
      } while (store.choices.next());
    }
  }
  return null;
}
