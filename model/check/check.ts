/** Plans the searches of a check, and runs them. */
import { join } from 'node:path';
import type { Variant } from '../../spec/variant';
import { refinement } from '../refinement/specification';
import { checkKernel } from './kernel';
import { programOf } from '../kernel/run/program';
import { branchesOf } from '../semantics/probes';
import { ModelError } from '../semantics/model-error';
import { buildVariant } from '../loading/recipe';
import type { Scenario } from '../semantics/scenarios/scenario';
import { TaskPool } from '../engine/task-pool';
import type { WorkerPool } from '../engine/worker-pool';
import { ExhaustiveSearch } from './exhaustive';
import { isLead } from './leads';
import { random, searchesOf, selectScenarios, type CheckOptions } from './options';
import { isExpected, passesOf, type Pass } from './pass';
import type { CheckPlan, CheckReport, Expectation, SearchRecord } from './report';
import type { TaskRecipe } from './task-worker';
import { endsTheCheck, performer, type Batch, type Task } from './tasks';
import { conclude } from './verdict';

const defaultRuns = { quick: 30, standard: 500, deep: 5000 };
const batchSize = 50;

/** One check. It stops at the shortest length at which something fails that should not. */
class Checker {
  private readonly passes: Pass[];
  private readonly named: readonly string[];
  private readonly scenarioNames: readonly string[];
  private readonly records: SearchRecord[] = [];
  private tasks = 0;

  constructor(
    private readonly variant: Variant,
    private readonly options: CheckOptions,
  ) {
    this.named = options.properties ?? [];
    this.scenarioNames = options.scenarios ?? [];
    this.passes = passesOf(variant, options);
  }

  private get refines(): boolean {
    return this.named.length > 0 ? this.named.includes(refinement) : this.variant.hasUserModel;
  }

  /** The length of the shortest counterexample that ends the check. */
  private get fatalLength(): number {
    const found = this.records.flatMap(({ counterexamples }) => counterexamples);
    return Math.min(...found.filter(({ expected }) => !expected).map(({ length }) => length));
  }

  run(): CheckReport {
    const start = performance.now();
    const { options, passes } = this;
    const scenarios = selectScenarios(this.variant, options, [random]);
    const [{ properties }] = passes;
    const onlyKnownFailures =
      this.scenarioNames.length === 0 && properties.every(({ ways }) => ways !== undefined);
    const searched =
      properties.length === 0
        ? []
        : scenarios
            .filter(({ showsFailures }) => showsFailures || !onlyKnownFailures)
            .flatMap((scenario) => searchesOf(scenario, this.variant, options));
    const explores = this.scenarioNames.length === 0 || this.scenarioNames.includes(random);

    const exhaustive = passes.flatMap((pass) =>
      this.share(searched).map(([scenario, task]) => new ExhaustiveSearch(pass, scenario, task)),
    );
    const compared = this.refines ? this.share(scenarios) : [];
    const walks =
      explores && !onlyKnownFailures && properties.length > 0
        ? passes.flatMap((_, pass) =>
            this.batches().map((batch): Task => ({ kind: 'properties', pass, ...batch })),
          )
        : [];
    const fuzzing =
      explores && this.refines ? this.batches().map((batch): Task => ({ kind: 'fuzzing', ...batch })) : [];
    this.search(exhaustive, compared, walks, fuzzing);
    const unreached = branchesOf(this.variant)?.unreached();
    return conclude(this.plan(), this.records, (performance.now() - start) / 1000, options.shard, unreached);
  }

  /** One batch of guided runs goes first: it finds most mistakes at once, and the exhaustive searches then stop at that length. */
  private search(
    exhaustive: ExhaustiveSearch[],
    compared: [Scenario, number][],
    walks: Task[],
    [first, ...fuzzing]: Task[],
  ): void {
    const { jobs = 1, onProgress } = this.options;
    const comparing = (scenarios: [Scenario, number][], mostCalls = Infinity): Task => ({
      kind: 'refinement',
      scenarios,
      mostCalls,
    });
    const parts = Array.from({ length: Math.min(jobs, compared.length) }, (_, part) =>
      comparing(compared.filter((_each, at) => at % jobs === part)),
    );
    const tasks = [...parts, ...walks, ...fuzzing];
    const perform = performer(this.passes);
    const alone = (task: Task): SearchRecord[] => perform(task, () => {});
    const pool = new TaskPool(tasks, endsTheCheck, this.workerPool());
    try {
      onProgress?.('guided runs');
      const failure = attempt(() => first && this.records.push(...alone(first)));
      const laterFailure = attempt(() => this.searchInStep(exhaustive));
      const length = this.fatalLength;
      if (length < Infinity) {
        if (length > 1) attempt(() => this.records.push(...alone(comparing(compared, length - 1))));
        return;
      }
      // A wrong model can leave a state on which a rule fails. That is an error only if nothing shows it to be wrong.
      if (laterFailure ?? failure) throw laterFailure ?? failure;
      // Each task takes a while to set up before it looks at the clock.
      if (this.records.some(({ stopped }) => stopped === 'time' || stopped === 'interrupt')) return;
      const records = pool.finish((task, checkWanted) => {
        onProgress?.(`random runs and comparisons: ${tasks.indexOf(task) + 1} of ${tasks.length}`);
        return perform(task, checkWanted);
      });
      // Which part finds a difference first depends on how they were dealt, so it is found again in one.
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

  /** Numbers the items as tasks, and keeps this shard's. */
  private share<T>(items: readonly T[]): [T, number][] {
    const { index, count } = this.options.shard ?? { index: 1, count: 1 };
    return items
      .map((item): [T, number] => [item, this.tasks++])
      .filter(([, task]) => task % count === index - 1);
  }

  private batches(): Batch[] {
    const { seed = 1, depth = 'standard', runs = defaultRuns[depth] } = this.options;
    const numbers = Array.from({ length: Math.ceil(runs / batchSize) }, (_, batch) => batch);
    return this.share(numbers).map(([batch, task]) => ({
      task,
      seed: (seed + batch * 1_000_003) | 0,
      runs: Math.min(batchSize, runs - batch * batchSize),
    }));
  }

  private searchInStep(searches: readonly ExhaustiveSearch[]): void {
    this.records.push(...searches.map(({ record }) => record));
    try {
      for (
        let length = 1;
        length <= this.fatalLength && searches.some(({ finished }) => !finished);
        length++
      ) {
        for (const search of searches) if (!search.finished) search.advance();
      }
    } finally {
      for (const search of searches) search.finish('found');
    }
  }

  private plan(): CheckPlan {
    const { variant, options } = this;
    const [pass] = this.passes;
    const expectations = pass.properties.map((property): Expectation => {
      const { id, premise, ways } = property;
      const excused = isExpected(pass, { property });
      const lead = isLead(pass, property) && !excused;
      return {
        id,
        expected: ways !== undefined || excused ? 'fails' : 'holds',
        ...(premise !== undefined && { premise }),
        ...(lead && { lead }),
      };
    });
    const runs = options.runs === undefined ? [] : ['--runs', String(options.runs)];
    return {
      variant: variant.name,
      flags: [...this.scenarioNames, ...pass.flags, ...runs],
      seed: options.seed ?? 1,
      named: this.named.length > 0,
      narrowed:
        this.scenarioNames.length > 0 || options.processes !== undefined || options.calls !== undefined,
      properties: [
        ...expectations,
        ...(this.refines ? [{ id: refinement, expected: 'holds' } as const] : []),
      ],
      deviations: variant.deviations.map(({ id, description, breaks }) => ({
        id,
        description,
        breaks: [...breaks],
      })),
      ...(variant.unsupported.length > 0 && { unsupported: [...variant.unsupported] }),
    };
  }
}

/** Gives the error, if a model could not be run. */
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
  const variant = buildVariant(options);
  return programOf(variant) ? checkKernel(variant, options) : new Checker(variant, options).run();
}
