/** Runs the searches of a check, in the order that finds a failure soonest. */
import { join } from 'node:path';
import type { Variant } from '../../spec/variant';
import { branchesOf } from '../semantics/probes';
import { ModelError } from '../semantics/model-error';
import { buildVariant } from '../loading/recipe';
import type { Scenario } from '../semantics/scenarios/scenario';
import { TaskPool } from '../engine/task-pool';
import type { WorkerPool } from '../engine/worker-pool';
import type { CheckOptions } from './options';
import { passesOf, type Pass, type ScenarioSearch } from './pass';
import { planSearches, planOf, type Searches } from './plan';
import type { CheckReport, SearchRecord } from './report';
import type { TaskRecipe } from './task-worker';
import { endsTheCheck, performer, type Task } from './tasks';
import { conclude } from './verdict';

/** One check. It stops at the shortest length at which something fails that should not. */
class Checker {
  private readonly passes: Pass[];
  private readonly records: SearchRecord[] = [];

  constructor(
    private readonly variant: Variant,
    private readonly options: CheckOptions,
  ) {
    this.passes = passesOf(variant, options);
  }

  /** The length of the shortest unexpected counterexample so far, or Infinity if there is none. */
  private get fatalLength(): number {
    const found = this.records.flatMap(({ counterexamples }) => counterexamples);
    return Math.min(...found.filter(({ expected }) => !expected).map(({ length }) => length));
  }

  run(): CheckReport {
    const start = performance.now();
    this.search(planSearches(this.passes));
    const unreached = branchesOf(this.variant)?.unreached();
    return conclude(
      planOf(this.passes[0]),
      this.records,
      (performance.now() - start) / 1000,
      this.options.shard,
      unreached,
    );
  }

  /**
   * One batch of guided runs goes first. It finds most mistakes at once, and the exhaustive searches can then stop
   * at the length of its counterexample.
   */
  private search({ exhaustive, compared, batches }: Searches): void {
    const first = batches.find(({ kind }) => kind === 'guided-runs');
    const { jobs = 1, onProgress } = this.options;
    const comparing = (scenarios: [Scenario, number][], mostCalls = Infinity): Task => ({
      kind: 'traces',
      scenarios,
      mostCalls,
    });
    const parts = Array.from({ length: Math.min(jobs, compared.length) }, (_, part) =>
      comparing(compared.filter((_each, at) => at % jobs === part)),
    );
    const tasks = [...parts, ...batches.filter((batch) => batch !== first)];
    const perform = performer(this.passes);
    const alone = (task: Task): SearchRecord[] => perform(task, () => {});
    const pool = new TaskPool(tasks, endsTheCheck, this.workerPool());
    try {
      if (first !== undefined) onProgress?.('guided runs');
      const failure = attempt(() => first && this.records.push(...alone(first)));
      const laterFailure = attempt(() => this.searchInStep(exhaustive));
      const length = this.fatalLength;
      if (length < Infinity) {
        if (length > 1) attempt(() => this.records.push(...alone(comparing(compared, length - 1))));
        return;
      }
      // A wrong model can leave a state on which a standard rule throws. A counterexample explains more, so the
      // exception is reported only if none was found.
      if (laterFailure ?? failure) throw laterFailure ?? failure;
      // Return now if time is up, because each task takes a while to set up before it first checks the time.
      if (this.records.some(({ stopped }) => stopped === 'time' || stopped === 'interrupt')) return;
      const records = pool.finish((task, checkWanted) => {
        onProgress?.(`random runs and comparisons: ${tasks.indexOf(task) + 1} of ${tasks.length}`);
        return perform(task, checkWanted);
      });
      // Which difference is found first depends on how the scenarios were divided among threads. So the comparison
      // is repeated as one task, to give the same report for any `--jobs`.
      const differs = records
        .slice(0, parts.length)
        .flat()
        .flatMap(({ counterexamples }) => counterexamples);
      this.records.push(
        ...(differs.length > 0 && parts.length > 1
          ? alone(comparing(compared, differs[0].length))
          : records.flat()),
      );
    } finally {
      pool.close();
    }
  }

  /** A model that is not in a file cannot be sent to another thread. */
  private workerPool(): WorkerPool | undefined {
    const { onProgress: _onProgress, jobs = 1, ...options } = this.options;
    if (typeof options.model === 'object') return undefined;
    const recipe: TaskRecipe = { options, reached: branchesOf(this.variant)?.reached };
    return { jobs, script: join(__dirname, 'task-worker.js'), recipe };
  }

  private searchInStep(searches: readonly ScenarioSearch[]): void {
    this.records.push(...searches.map(({ record }) => record));
    try {
      while (searches.some((search) => search.goesOn(this.fatalLength))) {
        for (const search of searches) if (search.goesOn(this.fatalLength)) search.advance();
      }
    } finally {
      for (const search of searches) search.finish('found');
    }
  }
}

/** Runs the search, and gives the `ModelError` if it throws one. */
function attempt(search: () => unknown): ModelError | undefined {
  try {
    search();
    return undefined;
  } catch (error) {
    if (error instanceof ModelError) return error;
    throw error;
  }
}

/** Searches for violations: exhaustively in each scenario, at random in the whole vocabulary, and for a model by refinement. */
export function check(options: CheckOptions = {}): CheckReport {
  return new Checker(buildVariant(options), options).run();
}
