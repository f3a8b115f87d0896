/** Makes random runs until a property fails. */
import fc from 'fast-check';
import type { Path } from '../replay/narrate';
import { advance, settling } from '../replay/scripts';
import { StepFailure, type Move } from '../engine/system';
import type { Step } from '../semantics/step';
import { shrinkByName } from './shrink';
import { choicesFrom, type Plan, type Walker } from './walk';

export interface Exploration {
  runs: number;
  steps: number;
  /** The findings of premises that some run reached. */
  readonly reached: Set<number>;
  violation?: { finding: number; path: Path };
}

/** Internal steps are put off now and then, so that calls race with them. */
function runPlan(
  walker: Walker,
  plan: Plan,
  stopsAt: (finding: number) => boolean,
): { path: Path; finding?: number } {
  const { machine } = walker;
  const { store, findings } = machine;
  const path: Move<Step>[] = [];
  const internal: Step[] = [];
  const take = (step: Step): number | undefined => {
    try {
      path.push(advance(machine, step));
    } catch (error) {
      throw new StepFailure([...path, { step, answers: [] }], error);
    }
    return findings.fresh.find(stopsAt);
  };
  store.load(machine.initial);
  findings.forget();
  try {
    for (const pick of plan.picks) {
      if (pick === null) continue;
      const choose = (store.choices.source = choicesFrom(pick));
      const count = machine.internalSteps(internal);
      const call = count === 0 || choose(4) === 0 ? walker.pickCall(plan, choose) : undefined;
      const step = call ?? (count > 0 ? internal[choose(count)] : undefined);
      const finding = step && take(step);
      if (finding !== undefined) return { path, finding };
    }
    for (const step of settling(machine)) {
      const finding = take(step);
      if (finding !== undefined) return { path, finding };
    }
    return { path };
  } finally {
    store.choices.source = null;
  }
}

/** Stops at the first violation, which is shrunk: by fast-check, and then by deleting named steps. */
export function explore(
  walker: Walker,
  seed: number,
  runs: number,
  afterRun: () => void = () => {},
  ignored: ReadonlySet<number> = new Set(),
): Exploration {
  const { machine } = walker;
  const { catalogue } = machine.monitor;
  const exploration: Exploration = { runs: 0, steps: 0, reached: new Set() };
  let interruption: { error: unknown } | undefined;
  const holds = fc.property(walker.plans(), (plan) => {
    const wanted = exploration.violation?.finding;
    if (interruption !== undefined) return true;
    try {
      const { path, finding } = runPlan(walker, plan, (id) =>
        wanted === undefined ? catalogue[id].kind === 'violation' && !ignored.has(id) : id === wanted,
      );
      if (finding !== undefined) exploration.violation = { finding, path };
      if (wanted !== undefined) return finding === undefined;
      exploration.runs++;
      exploration.steps += path.length;
      for (const id of machine.findings.fresh)
        if (catalogue[id].kind === 'premise') exploration.reached.add(id);
      afterRun();
      return finding === undefined;
    } catch (error) {
      // fast-check would take it for a violation. While shrinking, it just marks a plan that is no use.
      if (exploration.violation === undefined) interruption = { error };
      return exploration.violation !== undefined;
    }
  });
  fc.check(holds, { seed, numRuns: runs });
  if (interruption !== undefined) throw interruption.error;
  if (exploration.violation !== undefined) {
    const { finding, path } = exploration.violation;
    exploration.violation = { finding, path: shrinkByName(machine, path, finding) };
  }
  return exploration;
}
