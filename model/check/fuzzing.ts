/** Checks in guided random runs that a model's traces are the specification's. */
import { lengthOf } from '../../traces/trace';
import { Fuzzer, fuzzingBounds } from '../fuzzing/fuzzer';
import { minimise, shorten, type Conviction } from '../fuzzing/minimise';
import { runBounds } from '../fuzzing/run-names';
import { OutOfBudget } from '../engine/budget';
import { refinement } from '../refinement/specification';
import { random } from './options';
import { counterexampleOf, emptyRecord, type Pass, type Batch } from './pass';
import { tellDifference } from './refinement';
import type { SearchRecord } from './report';

/** How much work goes with each random run that is asked for: about that of 2,000 lines. */
const workForEachRun = 2400;
/** After a first finding the batch goes on a little, since another run may shrink further. */
const furtherWork = 10_000;
const mostConvictions = 3;

export function fuzzingBatch(pass: Pass, { task, seed, runs }: Batch): SearchRecord {
  const start = performance.now();
  const { variant, budget } = pass;
  const record: SearchRecord = {
    ...emptyRecord(pass, task, 'random', { id: random, ...runBounds }),
    calls: fuzzingBounds.calls,
    resources: runBounds.resources,
    judged: true,
  };
  const fuzzer = new Fuzzer(variant, runs * workForEachRun, record);
  let best: Conviction | undefined;
  let convictions = 0;
  try {
    for (const script of fuzzer.differences(seed, () => budget.checkTime())) {
      const found = minimise(script, variant, record);
      // One that the oracle allows after all has cost about this much.
      fuzzer.workLeft -= 100;
      if (found === undefined) continue;
      if (best === undefined) fuzzer.workLeft = furtherWork;
      if (best === undefined || lengthOf(found.trace) < lengthOf(best.trace)) best = found;
      if (++convictions === mostConvictions || lengthOf(best.trace) <= 4) break;
    }
  } catch (error) {
    if (!(error instanceof OutOfBudget)) throw error;
    record.stopped = error.shortage;
  }
  if (best !== undefined) {
    const facts = { property: refinement, scenario: random, expected: false, seed };
    const { shortest, ...conviction } = shorten(best, variant, budget);
    const found = counterexampleOf(pass, tellDifference(conviction, variant), facts, [
      '--seed',
      String(seed),
      '--runs',
      String(runs),
    ]);
    record.counterexamples.push({ ...found, minimal: shortest ? 'shortest' : 'shrunk' });
    record.stopped = 'found';
  } else if (fuzzer.failure !== undefined) {
    throw fuzzer.failure;
  }
  return {
    ...record,
    runs: fuzzer.runs,
    transitions: fuzzer.lines,
    seconds: (performance.now() - start) / 1000,
  };
}
