/** Joins the findings of a campaign's shards. */
import { parseTrace } from '../../traces/parse';
import { buildVariant } from '../../model/loading/recipe';
import type { KnownFinding } from '../campaign/baseline';
import type { MergedFindings } from '../campaign/merge';
import { mismatchesIn } from '../campaign/mismatch';
import type { Finding } from '../campaign/report';
import { isBetter } from './causes';
import { knownAs } from './known-findings';

function onePerId(all: readonly Finding[]): Finding[] {
  const best = new Map<string, Finding>();
  for (const finding of all) {
    const earlier = best.get(finding.id);
    const shown = earlier === undefined || isBetter(finding, earlier) ? finding : earlier;
    const readings = finding.readings.filter((reading) => earlier?.readings.includes(reading) ?? true);
    best.set(finding.id, { ...shown, readings, count: finding.count + (earlier?.count ?? 0) });
  }
  return [...best.values()];
}

/** There is no target to run the baseline's traces on, so they are compared with the findings' traces under `posix`. */
function idsInBaseline(findings: readonly Finding[], baseline: readonly KnownFinding[]): Map<string, string> {
  const posix = buildVariant();
  const taken = new Set(findings.map(({ id }) => id));
  const renamed = new Map<string, string>();
  for (const { id, kind, trace } of findings) {
    const free = baseline.filter((known) => !taken.has(known.id));
    if (free.length === 0 || kind !== 'forbidden' || baseline.some((known) => known.id === id)) continue;
    const mismatch = mismatchesIn({ recorded: parseTrace(trace, id) }, posix).at(-1);
    if (mismatch === undefined) continue;
    renamed.set(id, knownAs(id, mismatch, free, posix));
    taken.add(renamed.get(id)!);
  }
  return renamed;
}

export function mergeFindings(
  all: readonly Finding[],
  baseline: readonly KnownFinding[] = [],
): MergedFindings {
  const findings = onePerId(all);
  const renamed = idsInBaseline(findings, baseline);
  const idFor = (id: string): string => renamed.get(id) ?? id;
  return { findings: findings.map((finding) => ({ ...finding, id: idFor(finding.id) })), idFor };
}
