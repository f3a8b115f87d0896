/** `exitspec report`: writes the review page. */
import { checkOutputFile, sealed, unlessSealed } from '../../traces/files/output-file';
import { writeWhole } from '../../traces/files/write-whole';
import { readTraces } from '../../traces/trace-files';
import { check } from '../../model/check/check';
import { buildVariant } from '../../model/loading/recipe';
import { savedFindings } from '../../review/findings';
import { pointReportOf } from '../../review/point-report';
import { measuredSystems } from '../../review/systems';
import { InputError } from '../../spec/errors';
import { exitCodes, print, printWarnings } from '../output/console';
import { count } from '../output/layout';
import {
  recipeOf,
  searchOptionsOf,
  withExample,
  withSearchFlags,
  withVariantFlags,
  type SearchFlags,
  type VariantFlags,
} from './options';
import type { AddCommand } from './session';
import { withResultsFlag } from './ambiguities';

type Flags = VariantFlags & SearchFlags & { out: string; results?: string[] };

/** A page from release 0.1.0 has no digest, so it is recognised by how it starts. */
function unlessPage(text: string): string | undefined {
  const start =
    /^<!doctype html>\n<html lang="en"><head>(?:.*\n){4}<title>Process termination in POSIX: a review</;
  return start.test(text) && text.endsWith('</script></body></html>\n') ? undefined : unlessSealed(text);
}

export const addReport: AddCommand = (program, session) => {
  const command = program
    .command('report')
    .description('write the review page: one HTML file that works offline')
    .argument('[file...]', 'traces of your own, for the player')
    .requiredOption('--out <file>', 'the page to write; - is standard output');
  withSearchFlags(withResultsFlag(withVariantFlags(command)));
  withExample(
    command,
    'report --out review.html',
    'report found/ --results mine.json --out review.html',
  ).action(async (files: string[], flags: Flags) => {
    const toFile = flags.out !== '-';
    const console = toFile ? session.console : { ...session.console, out: session.console.err };
    if (toFile) checkOutputFile(flags.out, unlessPage);
    const recipe = recipeOf(flags);
    const variant = buildVariant(recipe);
    const systems = measuredSystems(flags.results);
    const entries = [...readTraces(files)];
    const errors = entries.flatMap((entry) => ('error' in entry ? entry.error.message : []));
    if (errors.length > 0) throw new InputError(errors.join('\n'));
    for (const entry of entries) printWarnings(console, entry);
    const traces = entries.filter((entry) => 'trace' in entry);

    const { pageOf } = await import('../../review/page/page.js');
    const { points, orders, pairs } = savedFindings();
    const reports = points.map((finding) => pointReportOf(finding, variant, systems));
    const checked = check({ ...recipe, ...searchOptionsOf(flags), onProgress: console.progress });
    const review = { recipe, variant, check: checked, reports, orders, pairs, systems, traces };
    const page = sealed(pageOf(review), '<!--', '-->');
    if (toFile) {
      checkOutputFile(flags.out, unlessPage);
      writeWhole(flags.out, page);
    } else session.console.out(page);
    print(
      console,
      `Wrote ${toFile ? flags.out : 'the page'}: ${count(reports.length, 'open point')}, ${count(systems.length, 'measured system')}, ${count(traces.length, 'trace')} of yours.`,
    );
    if (checked.verdict === 'fails') {
      print(console, `The check of ${variant.name} fails; the page shows how.`);
      session.status = exitCodes.found;
    } else if (checked.verdict === 'no-verdict') {
      print(console, `The check of ${variant.name} gave no verdict; the page marks what is undecided.`);
      session.status = exitCodes.noVerdict;
    }
  });
};
