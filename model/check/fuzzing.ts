/** Checks in guided random runs that a model's traces are the specification's. */
import { lengthOf } from '../../traces/trace';
import { Fuzzer } from '../random/guided/fuzzer';
import { guidedBounds, Lockstep } from '../random/guided/lockstep';
import { minimise, shorten, type ForbiddenTrace } from '../random/guided/minimise';
import { OutOfBudget } from '../engine/budget';
import { refinement } from '../refinement/specification';
import { random } from './options';
import { counterexampleOf, emptyRecord, type Pass, type Batch } from './pass';
import { tellDifference } from './refinement';
import type { SearchRecord } from './report';

/** The work budget for each unit of `--runs`. It is enough for about 2,000 lines. */
const workForEachRun = 2400;
/**
 * After its first counterexample, a batch does this much more work, since another counterexample may shrink
 * further.
 */
const furtherWork = 10_000;
const mostCounterexamples = 3;
/** To ask the oracle about a whole script costs about this much. */
const workToConfirm = 100;
const mostModelErrors = 20;

export function fuzzingBatch(pass: Pass, { task, seed, runs }: Batch): SearchRecord {
  const start = performance.now();
  const { variant, budget } = pass;
  const record: SearchRecord = {
    ...emptyRecord(pass, task, 'random', { id: random, ...guidedBounds }),
    calls: guidedBounds.calls,
    resources: guidedBounds.resources,
    judged: true,
  };
  const lockstep = new Lockstep(variant, record);
  const fuzzer = new Fuzzer(lockstep);
  let mostWork = runs * workForEachRun;
  const goesOn = (): boolean => {
    budget.checkTime();
    return lockstep.work + fuzzer.runs < mostWork && lockstep.errors.length < mostModelErrors;
  };
  let best: ForbiddenTrace | undefined;
  let count = 0;
  try {
    for (const script of fuzzer.failures(seed, goesOn)) {
      const found = minimise(script, fuzzer.scripts, variant, record);
      mostWork -= workToConfirm;
      if (found === undefined) continue;
      if (best === undefined) mostWork = lockstep.work + fuzzer.runs + furtherWork;
      if (best === undefined || lengthOf(found.trace) < lengthOf(best.trace)) best = found;
      if (++count === mostCounterexamples || lengthOf(best.trace) <= 4) break;
    }
  } catch (error) {
    if (!(error instanceof OutOfBudget)) throw error;
    record.stopped = error.shortage;
  }
  if (best !== undefined) {
    const facts = { property: refinement, scenario: random, expected: false, seed };
    const { shortest, ...forbidden } = shorten(best, variant, budget);
    const found = counterexampleOf(pass, tellDifference(forbidden, variant), facts, [
      '--seed',
      String(seed),
      '--runs',
      String(runs),
    ]);
    record.counterexamples.push({ ...found, minimal: shortest ? 'shortest' : 'shrunk' });
    record.stopped = 'found';
  } else if (lockstep.errors.length > 0) {
    throw lockstep.errors[0];
  }
  return {
    ...record,
    runs: fuzzer.runs,
    transitions: lockstep.lines,
    seconds: (performance.now() - start) / 1000,
  };
}
