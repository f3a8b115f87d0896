/** `exitspec diff`: tells two variants apart. */
import { existsSync } from 'node:fs';
import { saveTraces } from '../../counterexamples/save';
import { makeFolder } from '../../files/write-whole';
import { faults } from '../../model/faults';
import type { Recipe } from '../../model/recipe';
import { diff } from '../../model/refinement/diff';
import type { DiffEntry, DiffReport } from '../../model/refinement/diff-report';
import { profiles } from '../../spec/profiles';
import { unknownName } from '../../spec/suggest';
import { stopReasons } from '../check-text';
import { exitCodes, paint, print, printJson, type Console } from '../console';
import { count, indent, seconds, table } from '../layout';
import {
  recipeOf,
  repeated,
  searchOptionsOf,
  withExample,
  withSearchFlags,
  withSettingFlags,
  type SearchFlags,
  type VariantFlags,
} from '../options';
import type { AddCommand } from '../session';

type Flags = VariantFlags & SearchFlags & { scenario?: string[]; out?: string; json?: boolean };

function sideOf(word: string): Recipe {
  if (profiles.some(({ name }) => name === word)) return { profile: word };
  if (existsSync(word) || /[./]/.test(word)) return { model: word };
  if (faults.some(({ id }) => id === word)) return { fault: word };
  throw unknownName(
    'profile, model file or fault',
    word,
    [...profiles, ...faults].map(({ name }) => name),
  );
}

const headings: Record<DiffEntry['kind'], string> = {
  deviation: 'Deviations: one side does what POSIX forbids',
  reading: 'Readings: one side takes an ambiguous text in another sense',
  narrowing: 'Narrowings: both stay within POSIX, but one takes fewer of its options',
};

function entryText(
  console: Console,
  { kind, of, name, allowedBy, forbiddenBy, clause, length, trace, reason }: DiffEntry,
): string[] {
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

function diffText(console: Console, { verdict, sides, differences, coverage }: DiffReport): string[] {
  const kinds = Object.keys(headings) as DiffEntry['kind'][];
  const ofKind = (kind: DiffEntry['kind']): DiffEntry[] =>
    differences
      .filter((entry) => entry.kind === kind)
      .sort((one, other) => (one.name ?? '').localeCompare(other.name ?? ''));
  const bounds = coverage.map(({ scenario, mode, processes, calls, exhausted, stopped, seconds: time }) => [
    scenario,
    mode,
    count(processes, 'process', 'processes'),
    exhausted ? 'any number of calls' : `up to ${count(calls, 'call')}`,
    seconds(time),
    stopped ? stopReasons[stopped] : '',
  ]);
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
    'no-verdict': 'No verdict: the comparison was cut short before any difference was found.',
  };
  return [
    ...kinds.flatMap((kind) =>
      ofKind(kind).length === 0
        ? []
        : [headings[kind], '', ...indent(ofKind(kind).flatMap((entry) => entryText(console, entry)))],
    ),
    'Traces compared',
    ...indent(table(bounds)),
    '',
    conclusions[verdict],
  ];
}

export const addDiff: AddCommand = (program, session) => {
  const command = program
    .command('diff')
    .description('find the shortest traces that tell two profiles or models apart')
    .argument('<a>', 'a profile, a model file or a fault')
    .argument('<b>', 'another')
    .option('--scenario <name>', 'compare only in this scenario (repeatable)', repeated);
  withSearchFlags(withSettingFlags(command))
    .option('--out <dir>', 'save each difference there as a trace')
    .option('--json', 'print the result as JSON');
  withExample(command, 'diff posix linux', 'diff before.ts after.ts').action(
    (a: string, b: string, flags: Flags) => {
      const { console } = session;
      const [one, other] = [a, b].map((word) => ({ ...recipeOf(flags), ...sideOf(word) }));
      if (flags.out !== undefined) makeFolder(flags.out);
      const report = diff(one, other, {
        ...searchOptionsOf(flags),
        scenarios: flags.scenario,
        onProgress: console.progress,
      });
      if (flags.json) printJson(console, report);
      else print(console, ...diffText(console, report));
      if (flags.out !== undefined)
        saveTraces(
          flags.out,
          report.differences.map(({ kind, name, clause, trace }) => ({
            name: `${kind}.${name ?? clause}`,
            trace,
          })),
        );
      session.status = {
        equivalent: exitCodes.holds,
        different: exitCodes.found,
        'no-verdict': exitCodes.noVerdict,
      }[report.verdict];
    },
  );
};
