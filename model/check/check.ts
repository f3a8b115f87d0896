/** Plans the searches of a check, and runs them. */
import type { Variant } from '../../spec/variant';
import { buildVariant, flagsOf, hasUserModel } from '../recipe';
import { Budget } from '../state-space/budget';
import { ExhaustiveSearch } from './exhaustive';
import {
  boundFlags,
  random,
  refinement,
  selectProperties,
  selectScenarios,
  type CheckOptions,
} from './options';
import { isExpected, type Pass } from './pass';
import { batchSize, RandomSearch } from './random';
import { checkRefinement } from './refinement';
import type { CheckPlan, CheckReport, Expectation, SearchRecord } from './report';
import { conclude } from './verdict';

const defaultRuns = { quick: 100, standard: 300, deep: 5000 };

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
    const properties = selectProperties(variant, this.named);
    const flags = [...flagsOf(options), ...boundFlags(options)];
    const first: Pass = {
      variant,
      properties,
      withoutDeviations: false,
      options,
      budget: new Budget(options),
      flags,
    };
    const excused = properties.filter((property) => isExpected(first, { property }));
    this.passes = [first];
    if (variant.layers.length === 1 || excused.length === 0) return;
    const plain = variant.withDeviations(() => false);
    this.passes.push({ ...first, variant: plain, properties: excused, withoutDeviations: true });
  }

  private get refines(): boolean {
    return this.named.length > 0 ? this.named.includes(refinement) : hasUserModel(this.variant);
  }

  /** The length of the shortest counterexample that ends the check. */
  private get fatalLength(): number {
    const found = this.records.flatMap(({ counterexamples }) => counterexamples);
    return Math.min(...found.filter(({ expected }) => !expected).map(({ length }) => length));
  }

  private get isOver(): boolean {
    return this.fatalLength < Infinity || this.records.some(({ stopped }) => stopped === 'time');
  }

  run(): CheckReport {
    const start = performance.now();
    const { options } = this;
    const scenarios = selectScenarios(this.variant, options, [random]);
    const [{ properties }] = this.passes;
    const onlyKnownFailures =
      this.scenarioNames.length === 0 && properties.every(({ ways }) => ways !== undefined);
    const searched =
      properties.length === 0
        ? []
        : scenarios.filter(({ showsFailures }) => showsFailures || !onlyKnownFailures);
    this.searchInStep(
      this.passes.flatMap((pass) =>
        this.share(searched).map(([scenario, task]) => new ExhaustiveSearch(pass, scenario, task)),
      ),
    );

    const compared = this.refines ? new Map(this.share(scenarios)) : new Map();
    if (this.fatalLength > 1)
      this.records.push(...checkRefinement(this.passes[0], compared, this.fatalLength - 1));
    const explores =
      this.scenarioNames.length === 0 ? !onlyKnownFailures : this.scenarioNames.includes(random);
    if (explores && properties.length > 0) for (const pass of this.passes) this.explore(pass);
    return conclude(this.plan(), this.records, (performance.now() - start) / 1000, options.shard);
  }

  /** Numbers the items as tasks, and keeps this shard's. */
  private share<T>(items: readonly T[]): [T, number][] {
    const { index, count } = this.options.shard ?? { index: 1, count: 1 };
    return items
      .map((item): [T, number] => [item, this.tasks++])
      .filter(([, task]) => task % count === index - 1);
  }

  private searchInStep(searches: readonly ExhaustiveSearch[]): void {
    this.records.push(...searches.map(({ record }) => record));
    for (let length = 1; length <= this.fatalLength && searches.some(({ finished }) => !finished); length++) {
      for (const search of searches) if (!search.finished) search.advance();
    }
    for (const search of searches) search.finish('found');
  }

  private explore(pass: Pass): void {
    const { seed = 1, depth = 'standard', runs = defaultRuns[depth] } = this.options;
    const search = new RandomSearch(pass);
    const batches = Array.from({ length: Math.ceil(runs / batchSize) }, (_, batch) => batch);
    for (const [batch, task] of this.share(batches)) {
      if (this.isOver || (this.records.at(-1)?.kind === 'random' && this.records.at(-1)!.stopped)) return;
      this.records.push(
        search.batch(task, (seed + batch * 1_000_003) | 0, Math.min(batchSize, runs - batch * batchSize)),
      );
    }
  }

  private plan(): CheckPlan {
    const { variant, options } = this;
    const [pass] = this.passes;
    const expectations = pass.properties.map(({ id, premise, ways }, at): Expectation => {
      const fails = ways !== undefined || isExpected(pass, { property: pass.properties[at] });
      return { id, expected: fails ? 'fails' : 'holds', ...(premise !== undefined && { premise }) };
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
    };
  }
}

/** Searches for violations: exhaustively in each scenario, at random in a wide one, and for a model by refinement. */
export function check(options: CheckOptions = {}): CheckReport {
  return new Checker(buildVariant(options), options).run();
}
