/** The result of a campaign, for people. */
import type { Progress } from '../../conformance/campaign/campaign';
import type { ClauseResult, ConformReport, Finding, Lack, System } from '../../conformance/campaign/report';
import { gradeWords } from '../../model/oracle/grade';
import { clauses, type ClauseId } from '../../spec/clauses';
import { paint, type Console } from './console';
import { summaryOf, testRemarks } from './conform-tests-text';
import { count, indent, seconds, table, thousands, wrap } from './layout';

const barWidth = 24;

export function progressBar({ done, planned, findings, runs }: Progress): string {
  const filled = Math.round((barWidth * done) / Math.max(planned, 1));
  const bar = '#'.repeat(filled).padEnd(barWidth, '-');
  return `[${bar}] ${done}/${planned} traces, ${count(findings, 'finding')}, ${count(runs, 'run')}`;
}

function notesOn({ deviation, recurs, minimal }: Finding): string[] {
  return [
    deviation &&
      `The ${deviation.profile} profile names this deviation: ${deviation.id}. ${deviation.description}`,
    recurs === 'sometimes' && 'It does not happen on every run.',
    recurs === 'once' && 'It did not happen again: it is a rare race, or the target had not settled.',
    recurs !== 'once' && !minimal && 'Shrinking was cut short.',
  ].filter((note) => typeof note === 'string');
}

export const headingOf = ({ description }: System, variant: string): string[] => [
  `${description}, against ${variant}`,
  '',
];

export function findingText(console: Console, finding: Finding, savedAs?: string): string[] {
  const { id, kind, recurs, message, trace, origin } = finding;
  const word = recurs !== 'always' ? 'unstable' : kind === 'forbidden' ? 'deviates' : kind;
  const clause = clauses[finding.clause as ClauseId];
  return [
    `${paint(console, recurs === 'always' ? 'bad' : 'unsure', word)} ${paint(console, 'strong', id)}`,
    ...indent([
      ...wrap(`${finding.clause}: ${clause ? `${clause.text} (${clause.section})` : ''}`),
      '',
      ...indent([trace]),
      '',
      ...[`${message}.`, ...notesOn(finding)].flatMap((note) => wrap(note)),
      ...(finding.console ? ["The console's last lines:", ...indent(finding.console)] : []),
      `First met in ${origin}.`,
      ...(savedAs === undefined ? [] : [`Saved as ${savedAs}`]),
    ]),
    '',
  ];
}

/** What only the whole campaign can tell of each finding. */
function findingTable(findings: readonly Finding[]): string[] {
  const rows = findings.map(({ id, count, grade, readings }) => [
    id,
    thousands(count),
    grade === undefined ? '' : gradeWords[grade],
    readings.length > 0 ? `allowed under --reading ${readings.join(', or ')}` : '',
  ]);
  return rows.length === 0 ? [] : [...table([['Finding', 'Traces', 'Grade', ''], ...rows]), ''];
}

function lackTable(lacks: readonly Lack[]): string[] {
  return table([
    ['Traces', 'Not run in full, since'],
    ...lacks.map(({ reason, traces }) => [thousands(traces), reason]),
  ]);
}

const styles = {
  conforms: 'good',
  deviates: 'bad',
  hung: 'bad',
  unstable: 'unsure',
  undecided: 'unsure',
} as const;

function remarkOn({
  verdict,
  traces,
  unsupported,
  undecided = 0,
  findings,
  reason = '',
}: ClauseResult): string {
  if (findings.length > 0) return count(findings.length, 'finding');
  if (verdict === 'undecided')
    return `${count(undecided, 'trace')} forbidden or not run to the end, ${thousands(traces)} allowed`;
  if (verdict !== 'conforms' || unsupported === undefined) return reason;
  return `but ${thousands(unsupported)} of ${count(traces + unsupported, 'test')} could not run: ${reason}`;
}

function clauseTable(console: Console, results: readonly ClauseResult[]): string[] {
  const rows = results.map((result) => [
    result.id,
    paint(console, styles[result.verdict as keyof typeof styles] ?? 'faint', result.verdict),
    remarkOn(result),
  ]);
  return rows.length === 0 ? [] : [...table([['Clause', 'Verdict', ''], ...rows]), ''];
}

function clauseCounts(results: readonly ClauseResult[]): string[] {
  const words = [
    'deviates',
    'hung',
    'unstable',
    'conforms',
    'undecided',
    'unsupported',
    'model-only',
    'not-run',
  ];
  const counts = words.flatMap((word) => {
    const number = results.filter((result) => result.verdict === word).length;
    return number === 0 ? [] : `${number} ${number > 1 ? word.replace(/(?<=deviate|conform)s/, '') : word}`;
  });
  return wrap(`Clauses: ${counts.join(', ')}. --verbose lists them.`);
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

function effortOf({ totals, seconds: time }: ConformReport): string {
  const { traces, planned, runs, unsupported, shortened, unjudged, unexplained = 0, deaths = 0 } = totals;
  return [
    `${traces === planned ? '' : `${traces.toLocaleString('en')} of `}${count(planned, 'trace')} in ${count(runs, 'run')}, ${seconds(time)}`,
    ...(unsupported > 0 ? [`${unsupported} had a line that the target lacks`] : []),
    ...(shortened > 0 ? [`${shortened} ended before a known hang or crash`] : []),
    ...(unjudged > 0 ? [`${unjudged} could not be judged`] : []),
    ...(unexplained > 0 ? [`${unexplained} were judged, but were too large to explain in full`] : []),
    ...(deaths > 0 ? [`the target crashed or hung ${count(deaths, 'time')}`] : []),
  ].join('; ');
}

export interface Presentation {
  readonly verbose?: boolean;
  /** The path of each finding's trace. */
  readonly savedAs: readonly string[];
  /** The IDs of the findings that were printed, under the heading, as they were confirmed. */
  readonly printed?: ReadonlySet<string>;
}

/** Of a list that has no end, a screen has room for so many. */
const mostRemarks = 5;

export function conformText(console: Console, report: ConformReport, shown: Presentation): string[] {
  const { system, plan, findings, fixed, skipped = [], lacks = [], verdict } = report;
  const { verbose, savedAs, printed = new Set() } = shown;
  const style = verdict === 'fails' ? 'bad' : verdict === 'no-verdict' ? 'unsure' : 'good';
  const some = (lines: string[]): string[] =>
    verbose || lines.length <= mostRemarks + 1
      ? lines
      : [...lines.slice(0, mostRemarks), `… and ${thousands(lines.length - mostRemarks)} more`];
  const remarks = [
    ...some(
      findings.filter(({ known }) => known).map(({ id }) => `${paint(console, 'faint', 'known')} ${id}`),
    ),
    ...fixed.map((id) => `${paint(console, 'good', 'fixed')} ${id}: it can leave the baseline`),
    ...testRemarks(console, report, some),
    ...some(
      skipped
        .filter(({ file }) => !report.retests?.some(({ name }) => name === file))
        .map(({ file, reason }) => `${paint(console, 'unsure', 'not run in full')} ${file}: ${reason}`),
    ),
  ];
  const tested = report.clauses.filter((clause) => plan.suite || clause.verdict !== 'not-run');
  return [
    ...(printed.size === 0 ? headingOf(system, plan.variant) : []),
    ...findings.flatMap((finding, at) =>
      finding.known || printed.has(finding.id) ? [] : findingText(console, finding, savedAs[at]),
    ),
    ...findingTable(findings.filter(({ known }) => !known)),
    ...(lacks.length > 0 ? [...some(lackTable(lacks)), ''] : []),
    ...(remarks.length > 0 ? [...remarks, ''] : []),
    ...(verbose
      ? [...clauseTable(console, tested), ...pointTable(report)]
      : plan.suite
        ? clauseCounts(tested)
        : []),
    `${effortOf(report)}.`,
    paint(console, style, summaryOf(report)),
  ];
}
