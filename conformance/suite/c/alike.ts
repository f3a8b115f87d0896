/** Finds zombies that are interchangeable, so that a test which waits for n of them does not need 2^n branches. */
import { processesOf } from '../../../traces/actions';
import { type Trace } from '../../../traces/trace';
import { forks, isWait } from '../../../traces/traits';
import type { Run } from '../../../model/oracle/run';
import { logOf } from '../../../model/oracle/logs';

/** With fewer processes, a test that branches is small enough, and easier to read. */
const leastForks = 7;

export function mayHaveAlike({ lines }: Trace): boolean {
  let count = 0;
  return lines.some(({ actions }) => (count += actions.filter(forks).length) >= leastForks);
}

/**
 * The sets of zombies whose names can be swapped without changing any state of the run. The run's next line must
 * have been tried already.
 */
export function zombiesAlike(trace: Trace, run: Run): string[][] {
  const { symmetry, observed, states } = run;
  const [action, ...others] = trace.lines[run.length].actions;
  if (others.length > 0 || !isWait(action) || symmetry === undefined || !mayHaveAlike(trace)) return [];
  // The result of another thread's call could hold a name from before the swap.
  const awaited = run.inEachState(({ processes }) =>
    processes.some((process) => logOf(process).threads.some(({ awaiting }) => awaiting)),
  );
  if (awaited.includes(true)) return [];
  let zombies = observed.names.usedSlots.filter((slot) => !processesOf(action).includes(String(slot)));
  run.inEachState(() => (zombies = zombies.filter(({ life }) => life === 'zombie')));
  const keys = states.map((state) => symmetry.permutations.keys(state));
  const sets = new Map<string, string[]>();
  for (const zombie of zombies) {
    const looks = [symmetry.logsRead(zombie.index), ...keys.map((each) => each[zombie.index])].join('|');
    sets.set(looks, [...(sets.get(looks) ?? []), String(zombie)]);
  }
  return [...sets.values()].filter((names) => names.length > 1);
}
