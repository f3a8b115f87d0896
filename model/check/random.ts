/** Checks the properties in long random runs. */
import { PropertyRuns, wideBounds } from '../random/properties';
import { explainFailure, tell } from '../replay/tell';
import { OutOfBudget } from '../engine/budget';
import { StepFailure } from '../engine/system';
import { violationOf } from './evidence';
import { random } from './options';
import { emptyRecord, isExpected, type Pass, type Batch } from './pass';
import type { SearchRecord } from './report';

export class RandomSearch {
  private runs: PropertyRuns | undefined;

  constructor(private readonly pass: Pass) {}

  batch({ task, seed, runs }: Batch): SearchRecord {
    const start = performance.now();
    const { pass } = this;
    const record = emptyRecord(pass, task, 'random', { id: random, ...wideBounds });
    Object.assign(record, { calls: wideBounds.mostSteps, resources: wideBounds.resources, runs: 0 });
    // A property that is expected to fail would end every batch at its first run.
    const named = pass.named.length > 0;
    const properties = pass.properties.filter(
      (property) => named || (!property.ways && !isExpected(pass, { property })),
    );
    const propertyRuns = (this.runs ??= new PropertyRuns(pass.variant, properties));
    const { machine } = propertyRuns;
    const { catalogue } = machine.monitor;
    const unseen = new Set<number>();
    try {
      for (let over = false; !over;) {
        const { violation, reached, ...made } = propertyRuns.explore(
          seed,
          runs,
          () => pass.budget.checkTime(),
          unseen,
        );
        Object.assign(record, {
          runs: made.runs,
          transitions: made.steps,
          reached: [...reached].map((id) => catalogue[id].property.id),
        });
        if (violation === undefined) break;
        const { path, alert } = violation;
        const found = violationOf(
          pass,
          record,
          catalogue[alert],
          tell(machine, path, alert),
          { scenario: random, seed },
          ['--seed', String(seed), '--runs', String(runs)],
        );
        record.counterexamples.push(found);
        // If no program can observe the violation, the batch is run again with that violation ignored.
        unseen.add(alert);
        over = !found.unseen;
        if (over) record.stopped = 'found';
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
