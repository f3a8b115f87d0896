/** `exitspec diff`: tells two variants apart. */
import { existsSync } from 'node:fs';
import { saveTraces } from '../../counterexamples/save';
import { faults } from '../../spec/faults';
import type { Recipe } from '../../model/loading/recipe';
import { diff } from '../../model/check/diff';
import { profiles } from '../../spec/profiles';
import { unknownName } from '../../spec/suggest';
import { exitCodes, print, printJson } from '../output/console';
import { diffText } from '../output/diff-text';
import {
  recipeOf,
  repeated,
  searchOptionsOf,
  withExample,
  withSearchFlags,
  withSettingFlags,
  withVerboseFlag,
  type SearchFlags,
  type VariantFlags,
} from './options';
import { folderFor, reportKept } from './saving';
import type { AddCommand } from './session';

type Flags = VariantFlags &
  SearchFlags & { scenario?: string[]; out?: string; json?: boolean; verbose?: boolean };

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

export const addDiff: AddCommand = (program, session) => {
  const command = program
    .command('diff')
    .description('find the shortest traces that tell two profiles or models apart')
    .argument('<a>', 'a profile, a model file or a fault')
    .argument('<b>', 'another')
    .option('--scenario <name>', 'compare only in this scenario (repeatable)', repeated);
  withVerboseFlag(
    withSearchFlags(withSettingFlags(command), 'accepted for scripts; diff uses one thread'),
    'the bounds of every comparison',
  )
    .option('--out <dir>', 'save each difference there as a trace')
    .option('--json', 'print the result as JSON');
  withExample(command, 'diff posix linux', 'diff before.ts after.ts').action(
    (a: string, b: string, flags: Flags) => {
      const { console } = session;
      const [one, other] = [a, b].map((word) => ({ ...recipeOf(flags), ...sideOf(word) }));
      const folder = folderFor(flags.out);
      const options = { ...searchOptionsOf(flags), scenarios: flags.scenario, onProgress: console.progress };
      const report = session.interruptible((clock) => diff(one, other, { ...options, clock }));
      if (flags.json) printJson(console, report);
      else print(console, ...diffText(console, report, flags.verbose));
      if (folder !== undefined)
        saveTraces(
          folder,
          report.differences.map(({ kind, name, clause, trace }) => ({
            name: `${kind}.${name ?? clause}`,
            trace,
          })),
        );
      reportKept(console, folder);
      session.status = {
        equivalent: exitCodes.holds,
        different: exitCodes.found,
        'no-verdict': exitCodes.noVerdict,
      }[report.verdict];
    },
  );
};
