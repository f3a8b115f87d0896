/** `exitspec clauses`: lists the clauses, with what checks each. */
import { clauseCoverage, type ClauseCoverage } from '../../model/check/coverage';
import { buildVariant } from '../../model/loading/recipe';
import { refinement } from '../../model/refinement/specification';
import { notModelled } from '../../spec/clauses';
import { print } from '../output/console';
import { count, markdownTable, thousands } from '../output/layout';
import { recipeOf, withExample, withVariantFlags } from './options';
import type { AddCommand } from './session';
import { only, printListing, type ListingFlags } from './listings';

const placeOf = ({ section, option, edition }: ClauseCoverage): string =>
  [section, option && `option ${option}`, edition && `${edition} only`].filter(Boolean).join('; ');

/** Where no property states a clause, a check still compares the model's traces with the specification's. */
const checksOf = ({ properties }: ClauseCoverage): string[] =>
  properties.length > 0 ? properties : [refinement];

function markdownRow(clause: ClauseCoverage): string[] {
  const { id, text, rule, point, fired } = clause;
  const checked =
    point === undefined
      ? checksOf(clause)
          .map((name) => `\`${name}\``)
          .join(', ')
      : `open point \`${point}\``;
  return [`\`${id}\``, text, placeOf(clause), `\`${rule}\``, checked, thousands(fired)];
}

export const addClauses: AddCommand = (program, { console }) => {
  const command = program
    .command('clauses')
    .description("list the standard's statements, each with its rule and its properties")
    .argument('[id]', 'just this one')
    .option('--json', 'print an array')
    .option('--markdown', 'print a table');
  withExample(withVariantFlags(command), 'clauses --edition 2024').action(
    (id: string | undefined, flags: ListingFlags & { markdown?: boolean }) => {
      const items = only(clauseCoverage(buildVariant(recipeOf(flags))), 'clause', id);
      if (flags.markdown)
        return print(
          console,
          ...markdownTable([
            ['Clause', 'Says', 'Place', 'Rule', 'Checked by', 'Fired'],
            ...items.map(markdownRow),
          ]),
        );
      printListing(console, items, flags.json, (clause) => [
        `${clause.text} (${placeOf(clause)})`,
        `Rule: ${clause.rule}. Fired ${count(clause.fired, 'time')} in exploration.`,
        clause.point === undefined
          ? `Properties: ${checksOf(clause).join(', ')}. Faults: ${clause.faults.join(', ')}.`
          : `A permission: "exitspec ambiguities ${clause.point}" has a witness for ${clause.options!.join(' and ')}.`,
      ]);
      if (!flags.json && id === undefined)
        print(
          console,
          '',
          ...notModelled.map(({ subject, reason }) => `Not modelled: ${subject}; ${reason}.`),
        );
    },
  );
};
