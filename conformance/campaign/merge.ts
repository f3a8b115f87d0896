/** Joins the reports of a campaign's shards. */
import { parseTrace } from '../../traces/parse';
import { wrongLineOf, type KnownResults } from './baseline';
import { conclude, type ClauseEvidence } from './conclude';
import { rankedLacks } from './lacks';
import type { ConformReport, Finding, Retest, TestResult, Totals } from './report';
import { combined, fromJson, keyOf } from './test-results';

export interface MergedFindings {
  readonly findings: Finding[];
  /** The ID that a shard's finding has among them. */
  idFor(id: string): string;
}

/** A shard of release 0.2.0 or earlier recorded no tests, so the trace of each finding stands for one. */
function testsOf({ tests, findings }: ConformReport): Iterable<[string, TestResult]> {
  if (tests !== undefined) return fromJson(tests);
  return findings.map(({ id, trace: text, message, recurs, known }) => {
    const trace = parseTrace(text, id);
    const result = recurs === 'always' ? 'fail' : 'flaky';
    const wrong = [wrongLineOf(trace, message)];
    return [
      keyOf(trace),
      { result, name: id, wrong, recurs, findings: [id], ...(known && { change: 'alike' }) },
    ];
  });
}

function mergeTests(shards: readonly ConformReport[], { idFor }: MergedFindings): Map<string, TestResult> {
  const tests = new Map<string, TestResult>();
  for (const [key, test] of shards.flatMap((shard) => [...testsOf(shard)])) {
    const renamed = { ...test, ...(test.findings && { findings: test.findings.map(idFor) }) };
    tests.set(key, tests.has(key) ? combined(tests.get(key)!, renamed) : renamed);
  }
  return tests;
}

/** Every shard runs the baseline's findings. The worst result of each counts. */
function mergeRetests(shards: readonly ConformReport[]): Retest[] {
  const rank = ({ result }: Retest): number =>
    ['fixed', 'intermittent', 'not-observed', 'still-failing'].indexOf(result);
  const worst = new Map<string, Retest>();
  for (const retest of shards.flatMap((shard) => shard.retests ?? [])) {
    const earlier = worst.get(retest.name);
    if (earlier === undefined || rank(retest) > rank(earlier)) worst.set(retest.name, retest);
  }
  return [...worst.values()];
}

/** Joins all the shards of one campaign. A baseline takes the place of any that they were given. */
export function mergeCampaigns(
  shards: readonly ConformReport[],
  merged: MergedFindings,
  baseline?: KnownResults,
): ConformReport {
  const [{ system, plan, clauses, openPoints, totals, fixed }] = shards;
  const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);
  const clauseEvidence = (id: string): ClauseEvidence => {
    const results = shards.flatMap((shard) => shard.clauses.filter((clause) => clause.id === id));
    const reasonFor = (wanted: string): string | undefined =>
      results.find(({ verdict, reason }) => verdict === wanted && reason !== undefined)?.reason;
    return {
      id,
      traces: sum(results.map(({ traces }) => traces)),
      // The first release did not count these.
      unsupported: sum(
        results.map(({ verdict, unsupported }) => unsupported ?? Number(verdict === 'unsupported')),
      ),
      undecided: sum(results.map(({ undecided = 0 }) => undecided)),
      lack: reasonFor('unsupported') ?? reasonFor('conforms') ?? reasonFor('undecided'),
      modelOnly: reasonFor('model-only'),
    };
  };
  const points = shards.flatMap((shard) => shard.openPoints);
  const stopped = shards.flatMap(({ shard, stopped }) =>
    stopped ? `shard ${shard!.index}: ${stopped}` : [],
  );
  const skipped = shards.flatMap((shard) => shard.skipped ?? []);
  const knownIds = baseline?.findings.map(({ id }) => id);
  const isWanted = (id: string): boolean => knownIds?.includes(id) ?? true;
  const retests = mergeRetests(shards).filter(({ name, source }) => source === 'file' || isWanted(name));
  const counts = Object.keys(totals) as (keyof Totals)[];
  return conclude(
    {
      ...(stopped.length > 0 && { stopped: stopped.join('; ') }),
      system,
      plan: { ...plan, ...(knownIds && { baseline: knownIds }) },
      findings: merged.findings,
      fixed: fixed.filter((id) => isWanted(id) && shards.every((shard) => shard.fixed.includes(id))),
      ...(retests.length > 0 && { retests }),
      ...(skipped.length > 0 && { skipped }),
      ...rankedLacks(shards.flatMap((shard) => shard.lacks ?? [])),
      clauses: clauses.map(({ id }) => clauseEvidence(id)),
      openPoints: openPoints.map(({ id }) => ({
        id,
        ruledOut: points.flatMap((point) => (point.id === id ? point.ruledOut : [])),
      })),
      totals: counts.reduce(
        (all, key) => ({ ...all, [key]: sum(shards.map((shard) => shard.totals[key] ?? 0)) }),
        totals,
      ),
      seconds: sum(shards.map(({ seconds }) => seconds)),
      tests: mergeTests(shards, merged),
    },
    baseline,
  );
}
