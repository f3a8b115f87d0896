/** Finds the path to a stored state again. */
import { TooNarrow } from './codec';
import type { Expander, Phase, AlertPlace } from './expander';
import { StepFailure, type Move } from './system';

/** The system is not symmetric after all, so a path found under symmetry reduction cannot be replayed. */
class NotSymmetric extends Error {}

/**
 * Turns a chain of stored states into steps, by replaying from the initial state. Symmetry reduction may have
 * renamed the stored states. The replay renames nothing, so a process keeps one name along the path.
 */
export class PathFinder<Step> {
  constructor(
    private readonly expander: Expander<Step>,
    private readonly initial: string,
    private readonly levelEnds: readonly number[],
  ) {}

  /** Leaves the store in that state. */
  toState(index: number): Move<Step>[] {
    const { expander } = this;
    const chain: number[] = [];
    for (let state = index; state !== 0; state = expander.table.parentOf(state)) chain.unshift(state);
    expander.system.store.load(this.initial);
    return this.keepingAlerts(() =>
      chain.map((state) => {
        const parent = expander.table.parentOf(state);
        const crossesLevel = this.levelEnds.some((end) => parent < end && end <= state);
        return this.firstMove(crossesLevel ? 'calls' : 'internal', () => this.isAt(state));
      }),
    );
  }

  toAlert(id: number, { state, by }: AlertPlace): Move<Step>[] {
    const path = this.toState(state);
    if (by === 'state') return path;
    const { alerts } = this.expander.system;
    return [...path, this.keepingAlerts(() => this.firstMove(by, () => alerts.seen[id] !== 0))];
  }

  /** The path to a state in which something threw, with the step that throws, if it was a step. */
  toFailure(state: number, phase: Phase, error: unknown): StepFailure<Step> {
    const path = this.toState(state);
    try {
      this.firstMove(phase, () => false);
    } catch (failure) {
      if (failure instanceof StepFailure) return new StepFailure([...path, ...failure.path], failure.cause);
    }
    return new StepFailure(path, error);
  }

  private isAt(state: number): boolean {
    try {
      return this.expander.table.equals(state, this.expander.packWhole());
    } catch (error) {
      // Every stored state fits the packing, so this is not the one that is sought.
      if (error instanceof TooNarrow) return false;
      throw error;
    }
  }

  private firstMove(phase: Phase, isWanted: () => boolean): Move<Step> {
    const { system } = this.expander;
    const { store, alerts } = system;
    const steps: Step[] = [];
    system.enter();
    const count = phase === 'calls' ? system.calls(steps) : system.internalSteps(steps);
    for (const step of steps.slice(0, count)) {
      store.choices.reset();
      do {
        alerts.forget();
        try {
          system.take(step);
        } catch (error) {
          throw new StepFailure([{ step, answers: store.choices.answers() }], error);
        }
        if (isWanted()) {
          const answers = store.choices.answers();
          store.commit();
          store.choices.reset();
          return { step, answers };
        }
        store.undo();
      } while (store.choices.next());
    }
    throw new NotSymmetric('the rules treat processes differently by their place; use --no-reductions');
  }

  private keepingAlerts<T>(work: () => T): T {
    const { alerts } = this.expander.system;
    const seen = alerts.seen.slice();
    try {
      return work();
    } finally {
      alerts.forget();
      alerts.seen.set(seen);
    }
  }
}
