/** Checks the properties in every run of a scenario. */
import { join } from 'node:path';
import type { Property } from '../../properties/property';
import { branchesOf } from '../semantics/probes';
import { explainFailure, tell, tellLasso, type Explanation } from '../replay/tell';
import type { Scenario } from '../semantics/scenarios/scenario';
import { AbstractedSearch } from '../engine/abstraction';
import { OutOfBudget } from '../engine/budget';
import { StateGraph } from '../engine/cycles';
import { Search } from '../engine/search';
import { StepFailure } from '../engine/system';
import type { Step } from '../semantics/step';
import { AbstractMachine, canAbstract } from '../transition-system/abstract-machine';
import { Machine } from '../transition-system/machine';
import type { Alert } from '../transition-system/monitor';
import { violationOf } from './evidence';
import { emptyRecord, type Pass, type ScenarioSearch } from './pass';
import type { SearchRecord } from './report';
import type { MachineRecipe } from './worker';

export class ExhaustiveSearch implements ScenarioSearch {
  readonly record: SearchRecord;
  private running: { machine: Machine; search: AbstractedSearch<Step> } | null = null;
  private readonly told = new Set<number>();
  private finished = false;
  private levels = 0;

  constructor(
    private readonly pass: Pass,
    private readonly scenario: Scenario,
    task: number,
  ) {
    this.record = { ...emptyRecord(pass, task, 'exhaustive', scenario), states: 0 };
  }

  /**
   * The search continues up to the length of the shortest failure, so that every property that fails at that length
   * is reported.
   */
  goesOn(shortestFailure: number): boolean {
    return !this.finished && this.levels < shortestFailure;
  }

  advance(): void {
    this.levels++;
    const start = performance.now();
    const { record, scenario } = this;
    try {
      this.pass.budget.checkTime();
      const { machine, search } = (this.running ??= this.start());
      const { maxCalls, closing } = scenario;
      const wentOn = search.advance(({ depth, states }) => depth >= maxCalls && states > closing!.mostStates);
      const { depth, ...covered } = search.covered;
      Object.assign(record, { calls: depth, ...covered });
      this.collect(machine, search.exact);
      const isLast = !wentOn || covered.exhausted || (depth >= maxCalls && closing === undefined);
      if (isLast && scenario.liveness) this.findLassos(machine, search.exact);
      if (isLast) this.finish();
    } catch (error) {
      if (!(error instanceof OutOfBudget))
        throw error instanceof StepFailure ? explainFailure(this.running!.machine, error) : error;
      this.finish(error.shortage);
    }
    record.seconds += (performance.now() - start) / 1000;
  }

  finish(stopped?: SearchRecord['stopped']): void {
    if (!this.finished && stopped !== undefined) this.record.stopped = stopped;
    this.finished = true;
    this.running = null;
  }

  private start(): { machine: Machine; search: AbstractedSearch<Step> } {
    const { scenario, record } = this;
    const { variant, options } = this.pass;
    const named = this.pass.named.length > 0;
    const properties = this.pass.properties.filter(
      ({ ways }) => ways === undefined || named || scenario.showsFailures,
    );
    const machine = new Machine(variant, scenario, properties);
    record.resources = Math.max(0, ...[...machine.resources.values()].map(({ size }) => size));
    // Liveness checking looks for cycles in the exact state graph, so it uses no reductions.
    const reduces = options.reductions !== false && !scenario.liveness;
    const exact = this.searchOf(machine, properties, reduces && !variant.hasUserModel);
    const abstract = (): Search<Step> =>
      this.searchOf(new AbstractMachine(variant, scenario, properties), properties, true);
    return {
      machine,
      search: new AbstractedSearch(exact, reduces && canAbstract(machine, properties) ? abstract : null),
    };
  }

  private searchOf(machine: Machine, properties: readonly Property[], symmetry: boolean): Search<Step> {
    const { scenario, record } = this;
    const { variant, options, budget, withoutDeviations } = this.pass;
    const { profile, model, fault, edition, without, readings, jobs = 1, onProgress } = options;
    const recipe: MachineRecipe | null =
      typeof model === 'object' || scenario.liveness
        ? null
        : {
            variant: { profile, model, fault, edition, without, readings },
            withoutDeviations,
            abstract: machine instanceof AbstractMachine,
            scenario,
            properties: properties.map(({ id }) => id),
            reached: branchesOf(variant)?.reached,
          };
    const bound =
      Number.isFinite(scenario.maxCalls) && scenario.closing === undefined ? ` of ${scenario.maxCalls}` : '';
    return new Search(machine, {
      symmetry,
      budget,
      pool: recipe === null ? undefined : { jobs, script: join(__dirname, 'worker.js'), recipe },
      onProgress:
        onProgress &&
        ((states) => onProgress(`${scenario.id}: ${record.calls + 1}${bound} calls, ${states} states`)),
    });
  }

  private collect(machine: Machine, search: Search<Step>): void {
    for (const id of [...search.found.keys()].sort((one, other) => one - other)) {
      if (this.told.has(id)) continue;
      this.told.add(id);
      const alert = machine.monitor.catalogue[id];
      if (alert.kind === 'premise') this.record.reached.push(alert.property.id);
      else this.report(alert, tell(machine, search.pathTo(id), id));
    }
    // Replaying a counterexample clears the machine's alerts, so those already reported are marked as seen again.
    machine.alerts.forget();
    for (const id of this.told) machine.alerts.seen[id] = 1;
  }

  private findLassos(machine: Machine, search: Search<Step>): void {
    const { monitor } = machine;
    const { budget } = this.pass;
    const graph = new StateGraph(
      search,
      () => monitor.obligations(),
      () => (budget.checkTime(), budget.checkHeap()),
    );
    for (let number = 0; number < monitor.obligationCount; number++) {
      const lasso = graph.lassoFor(number);
      const { property, thread } = monitor.obligation(number);
      if (lasso === null) continue;
      const complain = () => ({
        message: property.owed!(machine.world, thread)!,
        clause: property.clauses?.[0],
      });
      this.report({ property }, tellLasso(machine, lasso, complain));
    }
    this.record.cycles = true;
  }

  private report(alert: Pick<Alert, 'property' | 'way'>, explanation: Explanation): void {
    this.record.counterexamples.push(
      violationOf(this.pass, this.record, alert, explanation, { scenario: this.scenario.id }),
    );
  }
}
