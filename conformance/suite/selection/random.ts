/** Random tests, for `--count`. */
import { scriptOf } from '../../../traces/edits';
import { formatTrace } from '../../../traces/format';
import { lengthOf } from '../../../traces/trace';
import { withAllowedResults } from '../../../model/oracle/annotate';
import { portableScripts } from '../../../model/random/portable';
import { clauseIds, type ClauseId } from '../../../spec/clauses';
import { NoVerdictError } from '../../../spec/errors';
import type { Variant } from '../../../spec/variant';
import { portableResults } from './behaviours';
import { causesIn } from './causes';
import { withClosingLines } from './closing';
import type { Test } from './test';

const leastCalls = 5;
const mostMissesInARow = 3000;

/** In each test a process terminates. If clauses are wanted, one of them fires. */
export function* randomTests(variant: Variant, seed: number, wanted: readonly ClauseId[]): Generator<Test> {
  const scripts = portableScripts(variant);
  const seen = new Set<string>();
  for (let number = 0, misses = 0; misses < mostMissesInARow; number++, misses++) {
    const run = scripts.nth(seed, number).state;
    const part = scriptOf(run.trace);
    if (lengthOf(part) < leastCalls || seen.has(formatTrace(part))) continue;
    const fired = new Set(run.since().flatMap((line) => [...line.fired]));
    if (!fired.has('any-cause') || (wanted.length > 0 && !wanted.some((clause) => fired.has(clause))))
      continue;
    seen.add(formatTrace(part));
    misses = 0;
    const script = withClosingLines(part, variant);
    const results = portableResults(script, variant).map((allowed) => ({ allowed }));
    yield {
      name: `random-${seed >>> 0}-${String(seen.size).padStart(4, '0')}`,
      description: `A random run of ${lengthOf(script)} calls, from seed ${seed}.`,
      trace: withAllowedResults(script, results),
      clauses: clauseIds.filter((clause) => fired.has(clause)),
      faults: [],
      points: [],
      lookAlikes: [],
      causes: causesIn(script),
      racy: false,
    };
  }
  throw new NoVerdictError(
    `after ${seen.size} random tests, ${mostMissesInARow} more runs gave none` +
      `${wanted.length > 0 ? ` in which ${wanted.join(' or ')} fires` : ''}. Ask for fewer with --count.`,
  );
}
