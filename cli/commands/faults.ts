/** `exitspec faults`: lists the seeded faults, and how each is caught. */
import { faults } from '../../model/faults';
import type { Fault } from '../../model/faults/fault';
import { catchFault, type Catch } from '../../model/faults/matrix';
import { buildVariant } from '../../model/recipe';
import { clauses } from '../../spec/clauses';
import { exitCodes, paint, print, printJson, type Console } from '../console';
import { count, table } from '../layout';
import {
  recipeOf,
  searchOptionsOf,
  wholeNumber,
  withExample,
  withSearchFlags,
  withSettingFlags,
  type SearchFlags,
} from '../options';
import type { AddCommand } from '../session';
import { only, printListing, type ListingFlags } from './listings';

type Flags = ListingFlags & SearchFlags & { check?: boolean; refinement?: boolean; seed?: number };

function matrixText(
  console: Console,
  rows: readonly (Catch & Pick<Fault, 'field' | 'unobservable'>)[],
  byRefinement: boolean,
): string[] {
  const length = (value: number | null | undefined): string =>
    value === null ? 'missed' : String(value ?? '-');
  const cells = rows.map(({ id, field, properties, shortest, shrunk, refinement, unobservable }) => [
    id,
    length(field),
    properties.join(', ') || paint(console, 'bad', 'NOT CAUGHT'),
    length(shortest),
    length(shrunk),
    ...(byRefinement ? [length(unobservable ? undefined : refinement)] : []),
  ]);
  const left = rows.filter(({ verdict }) => verdict !== 'caught');
  return [
    ...table([
      ['fault', 'field', 'caught by', 'shortest', 'random', ...(byRefinement ? ['refinement'] : [])],
      ...cells,
    ]),
    '',
    'Lengths are in calls. "random" is what fast-check alone found and shrank; it is run for the field faults.',
    ...(byRefinement
      ? rows.flatMap(({ id, unobservable }) =>
          unobservable ? [`No trace shows ${id}: ${unobservable}.`] : [],
        )
      : []),
    left.length === 0
      ? `${count(rows.length, 'fault')} caught; none survives.`
      : `Not caught: ${left.map(({ id, verdict }) => `${id} (${verdict})`).join(', ')}.`,
  ];
}

export const addFaults: AddCommand = (program, session) => {
  const command = program
    .command('faults')
    .description('list the seeded faults, or show that each is caught')
    .argument('[id]', 'just this one')
    .option('--check', 'seed each in turn, and print the property that catches it')
    .option('--refinement', 'with --check: also look for each by refinement alone')
    .option(
      '--seed <n>',
      'the seed of the random runs (default: 1)',
      wholeNumber(-0x80000000, Number.MAX_SAFE_INTEGER),
    )
    .option('--json', 'print an array');
  withExample(withSearchFlags(withSettingFlags(command)), 'faults --check').action(
    (id: string | undefined, flags: Flags) => {
      const { console } = session;
      const recipe = recipeOf(flags);
      const applies = ({ id, clause }: Fault): boolean =>
        buildVariant({ ...recipe, fault: id }).includes(clauses[clause]);
      const chosen = only(faults.filter(applies), 'fault', id);
      const items = chosen.map(({ id, description, clause, field, edition, unobservable }) => ({
        id,
        description,
        clause,
        field,
        edition,
        unobservable,
      }));
      if (!flags.check) {
        return printListing(console, items, flags.json, ({ description, clause, field, unobservable }) => [
          description,
          `Clause: ${clause}.${field === undefined ? '' : ` Field fault ${field}.`}${unobservable === undefined ? '' : ` No trace shows it: ${unobservable}.`}`,
        ]);
      }
      const rows = chosen.map((fault, at) => {
        console.progress(`fault ${at + 1} of ${chosen.length}: ${fault.id}`);
        return {
          ...items[at],
          ...catchFault(
            fault,
            { ...recipe, ...searchOptionsOf(flags), seed: flags.seed },
            flags.refinement ?? false,
          ),
        };
      });
      if (flags.json) printJson(console, rows);
      else print(console, ...matrixText(console, rows, flags.refinement ?? false));
      const has = (wanted: Catch['verdict']): boolean => rows.some(({ verdict }) => verdict === wanted);
      session.status = has('survives')
        ? exitCodes.found
        : has('no-verdict')
          ? exitCodes.noVerdict
          : exitCodes.holds;
    },
  );
};
