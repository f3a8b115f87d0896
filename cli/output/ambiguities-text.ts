/** The open points, for people. */
import type { BrokenProperty, OrderFindings, PairFindings } from '../../review/findings';
import * as phrases from '../../review/phrases';
import type { OptionReport, PointReport } from '../../review/point-report';
import { paint, type Console } from './console';
import { count, indent, table, wrap } from './layout';

export function listingText(console: Console, reports: readonly PointReport[], variant: string): string[] {
  const entry = (report: PointReport): string[] => {
    const { kind, edition, question, options, noWitness } = report;
    const facts = [kind, edition && `${edition} only`, noWitness && 'no witness'].filter(Boolean);
    const choices = options.map(({ id, allowed }) => (allowed ? `${id}*` : id));
    return [
      `${paint(console, 'strong', phrases.titleOf(report))} (${facts.join(', ')}): ${choices.join(' | ')}`,
      ...indent(wrap(question)),
    ];
  };
  return [
    'Ambiguities: the text can be read in two ways',
    '',
    ...reports.filter(({ kind }) => kind === 'ambiguous').flatMap(entry),
    '',
    'Latitude: the text leaves the choice open',
    '',
    ...reports.filter(({ kind }) => kind !== 'ambiguous').flatMap(entry),
    '',
    `${count(reports.length, 'open point')}; * marks the readings that ${variant} allows.`,
    '"exitspec ambiguities ID" shows the witnesses of one; --reading ID=READING takes a reading on any command.',
  ];
}

/** The message names the processes of its own trace. */
const brokenPropertyText = ({ property, message, trace }: BrokenProperty): string[] => [
  ...wrap(`Breaks ${property}: ${message}. The run:`),
  ...indent([trace]),
];

function optionText(console: Console, option: OptionReport, variant: string): string[] {
  const { id, text, allowed, witness, breaks, flags } = option;
  const shown = witness
    ? [
        `Shortest witness (${phrases.describeWitness(witness)}), allowed with ${flags.join(' ')}:`,
        ...indent([witness.trace]),
        phrases.describeContrast(witness),
      ]
    : wrap(phrases.whyNoWitness(option));
  return [
    `${paint(console, 'strong', `Reading ${id}`)} (${allowed ? 'allowed' : 'not allowed'} by ${variant})`,
    ...indent([
      ...wrap(text),
      ...shown,
      ...(breaks.length > 0 ? breaks.flatMap(brokenPropertyText) : [phrases.describeSafety(option)]),
    ]),
    '',
  ];
}

export function pointReportText(console: Console, report: PointReport, variant: string): string[] {
  const { kind, edition, question, links, clauses, problem, parts, partOf, noWitness, practice } = report;
  const section = (heading: string, lines: string[]): string[] =>
    lines.length === 0 ? [] : [paint(console, 'strong', heading), ...indent(lines), ''];
  const related = parts.flatMap(({ question, points = [], answer }) =>
    wrap([question, answer, ...points.map((id) => `See ${id}.`)].filter(Boolean).join(' ')),
  );
  const measured = practice.map((each) => [each.system, phrases.describePractice(each)]);
  return [
    ...section(phrases.titleOf(report), [
      ...wrap(question),
      `Kind: ${kind}${edition ? ` (${edition} only)` : ''}.`,
      ...links.map(({ section, url }) => `${section}: ${url}`),
      ...clauses.map((clause) => `Clause: ${clause}.`),
      ...(problem === undefined ? [] : ['', ...wrap(problem)]),
    ]),
    ...section('No witness', noWitness === undefined ? [] : wrap(noWitness)),
    ...report.options.flatMap((option) => optionText(console, option, variant)),
    ...section('Related questions', [...related, ...partOf.map((id) => `This is a part of ${id}.`)]),
    ...section('Measured systems', measured.length > 0 ? table(measured) : ['None; add one with --results.']),
    ...wrap(phrases.describeBounds(report)),
  ];
}

export function ordersText(orders: OrderFindings): string[] {
  const rows = orders.witnesses
    .filter(({ modelOnly }) => !modelOnly)
    .map(({ first, second, trace, settledBy = '' }) => [
      first,
      second,
      trace.trimEnd().replace(/ +/g, ' ').split('_exit 0\n')[1].replaceAll('\n', '; '),
      settledBy,
    ]);
  const list = (heading: string, pairs: string[][], word: string): string[] =>
    wrap(`${heading}: ${pairs.map((pair) => pair.join(` ${word} `)).join(', ') || 'none'}.`);
  return [
    ...table([['Done', 'Not yet', 'Seen after B _exit 0', 'Forbidden by'], ...rows]),
    '',
    ...list('Fixed', orders.fixed, 'before'),
    ...list('Not observable', orders.unobservable, 'and'),
    '',
    ...wrap(phrases.ordersSummary(orders)),
    '--json and --out give whole traces, with those that only a model can run.',
  ];
}

export function pairsText(pairs: PairFindings): string[] {
  return [
    ...pairs.conflicts.flatMap((conflict) => [
      `${conflict.readings.join(' with ')}${conflict.safeAlone ? ' (each is safe alone)' : ''}`,
      ...indent(brokenPropertyText(conflict)),
      '',
    ]),
    ...wrap(phrases.pairsSummary(pairs)),
  ];
}
