/** The verdicts follow from what was seen alone, so what several shards saw can be put together. */
import { openPoints, type PointId } from '../../spec/open-points';
import type { ClauseResult, ConformReport, Finding, PointResult } from './report';

export interface ClauseEvidence {
  readonly id: string;
  traces: number;
  unsupported: number;
  undecided: number;
  /** What the target lacks. */
  lack?: string;
  modelOnly?: string;
}

export interface Evidence extends Omit<
  ConformReport,
  'format' | 'version' | 'verdict' | 'clauses' | 'openPoints'
> {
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
  { id, ruledOut }: Evidence['openPoints'][number],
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

function verdictOf({ findings, stopped, totals, shard }: Evidence): ConformReport['verdict'] {
  const fresh = findings.filter(({ known }) => !known);
  if (fresh.some(({ recurs }) => recurs !== 'once')) return 'fails';
  if (fresh.length > 0 || stopped !== undefined || totals.unjudged > 0) return 'no-verdict';
  if (shard !== undefined) return 'partial';
  return totals.traces > totals.unsupported ? 'passes' : 'no-verdict';
}

export function conclude(evidence: Evidence): ConformReport {
  const { baseline } = evidence.plan;
  const order = evidence.clauses.map(({ id }) => id);
  const findings = evidence.findings
    .map(({ known: _known, ...finding }): Finding => ({
      ...finding,
      ...(baseline?.includes(finding.id) && { known: true }),
    }))
    .sort(
      (one, other) => order.indexOf(one.clause) - order.indexOf(other.clause) || (one.id < other.id ? -1 : 1),
    );
  return {
    format: 'exitspec-conform',
    version: 1,
    verdict: verdictOf({ ...evidence, findings }),
    ...evidence,
    findings,
    fixed: evidence.fixed.filter((id) => !findings.some((finding) => finding.id === id)),
    clauses: evidence.clauses.map((clause) => clauseResult(clause, findings)),
    openPoints: evidence.openPoints.map((point) => pointResult(point, findings)),
  };
}
