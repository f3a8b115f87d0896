/** Joins the reports of a campaign's shards. */
import { parseTrace } from '../../traces/parse';
import { buildVariant } from '../../model/loading/recipe';
import { knownAs, type KnownFinding } from './baseline';
import { isBetter } from '../triage/causes';
import { conclude, type ClauseEvidence } from './conclude';
import { rankedLacks } from './lacks';
import { mismatchesIn } from './mismatch';
import type { ConformReport, Finding, Totals } from './report';

function mergeFindings(all: readonly Finding[]): Finding[] {
  const best = new Map<string, Finding>();
  for (const finding of all) {
    const earlier = best.get(finding.id);
    const shown = earlier === undefined || isBetter(finding, earlier) ? finding : earlier;
    const readings = finding.readings.filter((reading) => earlier?.readings.includes(reading) ?? true);
    best.set(finding.id, { ...shown, readings, count: finding.count + (earlier?.count ?? 0) });
  }
  return [...best.values()];
}

/** There is no target to run the baseline's traces on, so they are compared with the findings' as POSIX reads both. */
function withKnownIds(findings: readonly Finding[], baseline: readonly KnownFinding[]): Finding[] {
  const posix = buildVariant();
  const taken = new Set(findings.map(({ id }) => id));
  return findings.map((finding) => {
    if (baseline.some(({ id }) => id === finding.id) || finding.kind !== 'forbidden') return finding;
    const mismatch = mismatchesIn({ recorded: parseTrace(finding.trace, finding.id) }, posix).at(-1);
    const free = baseline.filter(({ id }) => !taken.has(id));
    const id = mismatch === undefined ? finding.id : knownAs(finding.id, mismatch, free, posix);
    taken.add(id);
    return { ...finding, id };
  });
}

/** Joins all the shards of one campaign. */
export function mergeCampaigns(
  shards: readonly ConformReport[],
  baseline?: readonly KnownFinding[],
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
  const findings = mergeFindings(shards.flatMap((shard) => shard.findings));
  const counts = Object.keys(totals) as (keyof Totals)[];
  return conclude({
    ...(stopped.length > 0 && { stopped: stopped.join('; ') }),
    system,
    plan: { ...plan, ...(baseline && { baseline: baseline.map(({ id }) => id) }) },
    findings: baseline === undefined ? findings : withKnownIds(findings, baseline),
    fixed: fixed.filter((id) => shards.every((shard) => shard.fixed.includes(id))),
    ...(skipped.length > 0 && { skipped }),
    ...rankedLacks(shards.flatMap((shard) => shard.lacks ?? [])),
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
