/** The searches of a check that are independent of each other, so that any thread can run one. */
import { match } from 'ts-pattern';
import type { Scenario } from '../semantics/scenarios/scenario';
import type { Perform } from '../engine/task-pool';
import { fuzzingBatch } from './fuzzing';
import { randomInterleavings } from './interleavings';
import type { Pass, Batch } from './pass';
import { RandomSearch } from './random';
import { checkRefinement } from './refinement';
import type { SearchRecord } from './report';

export type Task =
  | {
      readonly kind: 'traces';
      readonly scenarios: readonly [Scenario, number][];
      readonly mostCalls: number;
    }
  | ({
      readonly kind: 'random-runs' | 'guided-runs' | 'random-interleavings';
      readonly pass: number;
    } & Batch);

export const endsTheCheck = (records: readonly SearchRecord[]): boolean =>
  records.some(({ stopped }) => stopped !== undefined);

export function performer(passes: readonly Pass[]): Perform<Task, SearchRecord[]> {
  const walks = passes.map((pass) => new RandomSearch(pass));
  let interleave: ((batch: Batch) => SearchRecord) | undefined;
  return (task, checkWanted) => {
    const [pass] = passes;
    pass.budget.interruption = checkWanted;
    try {
      return match(task)
        .with({ kind: 'traces' }, ({ scenarios, mostCalls }) =>
          checkRefinement(pass, new Map(scenarios), mostCalls),
        )
        .with({ kind: 'random-runs' }, (batch) => [walks[batch.pass].batch(batch)])
        .with({ kind: 'guided-runs' }, (batch) => [fuzzingBatch(pass, batch)])
        .with({ kind: 'random-interleavings' }, (batch) => [
          (interleave ??= randomInterleavings(pass))(batch),
        ])
        .exhaustive();
    } finally {
      pass.budget.interruption = null;
    }
  };
}
