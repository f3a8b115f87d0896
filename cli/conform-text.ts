/** The result of a campaign, for people. */
import type { Progress } from '../conformance/campaign/campaign';
import type { ClauseResult, ConformReport, Finding } from '../conformance/campaign/report';
import { clauses, type ClauseId } from '../spec/clauses';
import { paint, type Console } from './console';
import { count, indent, seconds, table, wrap } from './layout';

const barWidth = 24;

export function progressBar({ done, planned, findings, runs }: Progress): string {
  const filled = Math.round((barWidth * done) / Math.max(planned, 1));
  const bar = '#'.repeat(filled).padEnd(barWidth, '-');
  return `[${bar}] ${done}/${planned} traces, ${count(findings, 'finding')}, ${count(runs, 'run')}`;
}

function notesOn({ deviation, readings, recurs, minimal }: Finding): string[] {
  return [
    deviation &&
      `The ${deviation.profile} profile names this deviation: ${deviation.id}. ${deviation.description}`,
    readings.length > 0 && `It is allowed under --reading ${readings.join(', or ')}.`,
    recurs === 'sometimes' && 'It does not happen on every run.',
    recurs === 'once' && 'It did not happen again: it is a rare race, or the target had not settled.',
    recurs !== 'once' && !minimal && 'Shrinking was cut short.',
  ].filter((note) => typeof note === 'string');
}

function findingText(console: Console, finding: Finding, savedAs?: string): string[] {
  const { id, kind, recurs, known, message, trace, origin } = finding;
  const word = recurs !== 'always' ? 'unstable' : kind === 'forbidden' ? 'deviates' : kind;
  if (known) return [`${paint(console, 'faint', 'known')} ${id}`];
  const clause = clauses[finding.clause as ClauseId];
  return [
    `${paint(console, recurs === 'always' ? 'bad' : 'unsure', word)} ${paint(console, 'strong', id)}`,
    ...indent([
      ...wrap(`${finding.clause}: ${clause ? `${clause.text} (${clause.section})` : ''}`),
      '',
      ...indent([trace]),
      '',
      ...[`${message}.`, ...notesOn(finding)].flatMap((note) => wrap(note)),
      `Met in ${count(finding.count, 'trace')}, first in ${origin}.`,
      ...(savedAs === undefined ? [] : [`Saved as ${savedAs}`]),
    ]),
    '',
  ];
}

const styles = { conforms: 'good', deviates: 'bad', hung: 'bad', unstable: 'unsure' } as const;

function clauseTable(console: Console, results: readonly ClauseResult[]): string[] {
  const rows = results.map(({ id, verdict, findings, reason }) => [
    id,
    paint(console, styles[verdict as keyof typeof styles] ?? 'faint', verdict),
    reason ?? (findings.length > 0 ? count(findings.length, 'finding') : ''),
  ]);
  return rows.length === 0 ? [] : [...table([['Clause', 'Verdict', ''], ...rows]), ''];
}

function pointTable({ openPoints }: ConformReport): string[] {
  const decided = openPoints.filter(({ verdict }) => verdict !== 'undecided');
  if (decided.length === 0) return [];
  const undecided = openPoints.filter((point) => !decided.includes(point)).map(({ id }) => id);
  return [
    ...table([
      ['Open point', 'Option taken'],
      ...decided.map(({ id, option }) => [id, option ?? '(varies)']),
    ]),
    ...(undecided.length > 0 ? wrap(`No trace decided: ${undecided.join(', ')}.`) : []),
    '',
  ];
}

function summaryOf({ verdict, findings, totals, stopped, plan, shard }: ConformReport): string {
  const fresh = findings.filter(({ known }) => !known).length;
  const found =
    plan.baseline === undefined
      ? count(fresh, 'finding')
      : `${count(fresh, 'new finding')}, ${findings.length - fresh} known`;
  if (stopped !== undefined)
    return `${verdict === 'fails' ? 'Fails' : 'No verdict'}: ${found} so far. Stopped: ${stopped}`;
  if (verdict === 'fails') return `Fails: ${found}.`;
  if (verdict === 'passes') return `Passes: ${found}.`;
  if (verdict === 'partial')
    return `Shard ${shard!.index}/${shard!.count}: ${found}. "exitspec merge" gives the verdict.`;
  if (fresh > 0) return `No verdict: ${count(fresh, 'mismatch', 'mismatches')} could not be reproduced.`;
  return totals.unjudged > 0
    ? `No verdict: ${count(totals.unjudged, 'trace')} passed a limit of the oracle.`
    : 'No verdict: the target ran no trace in full.';
}

function effortOf({ totals, seconds: time }: ConformReport): string {
  const { traces, planned, runs, unsupported, shortened } = totals;
  return [
    `${traces === planned ? '' : `${traces.toLocaleString('en')} of `}${count(planned, 'trace')} in ${count(runs, 'run')}, ${seconds(time)}`,
    ...(unsupported > 0 ? [`${unsupported} had a line that the target lacks`] : []),
    ...(shortened > 0 ? [`${shortened} ended before a known hang or crash`] : []),
  ].join('; ');
}

export function conformText(console: Console, report: ConformReport, savedAs: readonly string[]): string[] {
  const { system, plan, findings, fixed, skipped = [], verdict } = report;
  const style = verdict === 'fails' ? 'bad' : verdict === 'no-verdict' ? 'unsure' : 'good';
  const texts = findings.map((finding, at) => findingText(console, finding, savedAs[at]));
  const remarks = [
    ...texts.filter((_, at) => findings[at].known).flat(),
    ...fixed.map((id) => `${paint(console, 'good', 'fixed')} ${id}: it can leave the baseline`),
    ...skipped.map(({ file, reason }) => `${paint(console, 'unsure', 'not run in full')} ${file}: ${reason}`),
  ];
  return [
    `${system.description}, against ${plan.variant}`,
    '',
    ...clauseTable(
      console,
      report.clauses.filter((clause) => plan.suite || clause.verdict !== 'not-run'),
    ),
    ...pointTable(report),
    ...texts.filter((_, at) => !findings[at].known).flat(),
    ...(remarks.length > 0 ? [...remarks, ''] : []),
    `${effortOf(report)}.`,
    paint(console, style, summaryOf(report)),
  ];
}
