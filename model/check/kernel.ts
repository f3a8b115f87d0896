/** Plans the check of a kernel that is written as sequential code, and runs it. */
import type { Variant } from '../../spec/variant';
import { wordFor } from '../../spec/vocabulary';
import { random, selectScenarios, type CheckOptions } from './options';
import { counterexampleOf, emptyRecord, passesOf, type Pass } from './pass';
import type { CheckPlan, CheckReport, SearchRecord } from './report';
import { conclude } from './verdict';
import { branchesOf } from '../semantics/probes';
import { propertiesOf } from '../semantics/model';
import { choicesFrom } from '../random/walk';
import { Repertoires } from '../refinement/lines';
import { specificationFor, refinement } from '../refinement/specification';
import type { Scenario } from '../semantics/scenarios/scenario';
import { OutOfBudget } from '../engine/budget';
import { programOf } from '../kernel/run/program';
import { KernelGraph } from '../kernel/search/graph';
import { Histories } from '../kernel/search/histories';
import { Interleavings, type Menu, type Node } from '../kernel/search/interleavings';
import { menuOfRun, RandomRuns, wideScenario } from '../kernel/search/random';
import { explainFailure, tellNode } from '../kernel/search/tell';

const defaultRuns = { quick: 30, standard: 500, deep: 5000 };
const batchSize = 50;
/** A search with fewer states than this goes on past its scenario's number of calls. */
const smallSearch = { quick: 0, standard: 12_000, deep: 120_000 };

interface Setting {
  readonly graph: KernelGraph;
  readonly histories: Histories;
  readonly menu: Menu;
}

class KernelChecker {
  private readonly pass: Pass;
  private readonly specification: Variant;
  private readonly records: SearchRecord[] = [];
  private readonly repertoires = new Map<Scenario, Repertoires>();
  private tasks = 0;

  constructor(
    private readonly variant: Variant,
    private readonly options: CheckOptions,
  ) {
    [this.pass] = passesOf(variant, options);
    this.specification = specificationFor(variant);
  }

  private get isOver(): boolean {
    return this.records.some(({ stopped, counterexamples }) => stopped ?? counterexamples.length > 0);
  }

  run(): CheckReport {
    const start = performance.now();
    const { variant, options } = this;
    const { scenarios: names = [], depth = 'standard', seed = 1, runs = defaultRuns[depth] } = options;
    this.searchInStep(this.share(selectScenarios(variant, options, [random])));
    const count = names.length === 0 || names.includes(random) ? Math.ceil(runs / batchSize) : 0;
    const wide = wideScenario(variant);
    for (const [batch, task] of this.share(Array.from({ length: count }, (_, at) => at))) {
      if (this.isOver) break;
      options.onProgress?.(`random runs: ${batch * batchSize} of ${runs}`);
      this.walk(wide, task, (seed + batch * 1_000_003) | 0, Math.min(batchSize, runs - batch * batchSize));
    }
    const seconds = (performance.now() - start) / 1000;
    return conclude(this.plan(), this.records, seconds, options.shard, branchesOf(variant)?.unreached());
  }

  /** Numbers the items as tasks, and keeps this shard's. */
  private share<T>(items: readonly T[]): [T, number][] {
    const { index, count } = this.options.shard ?? { index: 1, count: 1 };
    return items
      .map((item): [T, number] => [item, this.tasks++])
      .filter(([, task]) => task % count === index - 1);
  }

  private settingOf(scenario: Scenario): Setting {
    const repertoires = this.repertoires.get(scenario) ?? new Repertoires(scenario, this.variant);
    this.repertoires.set(scenario, repertoires);
    const graph = new KernelGraph(this.variant, repertoires.room, this.options.reductions !== false);
    return { graph, histories: new Histories(this.specification, graph), menu: repertoires.of() };
  }

  private newRecord(
    task: number,
    kind: SearchRecord['kind'],
    scenario: Scenario,
    { graph }: Setting,
  ): SearchRecord {
    const resources = Math.max(0, ...[...graph.room.resources.values()].map(({ size }) => size));
    const record = { ...emptyRecord(this.pass, task, kind, scenario), resources, judged: true };
    this.records.push(record);
    return record;
  }

  /** Does part of a search, whose errors are told with the steps to where it has got. */
  private within(record: SearchRecord, graph: KernelGraph, at: () => Node, work: () => void): void {
    const start = performance.now();
    try {
      work();
    } catch (error) {
      if (!(error instanceof OutOfBudget)) throw explainFailure(graph, at(), error);
      record.stopped = error.shortage;
    }
    record.transitions = graph.transitions;
    record.seconds += (performance.now() - start) / 1000;
  }

  /** All scenarios go on together, so the first finding is a shortest one. */
  private searchInStep(scenarios: readonly [Scenario, number][]): void {
    const { depth = 'standard', calls } = this.options;
    const goesOn = (search: Interleavings, { maxCalls }: Scenario): boolean =>
      search.depth < maxCalls || (calls === undefined && search.states < smallSearch[depth]);
    let running = scenarios.map(([scenario, task]) => {
      const setting = this.settingOf(scenario);
      const search = new Interleavings(setting.graph, setting.histories, setting.menu, this.pass.budget);
      return { scenario, search, record: this.newRecord(task, 'exhaustive', scenario, setting) };
    });
    while (running.length > 0 && !this.isOver) {
      running = running.filter(({ scenario, search, record }) => {
        if (this.isOver) return true;
        this.options.onProgress?.(`${scenario.id}: ${search.depth + 1} calls, ${search.states} states`);
        const advance = (): void => {
          const [wrong] = search.advance();
          if (wrong !== undefined) this.report(record, search.graph, wrong);
        };
        this.within(record, search.graph, () => search.current, advance);
        Object.assign(record, { calls: Math.max(0, search.depth), states: search.states });
        record.exhausted = record.stopped === undefined && search.exhausted;
        return record.stopped === undefined && !search.exhausted && goesOn(search, scenario);
      });
    }
    const reason = this.records.find(({ stopped }) => stopped)?.stopped;
    for (const { record } of running) record.stopped = reason;
  }

  private walk(scenario: Scenario, task: number, seed: number, runs: number): void {
    const setting = this.settingOf(scenario);
    const { graph, histories, menu } = setting;
    const record = Object.assign(this.newRecord(task, 'random', scenario, setting), {
      calls: scenario.maxCalls,
      runs: 0,
    });
    const walker = new RandomRuns(graph, histories, menu, scenario.maxCalls);
    const choose = choicesFrom(seed);
    let wrong: Node | undefined;
    const walkAll = (): void => {
      for (; record.runs < runs && wrong === undefined; record.runs++) {
        this.pass.budget.checkTime();
        wrong = walker.run(choose);
      }
    };
    this.within(record, graph, () => walker.current, walkAll);
    if (wrong === undefined) return;
    const search = new Interleavings(graph, histories, menuOfRun(wrong), this.pass.budget);
    let shorter: Node | undefined;
    const shrink = (): void => {
      while (shorter === undefined && !search.exhausted) [shorter] = search.advance();
    };
    this.within(record, graph, () => search.current, shrink);
    this.report(record, graph, shorter ?? wrong, seed, ['--seed', String(seed), '--runs', String(runs)]);
  }

  private report(
    record: SearchRecord,
    graph: KernelGraph,
    node: Node,
    seed?: number,
    flags: string[] = [],
  ): void {
    const { property, telling } = tellNode(graph, node, this.specification);
    const facts = {
      property,
      scenario: record.scenario,
      expected: false,
      ...(seed !== undefined && { seed }),
    };
    const more = this.options.reductions === false ? [...flags, '--no-reductions'] : flags;
    const length = telling.story.steps.filter(({ observes }) => !observes).length;
    record.counterexamples.push({ ...counterexampleOf(this.pass, telling, facts, more), length });
    record.stopped = 'found';
  }

  /** One search checks every property, and a run is followed no further than its first flaw. So none is left out. */
  private plan(): CheckPlan {
    const { variant, options, pass } = this;
    const { scenarios = [], processes, calls, runs, seed = 1 } = options;
    const { routines, kernel } = programOf(variant)!;
    const signals = kernel.signals?.map((signal) => signal ?? 'the null signal') ?? [];
    return {
      variant: variant.name,
      flags: [...scenarios, ...pass.flags, ...(runs === undefined ? [] : ['--runs', String(runs)])],
      seed,
      named: false,
      narrowed: scenarios.length > 0 || processes !== undefined || calls !== undefined,
      properties: [...propertiesOf(variant).map(({ id }) => id), refinement].map((id) => ({
        id,
        expected: 'holds',
      })),
      deviations: variant.deviations.map(({ id, description, breaks }) => ({
        id,
        description,
        breaks: [...breaks],
      })),
      only: [...routines.flatMap(({ call }) => (call === null ? [] : wordFor(call))), ...signals],
      ...(kernel.unsupported?.length && { unsupported: [...kernel.unsupported] }),
    };
  }
}

export function checkKernel(variant: Variant, options: CheckOptions): CheckReport {
  return new KernelChecker(variant, options).run();
}
