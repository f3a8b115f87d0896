/** Turns guarded commands into a system that the engine can search. */
import { Alerts, type System } from '../../model/engine/system';
import type { Store } from '../../spec/declare/store';

export type Action = () => void;

/** Makes a system that has one invariant and no internal steps. `calls` lists the actions that are enabled. */
export function plainSystem(
  store: Store,
  symmetry: System<Action>['symmetry'],
  calls: (into: Action[]) => number,
  invariant: () => boolean,
): System<Action> {
  const alerts = new Alerts(1);
  store.commit();
  return {
    store,
    symmetry,
    alerts,
    calls,
    enter() {},
    internalSteps: () => 0,
    take: (action) => action(),
    inspect() {
      if (!invariant()) alerts.raise(0);
    },
  };
}
