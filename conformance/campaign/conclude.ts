/** Gives the verdicts. They depend only on the recorded results, so a campaign and a merge of shards share this code. */
import { openPoints, type PointId } from '../../spec/open-points';
import type { KnownResults } from './baseline';
import { comparedWith } from './comparison';
import type { ClauseResult, ConformReport, Finding, PointResult, TestResult } from './report';
import { deathKindOf, fromJson, hasFailed, isConfirmed, lineNumberIn, toJson } from './test-results';

export interface ClauseEvidence {
  readonly id: string;
  traces: number;
  unsupported: number;
  undecided: number;
  /** What the target lacks. */
  lack?: string;
  modelOnly?: string;
}

export interface CampaignResults extends Omit<
  ConformReport,
  'format' | 'version' | 'verdict' | 'clauses' | 'openPoints' | 'tests'
> {
  tests: ReadonlyMap<string, TestResult>;
  clauses: readonly ClauseEvidence[];
  openPoints: readonly Pick<PointResult, 'id' | 'ruledOut'>[];
}

function clauseResult(
  { id, traces, unsupported, undecided, lack, modelOnly }: ClauseEvidence,
  all: readonly Finding[],
): ClauseResult {
  const own = all.filter(({ clause }) => clause === id);
  const steady = own.filter(({ recurs }) => recurs === 'always');
  const result = (verdict: ClauseResult['verdict'], reason?: string): ClauseResult => ({
    id,
    verdict,
    traces,
    ...(unsupported > 0 && { unsupported }),
    ...(undecided > 0 && { undecided }),
    findings: own.map((finding) => finding.id),
    ...(reason !== undefined && { reason }),
  });
  if (steady.some(({ kind }) => kind === 'hung')) return result('hung');
  if (own.length > 0) return result(steady.length > 0 ? 'deviates' : 'unstable');
  if (modelOnly !== undefined) return result('model-only', modelOnly);
  // Another bug that spoils a test can hide this clause's own.
  if (undecided > 0) return result('undecided', lack);
  if (traces > 0) return result('conforms', lack);
  return unsupported > 0 ? result('unsupported', lack) : result('not-run');
}

function pointResult(
  { id, ruledOut }: CampaignResults['openPoints'][number],
  findings: readonly Finding[],
): PointResult {
  const options = Object.keys(openPoints[id as PointId]?.options ?? {});
  const left = options.filter((option) => !ruledOut.includes(option));
  // An option that the variant forbids shows in a finding, and never in an allowed trace.
  const shown = left.filter((option) =>
    findings.some(({ readings, recurs }) => recurs === 'always' && readings.includes(`${id}=${option}`)),
  );
  const fitting = shown.length > 0 ? shown : left;
  const excluded = options.filter((option) => ruledOut.includes(option));
  if (fitting.length === 1) return { id, verdict: 'taken', option: fitting[0], ruledOut: excluded };
  return { id, verdict: fitting.length === 0 ? 'varies' : 'undecided', ruledOut: excluded };
}

/** With no baseline, every failure is new. */
const isNewFailure = (test: TestResult): boolean => hasFailed(test) && (test.change ?? 'new') === 'new';

/** By their keys, those that fail soonest first. */
export function newFailuresIn({ tests }: ConformReport): [string, TestResult][] {
  const firstLine = ({ wrong = [] }: TestResult): number =>
    Math.min(...wrong.map(lineNumberIn), Number.MAX_SAFE_INTEGER);
  return [...fromJson(tests)]
    .filter(([, test]) => isNewFailure(test))
    .sort(([, one], [, other]) => firstLine(one) - firstLine(other));
}

function verdictOf({
  tests,
  retests = [],
  stopped,
  totals,
  shard,
}: CampaignResults): ConformReport['verdict'] {
  const results = [...tests.values()];
  const failures = results.filter(isNewFailure);
  // A target that crashes twice has confirmed it, even if no one test makes it crash again.
  const crashes = failures.filter(({ wrong = [] }) => wrong.some((line) => deathKindOf(line) === 'crashed'));
  if (failures.some(isConfirmed) || crashes.length > 1) return 'fails';
  if (failures.length > 0 || stopped !== undefined || totals.unjudged > 0) return 'no-verdict';
  if (results.some(({ change }) => change === 'not-observed' || change === 'undecided')) return 'no-verdict';
  if (retests.some(({ result }) => result === 'not-observed')) return 'no-verdict';
  if (shard !== undefined) return 'partial';
  return totals.traces > Math.max(totals.unsupported, totals.incomplete ?? 0) ? 'passes' : 'no-verdict';
}

/** If no baseline is given, the tests keep any comparison that their shards made. */
export function conclude(results: CampaignResults, baseline?: KnownResults): ConformReport {
  const tests = new Map(results.tests);
  if (baseline !== undefined)
    for (const [key, test] of tests) tests.set(key, comparedWith(baseline, key, test));
  const isKnown = ({ id }: Finding): boolean => {
    const own = [...tests.values()].filter((test) => test.findings?.includes(id));
    const isExcused = ({ change }: TestResult): boolean => change === 'known' || change === 'alike';
    return results.plan.baseline?.includes(id) || (own.length > 0 && own.every(isExcused));
  };
  const order = results.clauses.map(({ id }) => id);
  const findings = results.findings
    .map(({ known: _known, ...finding }): Finding => ({
      ...finding,
      ...(isKnown(finding) && { known: true }),
    }))
    .sort(
      (one, other) => order.indexOf(one.clause) - order.indexOf(other.clause) || (one.id < other.id ? -1 : 1),
    );
  return {
    format: 'exitspec-conform',
    version: 1,
    verdict: verdictOf({ ...results, tests }),
    ...results,
    findings,
    fixed: results.fixed.filter((id) => !findings.some((finding) => finding.id === id)),
    clauses: results.clauses.map((clause) => clauseResult(clause, findings)),
    openPoints: results.openPoints.map((point) => pointResult(point, findings)),
    tests: toJson(tests),
  };
}
