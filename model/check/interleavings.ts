/** Checks a model whose calls take several steps: in every interleaving of a scenario, or in random ones. */
import { OutOfBudget } from '../engine/budget';
import { KernelGraph } from '../kernel/search/graph';
import { Histories } from '../kernel/search/histories';
import { Interleavings, type Node } from '../kernel/search/interleavings';
import { menuOfRun, RandomRuns, wideScenario } from '../kernel/search/random';
import { explainFailure, tellNode } from '../kernel/search/tell';
import { Menus, type Menu } from '../refinement/lines';
import { specificationFor } from '../refinement/specification';
import type { Scenario } from '../semantics/scenarios/scenario';
import { counterexampleOf, emptyRecord, type Batch, type Pass, type ScenarioSearch } from './pass';
import type { SearchRecord } from './report';

/**
 * A search continues past its scenario's number of calls while it has fewer states than this, unless `--calls` was
 * given.
 */
const smallSearch = { quick: 0, standard: 12_000, deep: 120_000 };

/**
 * A kernel's state graph in one scenario, the specification's states that are tracked along it, and the record of
 * the search.
 */
class Exploration {
  readonly graph: KernelGraph;
  readonly histories: Histories;
  readonly menu: Menu;

  constructor(
    private readonly pass: Pass,
    menus: Menus,
    private readonly record: SearchRecord,
  ) {
    this.graph = new KernelGraph(pass.variant, menus.room, pass.options.reductions !== false);
    this.histories = new Histories(specificationFor(pass.variant), this.graph);
    this.menu = menus.of();
    record.resources = Math.max(0, ...[...menus.room.resources.values()].map(({ size }) => size));
    record.judged = true;
  }

  /**
   * Runs part of a search. If the model throws, the error is given the steps that led to the search's current node.
   */
  during(search: { readonly current: Node }, work: () => void): void {
    const { graph, record } = this;
    const start = performance.now();
    try {
      work();
    } catch (error) {
      if (!(error instanceof OutOfBudget)) throw explainFailure(graph, search.current, error);
      record.stopped = error.shortage;
    }
    record.transitions = graph.transitions;
    record.seconds += (performance.now() - start) / 1000;
  }

  report(node: Node, batch?: Batch): void {
    const { pass, record } = this;
    const { property, explanation } = tellNode(this.graph, node, specificationFor(pass.variant));
    const facts = {
      property,
      scenario: record.scenario,
      expected: false,
      ...(batch && { seed: batch.seed }),
    };
    const flags = [
      ...(batch ? ['--seed', String(batch.seed), '--runs', String(batch.runs)] : []),
      ...(pass.options.reductions === false ? ['--no-reductions'] : []),
    ];
    const length = explanation.story.steps.filter(({ observes }) => !observes).length;
    record.counterexamples.push({ ...counterexampleOf(pass, explanation, facts, flags), length });
    record.stopped = 'found';
  }
}

export class InterleavingSearch implements ScenarioSearch {
  readonly record: SearchRecord;
  private running: { exploration: Exploration; search: Interleavings } | null;

  constructor(
    private readonly pass: Pass,
    private readonly scenario: Scenario,
    task: number,
  ) {
    this.record = emptyRecord(pass, task, 'exhaustive', scenario);
    const exploration = new Exploration(pass, new Menus(scenario, pass.variant), this.record);
    const { graph, histories, menu } = exploration;
    this.running = { exploration, search: new Interleavings(graph, histories, menu, pass.budget) };
  }

  /** All scenarios advance in step, so once any has a counterexample, no shorter one is left to find. */
  goesOn(shortestFailure: number): boolean {
    return this.running !== null && shortestFailure === Infinity;
  }

  advance(): void {
    const { record } = this;
    const { exploration, search } = this.running!;
    this.pass.options.onProgress?.(`${record.scenario}: ${search.depth + 1} calls, ${search.states} states`);
    exploration.during(search, () => {
      const [wrong] = search.advance();
      if (wrong !== undefined) exploration.report(wrong);
    });
    Object.assign(record, { calls: Math.max(0, search.depth), states: search.states });
    record.exhausted = record.stopped === undefined && search.exhausted;
    if (record.stopped ?? (search.exhausted || !this.isWithinBounds(search))) this.running = null;
  }

  private isWithinBounds({ depth, states }: Interleavings): boolean {
    const { calls, depth: level = 'standard' } = this.pass.options;
    return depth < this.scenario.maxCalls || (calls === undefined && states < smallSearch[level]);
  }

  finish(stopped: SearchRecord['stopped']): void {
    if (this.running !== null) this.record.stopped = stopped;
    this.running = null;
  }
}

/** Gives a function that makes one batch of random interleavings. */
export function randomInterleavings(pass: Pass): (batch: Batch) => SearchRecord {
  const scenario = wideScenario(pass.variant);
  const menus = new Menus(scenario, pass.variant);
  return (batch) => {
    const record = {
      ...emptyRecord(pass, batch.task, 'random', scenario),
      calls: scenario.maxCalls,
      runs: 0,
    };
    const exploration = new Exploration(pass, menus, record);
    const { graph, histories } = exploration;
    const walker = new RandomRuns(graph, histories, scenario);
    let wrong: Node | undefined;
    exploration.during(walker, () => {
      for (; record.runs < batch.runs && wrong === undefined; record.runs++) {
        pass.budget.checkTime();
        wrong = walker.run(batch.seed, record.runs);
      }
    });
    if (wrong === undefined) return record;
    const search = new Interleavings(graph, histories, menuOfRun(wrong), pass.budget);
    let shorter: Node | undefined;
    exploration.during(search, () => {
      while (shorter === undefined && !search.exhausted) [shorter] = search.advance();
    });
    exploration.report(shorter ?? wrong, batch);
    return record;
  };
}
