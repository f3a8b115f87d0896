/** Lamport's two-phase commit. Its number of states is known, so it serves to test the engine. */
import type { System } from '../../model/engine/system';
import { flag, oneOf, type View } from '../../spec/declare/fields';
import { Store } from '../../spec/declare/store';
import { plainSystem, type Action } from './guarded';

const coordinatorFields = { decision: oneOf('none', 'commit', 'abort') };
const managerFields = {
  state: oneOf('working', 'prepared', 'committed', 'aborted'),
  voted: flag(),
  heard: flag(),
};

export function twoPhaseCommit(count: number): System<Action> {
  const store = new Store({
    tables: { coordinator: coordinatorFields, managers: managerFields },
    sizes: { coordinator: 1, managers: count },
  });
  const [coordinator] = store.rows<View<typeof coordinatorFields>>('coordinator');
  const managers = store.rows<View<typeof managerFields>>('managers');
  const undecided = (): boolean => coordinator.decision === 'none';

  const steps: [guard: () => boolean, action: Action][] = [
    [() => undecided() && managers.every(({ heard }) => heard), () => (coordinator.decision = 'commit')],
    [undecided, () => (coordinator.decision = 'abort')],
  ];
  for (const manager of managers) {
    const working = (): boolean => manager.state === 'working';
    steps.push(
      [working, () => ([manager.state, manager.voted] = ['prepared', true])],
      [working, () => (manager.state = 'aborted')],
      [() => undecided() && manager.voted, () => (manager.heard = true)],
      [() => coordinator.decision === 'commit', () => (manager.state = 'committed')],
      [() => coordinator.decision === 'abort', () => (manager.state = 'aborted')],
    );
  }

  function enabled(into: Action[]): number {
    let total = 0;
    for (const [guard, action] of steps) if (guard()) into[total++] = action;
    return total;
  }
  const some = (state: string): boolean => managers.some((manager) => manager.state === state);
  return plainSystem(
    store,
    { table: 'managers', first: 0 },
    enabled,
    () => !(some('committed') && some('aborted')),
  );
}
