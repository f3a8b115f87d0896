/** The searches of a check that stand alone, so that any thread can make one. */
import { match } from 'ts-pattern';
import type { Scenario } from '../semantics/scenarios/scenario';
import type { Perform } from '../engine/task-pool';
import { fuzzingBatch } from './fuzzing';
import type { Pass } from './pass';
import { RandomSearch } from './random';
import { checkRefinement } from './refinement';
import type { SearchRecord } from './report';

/** Random runs come in batches with seeds of their own, so that shards can share them out and one can be replayed alone. */
export interface Batch {
  readonly task: number;
  readonly seed: number;
  readonly runs: number;
}

export type Task =
  | {
      readonly kind: 'refinement';
      readonly scenarios: readonly [Scenario, number][];
      readonly mostCalls: number;
    }
  | ({ readonly kind: 'properties'; readonly pass: number } & Batch)
  | ({ readonly kind: 'fuzzing' } & Batch);

export const endsTheCheck = (records: readonly SearchRecord[]): boolean =>
  records.some(({ stopped }) => stopped !== undefined);

export function performer(passes: readonly Pass[]): Perform<Task, SearchRecord[]> {
  const walks = passes.map((pass) => new RandomSearch(pass));
  return (task, checkWanted) => {
    const [pass] = passes;
    pass.budget.interruption = checkWanted;
    try {
      return match(task)
        .with({ kind: 'refinement' }, ({ scenarios, mostCalls }) =>
          checkRefinement(pass, new Map(scenarios), mostCalls),
        )
        .with({ kind: 'properties' }, (batch) => [walks[batch.pass].batch(batch)])
        .with({ kind: 'fuzzing' }, (batch) => [fuzzingBatch(pass, batch)])
        .exhaustive();
    } finally {
      pass.budget.interruption = null;
    }
  };
}
