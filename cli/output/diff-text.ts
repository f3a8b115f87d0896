/** A comparison's report, for people. */
import { match } from 'ts-pattern';
import type { Coverage, DiffEntry, DiffReport } from '../../model/refinement/diff-report';
import { paint, type Console } from './console';
import { count, indent, seconds, table } from './layout';
import { stopReasons, unjudgedText } from './searches-text';

const headings: Record<DiffEntry['kind'], string> = {
  deviation: 'Deviations: one side does what POSIX forbids',
  reading: 'Readings: one side takes an ambiguous text in another sense',
  narrowing: 'Narrowings: both stay within POSIX, but one allows less of its latitude',
};

function entryText(
  console: Console,
  { kind, of, name, allowedBy, forbiddenBy, clause, length, trace, reason, kernelFailed }: DiffEntry,
): string[] {
  if (kernelFailed)
    return [
      paint(console, 'strong', `${kind} of ${of}: it panics or spins (${count(length, 'call')})`),
      ...indent([...indent([trace]), `At the last line, ${reason}`]),
      '',
    ];
  const label = name ?? (kind === 'deviation' ? 'UNNAMED' : 'by its rules or its order of steps');
  return [
    paint(console, 'strong', `${kind} of ${of}: ${label}`),
    ...indent([
      `${allowedBy} allows, and ${forbiddenBy} forbids under ${clause} (${count(length, 'call')}):`,
      ...indent([trace]),
      `Under ${forbiddenBy}, ${reason}.`,
    ]),
    '',
  ];
}

function range(numbers: readonly number[]): string {
  const [least, most] = [Math.min(...numbers), Math.max(...numbers)];
  return least === most ? String(most) : `${least} to ${most}`;
}

function boundsSummary(coverage: readonly Coverage[]): string[] {
  const rows = [...new Set(coverage.map(({ mode }) => mode))].map((mode) => {
    const own = coverage.filter((each) => each.mode === mode);
    const stops = own.flatMap(({ stopped }) => (stopped ? stopReasons[stopped] : []));
    return [
      mode,
      count(new Set(own.map(({ scenario }) => scenario)).size, 'scenario'),
      `${range(own.map(({ processes }) => processes))} processes`,
      `${range(own.map(({ calls }) => calls))} calls`,
      stops.length > 0 ? `${stops[0]} in ${stops.length}` : '',
    ];
  });
  return [...table(rows), '--verbose gives the bounds of each scenario.'];
}

function checkLine({ side, verdict, failing }: NonNullable<DiffReport['checks']>[number]): string {
  return match(verdict)
    .with('passes', () => `${side} also passes "exitspec check".`)
    .with(
      'fails',
      () =>
        `${side} fails ${failing.join(' and ')} in "exitspec check", but by no trace that the other side forbids.`,
    )
    .with('no-verdict', () => `"exitspec check" was cut short on ${side}.`)
    .exhaustive();
}

/** The differences come first, and the verdict last. */
export function diffText(
  console: Console,
  { verdict, sides, differences, coverage, checks = [] }: DiffReport,
  verbose = false,
): string[] {
  const kinds = Object.keys(headings) as DiffEntry['kind'][];
  const ofKind = (kind: DiffEntry['kind']): DiffEntry[] =>
    differences
      .filter((entry) => entry.kind === kind)
      .sort((one, other) => (one.name ?? '').localeCompare(other.name ?? ''));
  const bounds = coverage.map(
    ({ scenario, mode, side, processes, calls, exhausted, stopped, seconds: time }) => [
      scenario,
      side === undefined ? mode : `${mode}, of ${sides[side]}`,
      count(processes, 'process', 'processes'),
      exhausted ? 'any number of calls' : `up to ${count(calls, 'call')}`,
      seconds(time),
      stopped ? stopReasons[stopped] : '',
    ],
  );
  const tally = kinds
    .map((kind) =>
      count(new Set(ofKind(kind).map(({ of, name, clause }) => `${of} ${name ?? clause}`)).size, kind),
    )
    .join(', ');
  const cut = coverage.some(({ stopped }) => stopped)
    ? '; the comparison was cut short, so there may be more'
    : '';
  const conclusions = {
    equivalent: `${sides.join(' and ')} are equivalent within these bounds.`,
    different: `${sides.join(' and ')} differ: ${tally}${cut}.`,
    'no-verdict': coverage.some(({ unconfirmed }) => unconfirmed)
      ? 'No verdict: a difference could be neither confirmed nor ruled out.'
      : cut === '' && checks.every(({ verdict }) => verdict !== 'no-verdict')
        ? 'No verdict: "exitspec check" tells the two apart, but no trace that was found does.'
        : 'No verdict: the comparison was cut short before any difference was found.',
  };
  return [
    ...kinds.flatMap((kind) =>
      ofKind(kind).length === 0
        ? []
        : [headings[kind], '', ...indent(ofKind(kind).flatMap((entry) => entryText(console, entry)))],
    ),
    'Traces compared',
    ...indent(verbose ? table(bounds) : boundsSummary(coverage)),
    ...indent([...unjudgedText(coverage), ...(verdict === 'different' ? [] : checks.map(checkLine))]),
    '',
    conclusions[verdict],
  ];
}
