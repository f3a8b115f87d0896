/** A check's report, for people. A pass fits one screen, and a failure comes first. */
import { match } from 'ts-pattern';
import type { CheckReport, Counterexample, PropertyResult } from '../../model/check/report';
import { standardProperties } from '../../properties';
import { paint, type Console } from './console';
import { storiesText } from './counterexample-text';
import { count, indent, seconds, table, wrap } from './layout';
import { boundsText, searchTable, unjudgedText } from './searches-text';

/** The three main invariants, which the report lists even when it is short. */
const invariants = standardProperties.slice(0, 3).map(({ id }) => id);

function verdictOf(
  console: Console,
  { plan, counterexamples }: CheckReport,
  { id, verdict, expected, passes, premise }: PropertyResult,
): string[] {
  const known = plan.deviations.filter(({ breaks }) => breaks.includes(id)).map((deviation) => deviation.id);
  const why = known.length > 0 ? `known deviation ${known.join(', ')}` : 'POSIX does not promise it';
  if (verdict === 'not-exercised')
    return [paint(console, passes ? 'faint' : 'bad', 'not exercised'), id, `never reached: ${premise}`];
  if (verdict === 'fails' && passes && counterexamples.some((found) => found.property === id && found.unseen))
    return [
      paint(console, 'unsure', 'unseen'),
      id,
      "it fails in the model's fields, but no program could see that",
    ];
  if (verdict === 'holds')
    return passes
      ? [paint(console, 'good', 'holds'), id, '']
      : [paint(console, 'bad', 'NO FAILURE'), id, `expected to fail: ${why}`];
  const asExpected = expected === 'fails' && (passes || plan.named);
  return asExpected
    ? [paint(console, 'unsure', 'fails'), id, `as expected: ${why}`]
    : [paint(console, 'bad', 'FAILS'), id, ''];
}

function conclusion(console: Console, report: CheckReport): string {
  const { properties, searches, plan, shard } = report;
  const ids = (test: (result: PropertyResult) => boolean): string[] =>
    properties.filter(test).map(({ id }) => id);
  const states = searches.reduce((sum, search) => sum + (search.states ?? 0), 0);
  const effort = `${count(states, 'state')}, ${seconds(report.seconds)}`;
  const holding = ids(({ verdict }) => verdict === 'holds').length;
  const failing = ids(({ verdict, expected }) => verdict === 'fails' && expected === 'fails').length;
  const having = plan.only === undefined ? '' : ` with only ${plan.only.join(', ')}`;
  const lacking = having + (plan.unsupported === undefined ? '' : ` without ${plan.unsupported.join(', ')}`);
  const asExpected = failing > 0 ? `, and ${count(failing, 'fails', 'fail')} as expected` : '';
  const held = `${count(holding, 'property holds', 'properties hold')} within the bounds above${asExpected}`;
  const failed = ids(({ passes, verdict }) => !passes && verdict !== 'undecided');
  const text = match(report.verdict)
    .with('passes', () => `${paint(console, 'good', 'PASS')} ${plan.variant}${lacking}: ${held}`)
    .with('fails', () => `${paint(console, 'bad', 'FAIL')} ${plan.variant}: ${failed.join(', ')}`)
    .with(
      'partial',
      () =>
        `Shard ${shard!.index} of ${shard!.count} found nothing unexpected; only "exitspec merge" of all shards gives a verdict`,
    )
    .with(
      'no-verdict',
      () => `${paint(console, 'unsure', 'NO VERDICT')} ${plan.variant}: ${whyNoVerdict(report)}`,
    )
    .exhaustive();
  return `${text} (${effort}).`;
}

function whyNoVerdict({ searches }: CheckReport): string {
  const stops = searches.flatMap(({ stopped }) => stopped ?? []);
  if (stops.includes('interrupt')) return 'the check was interrupted; the table says what was covered';
  if (stops.length > 0) return 'a search was cut short; the table says what was covered';
  if (searches.some(({ unconfirmed }) => unconfirmed))
    return 'a difference from POSIX could be neither confirmed nor ruled out';
  return 'these bounds never put the property to the test';
}

const section = (title: string, lines: readonly string[]): string[] =>
  lines.length === 0 ? [] : [title, ...indent(lines), ''];

function notesOf(report: CheckReport): string[] {
  const { plan, properties, counterexamples } = report;
  const note = (text: string, names: readonly string[]): string[] =>
    names.length === 0 ? [] : wrap(`${text}: ${names.join(', ')}.`);
  const idle = properties
    .filter(({ verdict, passes }) => verdict === 'not-exercised' && passes)
    .map(({ id }) => id);
  return [
    ...unjudgedText(report.searches),
    ...note('Left out, since the model lacks them', plan.unsupported ?? []),
    ...note(
      'Known deviations',
      plan.deviations.map(({ id }) => id),
    ),
    ...note("Broken in the model's fields, where no program was found that could see it", [
      ...new Set(counterexamples.filter(({ unseen }) => unseen).map(({ property }) => property)),
    ]),
    ...(idle.length > 8
      ? [`${idle.length} properties were not exercised: no run reached their premises.`]
      : note('Not exercised, since no run reached the premise', idle)),
  ];
}

function propertyTable(console: Console, report: CheckReport, verbose: boolean): string[] {
  const { properties, plan } = report;
  const decided = properties.filter(({ verdict }) => verdict !== 'undecided');
  const isOwn = (id: string): boolean => !standardProperties.some((property) => property.id === id);
  const isWorthListing = ({ id, verdict, passes }: PropertyResult): boolean =>
    !passes ||
    (verdict === 'fails' && plan.deviations.some(({ breaks }) => breaks.includes(id))) ||
    ((invariants.includes(id) || isOwn(id)) && verdict !== 'not-exercised');
  const shown = verbose || plan.named ? decided : decided.filter(isWorthListing);
  const undecided = properties.length - decided.length;
  const others = decided.filter((result) => !shown.includes(result) && result.verdict === 'holds').length;
  return [
    ...table(shown.map((result) => verdictOf(console, report, result))),
    ...(others > 0 ? [`and ${count(others, 'more holds', 'more hold')}; --verbose lists all`] : []),
    ...(undecided > 0
      ? [
          `${count(undecided, 'property is', 'properties are')} undecided, since not every search reached its bound`,
        ]
      : []),
  ];
}

export function checkText(
  console: Console,
  report: CheckReport,
  savedAs: ReadonlyMap<Counterexample, string> = new Map(),
  verbose = false,
): string[] {
  const { plan, searches, verdict, unreached = [] } = report;
  const surprises = storiesText(console, report, savedAs, ({ expected }) => !expected || plan.named);
  if (surprises.length > 0 && !verbose) return [...surprises, conclusion(console, report)];
  const isKernel = plan.only !== undefined;
  const cutShort = searches.some(({ stopped }) => stopped !== undefined);
  return [
    ...surprises,
    ...(verbose ? storiesText(console, report, savedAs, ({ expected }) => expected && !plan.named) : []),
    ...section(
      'Known deviations',
      verbose ? table(plan.deviations.map(({ id, description }) => [id, description])) : [],
    ),
    ...section('Properties', propertyTable(console, report, verbose)),
    ...section(
      'Searches',
      verbose || cutShort || verdict === 'partial'
        ? searchTable(searches, isKernel)
        : boundsText(searches, isKernel),
    ),
    ...section('Notes', notesOf(report)),
    ...section(
      'Branches of the model that no run reached',
      unreached.map(({ file, line, never }) => `${file}:${line}: ${never}`),
    ),
    conclusion(console, report),
  ];
}
