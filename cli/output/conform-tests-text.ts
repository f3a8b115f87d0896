/** What a campaign's report says of single tests, and the verdict that rests on them. */
import { newFailuresIn } from '../../conformance/campaign/conclude';
import type { ConformReport, TestResult } from '../../conformance/campaign/report';
import { deathKindOf, fromJson, isConfirmed } from '../../conformance/campaign/test-results';
import { paint, type Console } from './console';
import { count, indent, thousands } from './layout';

const testsIn = (report: ConformReport): TestResult[] => [...fromJson(report.tests).values()];

const changed = (report: ConformReport, change: TestResult['change']): TestResult[] =>
  testsIn(report).filter((test) => test.change === change);

function failureText({ name, wrong = [], reason, was }: TestResult): string {
  const why = reason !== undefined && wrong.some(deathKindOf) ? `, ${reason}` : '';
  return `${name}, at ${wrong.join('; ')}${why}${was === undefined ? '' : ` (was ${was})`}`;
}

/** `some` shortens a long list. */
export function testRemarks(
  console: Console,
  report: ConformReport,
  some: (lines: string[]) => string[],
): string[] {
  const { retests = [], plan, findings } = report;
  const list = (style: 'good' | 'bad' | 'unsure', word: string, texts: string[]): string[] =>
    some(texts.map((text) => `${paint(console, style, word)} ${text}`));
  const withReason = ({ name, reason }: { name?: string; reason?: string }): string =>
    `${name}: ${reason ?? 'a line has no result'}`;
  const filesThatAre = (result: string): string[] =>
    retests.filter((each) => each.source === 'file' && each.result === result).map(({ name }) => name);

  const failures = newFailuresIn(report).map(([, test]) => test);
  const flakes = failures.filter(({ recurs }) => recurs === 'once');
  // With no baseline the findings tell of the failures, all but those that were too late to be examined.
  const isTold = (test: TestResult): boolean =>
    plan.baseline === undefined &&
    findings.length > 0 &&
    (test.findings !== undefined || !test.wrong?.some(deathKindOf));
  const listed = failures.filter((test) => !flakes.includes(test) && !isTold(test));
  const example = listed.find(({ trace }) => trace);
  const unobserved = retests.filter(({ result }) => result === 'not-observed');
  return [
    ...list('bad', 'newly fails', listed.map(failureText)),
    ...(example ? [`The run of ${example.name}:`, ...indent([example.trace!])] : []),
    ...list('unsure', 'flake', flakes.map(failureText)),
    ...list('unsure', 'by likeness', changed(report, 'alike').map(failureText)),
    ...list('good', 'fixed', filesThatAre('fixed')),
    ...list('bad', 'still failing', filesThatAre('still-failing')),
    ...list(
      'unsure',
      'not seen this time',
      retests.filter(({ result }) => result === 'intermittent').map(({ name }) => name),
    ),
    ...list('unsure', 'not observed', [...unobserved, ...changed(report, 'not-observed')].map(withReason)),
    ...list(
      'unsure',
      'not judged',
      testsIn(report)
        .filter(({ result }) => result === 'unjudged')
        .map(withReason),
    ),
  ];
}

function whyNoVerdict(report: ConformReport): string {
  const { totals, retests = [] } = report;
  const flakes = newFailuresIn(report).length;
  const saved = retests.filter(({ result }) => result === 'not-observed').length;
  const [lost, undecided] = [changed(report, 'not-observed').length, changed(report, 'undecided').length];
  const reasons = [
    flakes > 0 && `${count(flakes, 'failure')} could not be reproduced`,
    saved > 0 && `${count(saved, 'saved finding')} could not be observed`,
    lost > 0 && `${count(lost, 'test')} of the baseline could not be observed as far as before`,
    undecided > 0 && `${count(undecided, 'failure')} could not be compared with the baseline's findings`,
    totals.unjudged > 0 && `${count(totals.unjudged, 'trace')} could not be judged`,
  ].filter((reason) => reason !== false);
  return reasons.join('; ') || 'the target ran no trace in full';
}

/** How the tests stand to the baseline, and how much of that rests on likeness. */
function comparisonOf(report: ConformReport): string {
  const [known, alike, fixed] = (['known', 'alike', 'fixed'] as const).map(
    (change) => changed(report, change).length,
  );
  const failures = newFailuresIn(report).filter(([, test]) => isConfirmed(test)).length;
  const counts = [`${thousands(failures)} newly failing`, `${thousands(known)} failing as recorded`];
  const flakes = newFailuresIn(report).length - failures;
  if (flakes > 0) counts.push(count(flakes, 'flake'));
  if (fixed > 0) counts.push(`${thousands(fixed)} fixed`);
  if (alike > 0) counts.push(`${thousands(alike)} matched only by likeness, which can hide a new bug`);
  const advice = alike + fixed > 0 ? ' To renew the baseline, give it to --write-baseline too.' : '';
  return ` Tests: ${counts.join(', ')}.${advice}`;
}

export function summaryOf(report: ConformReport): string {
  const { verdict, findings, stopped, plan, shard } = report;
  const fresh = findings.filter(({ known }) => !known).length;
  const hasBaseline = plan.baseline !== undefined;
  const found = hasBaseline
    ? `${count(fresh, 'new finding')}, ${findings.length - fresh} known`
    : count(fresh, 'finding');
  const tests = hasBaseline ? comparisonOf(report) : '';
  if (stopped !== undefined)
    return `${verdict === 'fails' ? 'Fails' : 'No verdict'}: ${found} so far.${tests} Stopped: ${stopped}`;
  if (verdict === 'fails') return `Fails: ${found}.${tests}`;
  if (verdict === 'passes') return `Passes: ${found}.${tests}`;
  if (verdict === 'partial')
    return `Shard ${shard!.index}/${shard!.count}: ${found}.${tests} "exitspec merge" gives the verdict.`;
  return `No verdict: ${whyNoVerdict(report)}.${tests}`;
}
