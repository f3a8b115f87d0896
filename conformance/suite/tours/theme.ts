/** What one tour is about: one family of calls, a few circumstances, and the births and ends of processes. */
import type { Call } from '../../../traces/trace';
import { introducerOf, needsOf, traitsOf } from '../../../traces/traits';
import type { CallSource, Focus, Pool } from '../../../model/random/calls';
import { pick, repeated, type Choose } from '../../../model/random/choices';
import { calls, type Family, type Feature, type Signal } from '../../../spec/vocabulary';

/** A tour has many lines, and a system that lacks one of them would lose them all. Odd values are left to the short tests. */
export function suitsTours(call: Call): boolean {
  const { modelOnly, edition, values = [] } = traitsOf(call);
  return !modelOnly && !edition && !values.slice(3).some((value) => call.args.includes(String(value)));
}

/** How many tours a family gets in each round, if more than one. These are the families whose calls bear on each other. */
// prettier-ignore
export const shares: Partial<Record<Family, number>> = {
  groups: 8, terminal: 8, handlers: 6, pipes: 5, semaphores: 4, waitid: 3, threads: 3, exec: 2, processes: 2,
  signals: 2, subreaper: 2, 'record-locks': 2, mutexes: 2, times: 2, 'exit-handlers': 2,
};
/** The features that bear on the calls of every family, each with the percentage of tours that have it. */
// prettier-ignore
const circumstances: [Feature, number][] = [
  ['job-control', 45], ['handlers', 40], ['threads', 30], ['exec', 30], ['groups', 10], ['abnormal', 5],
];
/** The first family does little without the second. */
const companions: Partial<Record<Family, Feature>> = { terminal: 'groups', groups: 'job-control' };
/** The signal that a family generates. */
const ownSignals: Partial<Record<Family, Signal>> = {
  pipes: 'SIGPIPE',
  groups: 'SIGHUP',
  terminal: 'SIGHUP',
};

export interface Theme extends Focus {
  readonly family: Family;
  readonly beside: readonly Feature[];
}

export function themeOf(family: Family, source: CallSource, choose: Choose): Theme {
  const drawn = circumstances.flatMap(([feature, share]) => (choose(100) < share ? feature : []));
  const beside = [...new Set([companions[family] ?? [], drawn].flat())].filter((each) => each !== family);
  const mayStop = beside.includes('job-control');
  const signal =
    ownSignals[family] ?? pick<Signal>(['SIGCHLD', 'SIGTERM', mayStop ? 'SIGTSTP' : 'SIGTERM'], choose);
  const signals: Signal[] = mayStop ? [signal, 'SIGSTOP', 'SIGCONT'] : [signal];
  const { forks, exits, kills, stops, asks } = source.basics;

  const poolOf = (feature: Feature): Pool => {
    if (feature === 'job-control') return stops;
    const { names } = source.poolOf(feature);
    return feature === 'handlers'
      ? { names: [...names, ...kills.names], signals: [signal] }
      : { names, signals };
  };
  const poolsBeside = (feature: Feature): Pool[] => {
    const pool = poolOf(feature);
    if (feature !== 'threads')
      return repeated(feature !== 'job-control' && pool.names.length === 1 ? 1 : 2, pool);
    // What a thread registers bears only on what else runs at an exit.
    const names = pool.names.filter((name) => !calls[name].registers || family === 'exit-handlers');
    return [{ names: [introducerOf('thread'), ...names] }];
  };
  const own = repeated(Math.min(6, 2 * source.poolOf(family).names.length), poolOf(family));
  const endings: Pool = {
    names: [...exits.names, ...kills.names, ...kills.names],
    signals: ['SIGKILL', 'SIGTERM'],
  };
  const waits = { names: asks.names.filter((name) => calls[name].result === 'report') };
  const features = [family, ...beside, 'signals'];
  return {
    family,
    beside,
    pools: [...own, ...beside.flatMap(poolsBeside), forks, endings, waits],
    signals,
    favourite: choose(60),
    // A flag or a signal must not make the tour need more than its theme does.
    admits: (call) => needsOf(call).every((need) => features.includes(need)),
  };
}
