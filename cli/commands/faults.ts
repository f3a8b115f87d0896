/** `exitspec faults`: lists the seeded faults, and how each is caught. */
import { faults } from '../../spec/faults';
import type { Fault } from '../../spec/faults/fault';
import { catchFault, type Catch } from '../../model/check/fault-matrix';
import { countSteps } from '../../model/engine/progress';
import { buildVariant } from '../../model/loading/recipe';
import { clauses } from '../../spec/clauses';
import { exitCodes, paint, print, printJson, type Console } from '../output/console';
import { count, table } from '../output/layout';
import {
  recipeOf,
  searchOptionsOf,
  wholeNumber,
  withExample,
  withSearchFlags,
  withSettingFlags,
  withVerboseFlag,
  type SearchFlags,
} from './options';
import type { AddCommand } from './session';
import { only, printListing, type ListingFlags } from './listings';

type Flags = ListingFlags &
  SearchFlags & { check?: boolean; refinement?: boolean; seed?: number; verbose?: boolean };

type Row = Catch & Pick<Fault, 'unobservable'>;

function matrixText(console: Console, rows: readonly Row[], byRefinement: boolean): string[] {
  const length = (value: number | null | undefined): string =>
    value === null ? 'missed' : String(value ?? '-');
  const cells = rows.map(({ id, properties, shortest, shrunk, refinement, unobservable }) => [
    id,
    properties.join(', ') || paint(console, 'bad', 'NOT CAUGHT'),
    length(shortest),
    length(shrunk),
    ...(byRefinement ? [length(unobservable ? undefined : refinement)] : []),
  ]);
  return [
    ...table([
      ['fault', 'caught by', 'shortest', 'random', ...(byRefinement ? ['refinement'] : [])],
      ...cells,
    ]),
    '',
    'Lengths are in calls. "random" is what random runs alone found, for the faults that real kernels have had.',
    ...rows.flatMap(({ id, unobservable }) =>
      byRefinement && unobservable ? [`No trace shows ${id}: ${unobservable}.`] : [],
    ),
  ];
}

/** When there are many faults, only those that were not caught get a row. */
function checkText(console: Console, rows: readonly Row[], { verbose, refinement = false }: Flags): string[] {
  const left = rows.filter(({ verdict }) => verdict !== 'caught');
  const shown = verbose || rows.length === 1 ? rows : left;
  const longest = Math.max(...rows.map(({ shortest = 0 }) => shortest));
  return [
    ...(left.length > 0
      ? [`Not caught: ${left.map(({ id, verdict }) => `${id} (${verdict})`).join(', ')}.`, '']
      : []),
    ...(shown.length > 0 ? matrixText(console, shown, refinement) : []),
    left.length > 0
      ? `${rows.length - left.length} of ${count(rows.length, 'fault')} caught.`
      : `${count(rows.length, 'fault')} caught; none survives.`,
    ...(shown.length === 0
      ? [
          `The longest counterexample has ${count(longest, 'call')}. --verbose gives the property that catches each fault.`,
        ]
      : []),
  ];
}

export const addFaults: AddCommand = (program, session) => {
  const command = program
    .command('faults')
    .description('list the seeded faults, or show that each is caught')
    .argument('[id]', 'just this one')
    .option('--check', 'seed each in turn, and see that a property catches it')
    .option('--refinement', 'with --check: also look for each by refinement alone')
    .option(
      '--seed <n>',
      'the seed of the random runs (default: 1)',
      wholeNumber(-0x80000000, Number.MAX_SAFE_INTEGER),
    )
    .option('--json', 'print an array');
  withVerboseFlag(command, 'the faults that --check caught');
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
          `Clause: ${clause}.${field === undefined ? '' : ' A real kernel has had it.'}${unobservable === undefined ? '' : ` No trace shows it: ${unobservable}.`}`,
        ]);
      }
      const begin = countSteps(chosen.length, console.progress);
      const rows = session.interruptible((clock) => {
        // All the faults share one clock, so the timeout is for the whole command.
        const options = { ...recipe, ...searchOptionsOf(flags), seed: flags.seed, clock };
        return chosen.map((fault, at) => {
          begin(fault.id);
          return { ...items[at], ...catchFault(fault, options, flags.refinement ?? false) };
        });
      });
      if (flags.json) printJson(console, rows);
      else print(console, ...checkText(console, rows, flags));
      const has = (wanted: Catch['verdict']): boolean => rows.some(({ verdict }) => verdict === wanted);
      session.status = has('survives')
        ? exitCodes.found
        : has('no-verdict')
          ? exitCodes.noVerdict
          : exitCodes.holds;
    },
  );
};
