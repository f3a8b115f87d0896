/** Checks the properties in long random runs. */
import { scenariosOf } from '../model';
import { explore } from '../random/explore';
import { Walker, wideBounds } from '../random/walk';
import { explainFailure, tell } from '../replay/tell';
import { OutOfBudget } from '../state-space/budget';
import { StepFailure } from '../state-space/system';
import { random } from './options';
import { counterexampleOf, emptyRecord, isExpected, type Pass } from './pass';
import type { SearchRecord } from './report';

/** Runs come in batches with seeds of their own, so that shards can share them out and one can be replayed alone. */
export const batchSize = 50;

export class RandomSearch {
  private walker: Walker | null = null;

  constructor(private readonly pass: Pass) {}

  batch(task: number, seed: number, runs: number): SearchRecord {
    const start = performance.now();
    const { pass } = this;
    const record = emptyRecord(pass, task, 'random', { id: random, ...wideBounds });
    Object.assign(record, { calls: wideBounds.mostSteps, runs: 0 });
    // One that is expected to fail would end every batch at its first run.
    const named = (pass.options.properties?.length ?? 0) > 0;
    const properties = pass.properties.filter(
      (property) => named || (!property.ways && !isExpected(pass, { property })),
    );
    const walker = (this.walker ??= new Walker(pass.variant, scenariosOf(pass.variant), properties));
    const { machine } = walker;
    try {
      pass.options.onProgress?.(`random runs from seed ${seed}`);
      const exploration = explore(walker, seed, runs, () => pass.budget.checkTime());
      const { runs: made, steps, reached, violation } = exploration;
      Object.assign(record, {
        runs: made,
        transitions: steps,
        reached: [...reached].map((id) => machine.monitor.catalogue[id].property.id),
      });
      if (violation !== undefined) {
        const finding = machine.monitor.catalogue[violation.finding];
        const facts = {
          property: finding.property.id,
          way: finding.way,
          scenario: random,
          expected: isExpected(pass, finding),
          seed,
        };
        const telling = tell(machine, violation.path, violation.finding);
        record.counterexamples.push(
          counterexampleOf(pass, telling, facts, ['--seed', String(seed), '--runs', String(runs)]),
        );
        record.stopped = 'found';
      }
    } catch (error) {
      if (!(error instanceof OutOfBudget))
        throw error instanceof StepFailure ? explainFailure(machine, error) : error;
      record.stopped = error.shortage;
    }
    record.seconds = (performance.now() - start) / 1000;
    return record;
  }
}
