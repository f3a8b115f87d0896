/** Finds zombies that a test can take for each other, so that to wait for n of them needs no 2^n branches. */
import { processesOf } from '../../../traces/actions';
import { actionsOf, type Trace } from '../../../traces/trace';
import { forks, isWait } from '../../../traces/traits';
import { logOf } from '../../../model/oracle/logs';
import type { State } from '../../../model/oracle/oracle';
import type { Reading } from '../../../model/oracle/reading';

/** With fewer processes, a test that branches is small enough, and easier to read. */
const leastForks = 7;

export const mayHaveAlike = (trace: Trace): boolean => actionsOf(trace).filter(forks).length >= leastForks;

/** The sets of names among which a swap changes none of the states before the line, which has just been read. */
export function zombiesAlike(reading: Reading, states: readonly State[]): string[][] {
  const { trace, symmetry, oracle, position } = reading;
  const [action, ...rivals] = trace.lines[position].actions;
  if (rivals.length > 0 || !isWait(action) || !symmetry.applies) return [];
  if (!mayHaveAlike(trace)) return [];
  let zombies = oracle.names.usedSlots.filter((slot) => !processesOf(action).includes(String(slot)));
  for (const state of states) {
    oracle.world.store.load(state);
    // The result of another thread's call could hold a name from before the swap.
    if (oracle.world.processes.some((process) => logOf(process).threads.some(({ awaiting }) => awaiting)))
      return [];
    zombies = zombies.filter(({ life }) => life === 'zombie');
  }
  const keys = states.map((state) => symmetry.permutations.keys(state));
  const sets = new Map<string, string[]>();
  for (const zombie of zombies) {
    const looks = [symmetry.logsRead(zombie.index), ...keys.map((each) => each[zombie.index])].join('|');
    sets.set(looks, [...(sets.get(looks) ?? []), String(zombie)]);
  }
  return [...sets.values()].filter((names) => names.length > 1);
}
