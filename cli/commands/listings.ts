/** `exitspec properties` and `exitspec scenarios`. */
import { selectScenarios } from '../../model/check/options';
import { propertiesOf } from '../../model/semantics/model';
import { buildVariant } from '../../model/loading/recipe';
import { findNamed } from '../../spec/suggest';
import { paint, print, printJson, type Console } from '../output/console';
import { count, indent, wrap } from '../output/layout';
import { recipeOf, withExample, withVariantFlags, type VariantFlags } from './options';
import type { AddCommand } from './session';

export type ListingFlags = VariantFlags & { json?: boolean };

export function only<T extends { id: string }>(
  items: readonly T[],
  what: string,
  id: string | undefined,
): readonly T[] {
  return id === undefined ? items : [findNamed(what, id, items, (item) => item.id)];
}

export function printListing<T extends { id: string }>(
  console: Console,
  items: readonly T[],
  json: boolean | undefined,
  describe: (item: T) => string[],
): void {
  if (json) return printJson(console, items);
  print(
    console,
    ...items.flatMap((item) => [
      paint(console, 'strong', item.id),
      ...indent(describe(item).flatMap((text) => wrap(text))),
    ]),
  );
}

export const addProperties: AddCommand = (program, { console }) => {
  const command = program
    .command('properties')
    .description('list what is checked')
    .argument('[id]', 'just this one')
    .option('--json', 'print an array');
  withExample(withVariantFlags(command), 'properties status-only-via-wait').action(
    (id: string | undefined, flags: ListingFlags) => {
      const variant = buildVariant(recipeOf(flags));
      const items = propertiesOf(variant).map((property) => ({
        id: property.id,
        kind: property.owed ? 'liveness' : property.afterStep && !property.ways ? 'step' : 'invariant',
        description: property.description,
        clauses: property.clauses ?? [],
        premise: property.premise,
        expected:
          property.ways || variant.deviations.some(({ breaks }) => breaks.includes(property.id))
            ? 'fails'
            : 'holds',
        ways: property.ways,
      }));
      printListing(
        console,
        only(items, 'property', id),
        flags.json,
        ({ kind, description, clauses, premise, expected, ways = {} }) => [
          description,
          `Kind: ${kind}. Expected: ${expected}. Clauses: ${clauses.join(', ') || 'none'}.`,
          ...(premise === undefined ? [] : [`Must be reached: ${premise}.`]),
          ...Object.entries(ways).map(([way, text]) => `Fails by ${way}: ${text}.`),
        ],
      );
    },
  );
};

export const addScenarios: AddCommand = (program, { console }) => {
  const command = program
    .command('scenarios')
    .description('list the small worlds that are searched exhaustively')
    .argument('[id]', 'just this one')
    .option('--json', 'print an array');
  withExample(withVariantFlags(command), 'scenarios job-control').action(
    (id: string | undefined, flags: ListingFlags) => {
      const items = selectScenarios(buildVariant(recipeOf(flags)), {}).map(
        ({ id, description, processes, threads = 1, maxCalls, liveness = false, calls }) => ({
          id,
          description,
          processes,
          threads,
          maxCalls: Number.isFinite(maxCalls) ? maxCalls : null,
          liveness,
          calls,
        }),
      );
      printListing(
        console,
        only(items, 'scenario', id),
        flags.json,
        ({ description, processes, threads, maxCalls, liveness, calls }) => [
          description,
          `Bounds: ${count(processes, 'process', 'processes')}, ${count(threads, 'thread')} each, ${maxCalls === null ? 'any number of calls' : count(maxCalls, 'call')}${liveness ? '; searched for cycles too' : ''}.`,
          `Calls: ${calls.join('; ')}`,
        ],
      );
    },
  );
};
