/** Joins the reports of a campaign's shards. */
import { conclude, type ClauseEvidence } from './conclude';
import type { ConformReport, Finding, Totals } from './report';
import { isBetter } from './triage';

function mergeFindings(all: readonly Finding[]): Finding[] {
  const best = new Map<string, Finding>();
  for (const finding of all) {
    const earlier = best.get(finding.id);
    const shown = earlier === undefined || isBetter(finding, earlier) ? finding : earlier;
    best.set(finding.id, { ...shown, count: finding.count + (earlier?.count ?? 0) });
  }
  return [...best.values()];
}

/** Joins all the shards of one campaign. */
export function mergeCampaigns(shards: readonly ConformReport[], baseline?: string[]): ConformReport {
  const [{ system, plan, clauses, openPoints, totals, fixed }] = shards;
  const sum = (numbers: number[]): number => numbers.reduce((total, number) => total + number, 0);
  const clauseEvidence = (id: string): ClauseEvidence => {
    const results = shards.flatMap((shard) => shard.clauses.filter((clause) => clause.id === id));
    const reasonFor = (wanted: string): string | undefined =>
      results.find(({ verdict }) => verdict === wanted)?.reason;
    const traces = sum(results.map((result) => result.traces));
    return { id, traces, unsupported: reasonFor('unsupported'), modelOnly: reasonFor('model-only') };
  };
  const points = shards.flatMap((shard) => shard.openPoints);
  const stopped = shards.flatMap(({ shard, stopped }) =>
    stopped ? `shard ${shard!.index}: ${stopped}` : [],
  );
  const skipped = shards.flatMap((shard) => shard.skipped ?? []);
  const counts = Object.keys(totals) as (keyof Totals)[];
  return conclude({
    ...(stopped.length > 0 && { stopped: stopped.join('; ') }),
    system,
    plan: { ...plan, ...(baseline && { baseline }) },
    findings: mergeFindings(shards.flatMap((shard) => shard.findings)),
    fixed: fixed.filter((id) => shards.every((shard) => shard.fixed.includes(id))),
    ...(skipped.length > 0 && { skipped }),
    clauses: clauses.map(({ id }) => clauseEvidence(id)),
    openPoints: openPoints.map(({ id }) => ({
      id,
      ruledOut: points.flatMap((point) => (point.id === id ? point.ruledOut : [])),
    })),
    totals: counts.reduce(
      (all, key) => ({ ...all, [key]: sum(shards.map((shard) => shard.totals[key])) }),
      totals,
    ),
    seconds: sum(shards.map(({ seconds }) => seconds)),
  });
}
