/** Random tests, for `--count`. */
import { scriptOf, wellFormed } from '../../../traces/edits';
import { formatTrace } from '../../../traces/format';
import { lengthOf, type Trace } from '../../../traces/trace';
import { whyModelOnly } from '../../../traces/traits';
import { withAllowedResults } from '../../../model/oracle/annotate';
import { clausesFired } from '../../../model/oracle/judge';
import { everyPattern } from '../../../model/random/draw';
import { RandomTraces } from '../../../model/random/traces';
import { clauseIds, type ClauseId } from '../../../spec/clauses';
import { NoVerdictError } from '../../../spec/errors';
import type { Variant } from '../../../spec/variant';
import { calls } from '../../../spec/vocabulary';
import { hasLine } from '../answers';
import { portableResults } from './behaviours';
import { causesIn } from './causes';
import { withProbe } from './probe';
import type { Test } from './test';

const leastCalls = 5;
const mostMissesInARow = 3000;

/** A random run took one option at each open point, so it is cut where it begins to depend on that. */
function portablePart(run: Trace, variant: Variant): Trace {
  const script = scriptOf(run);
  const kept = script.lines.filter(
    ({ actions }) =>
      whyModelOnly(actions) === undefined && actions.every((action) => hasLine(variant, action)),
  );
  const { lines } = wellFormed({ ...script, lines: kept });
  return { ...script, lines: lines.slice(0, portableResults({ ...script, lines }, variant).length) };
}

/** In each, a process terminates, and one of the clauses fires if any are given. */
export function* randomTests(variant: Variant, seed: number, wanted: readonly ClauseId[]): Generator<Test> {
  const runs = new RandomTraces(variant, {
    usable: (name) => !calls[name].modelOnly && everyPattern(name).some((call) => hasLine(variant, call)),
  });
  const seen = new Set<string>();
  for (let number = 0, misses = 0; misses < mostMissesInARow; number++, misses++) {
    const part = portablePart(runs.nth(seed, number), variant);
    if (lengthOf(part) < leastCalls || seen.has(formatTrace(part))) continue;
    const fired = clausesFired(part, variant);
    if (!fired.has('any-cause') || (wanted.length > 0 && !wanted.some((clause) => fired.has(clause))))
      continue;
    seen.add(formatTrace(part));
    misses = 0;
    const script = withProbe(part, variant);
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
