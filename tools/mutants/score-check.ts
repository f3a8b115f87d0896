/**
 * Measures the share of the mutants that `check --model` finds.
 * Usage: score-check.js [--sample N] [--seed S] [--runs R] [ID...]. With `--runs`, only so many guided runs are made.
 */
import { parseArgs } from 'node:util';
import { check, type CheckOptions } from '../../model/api';
import { random } from '../../model/check/options';
import { refinement } from '../../model/refinement/specification';
import { ModelError } from '../../model/semantics/model-error';
import { lot, mutants, type Mutant } from '.';
import { equivalentMutants } from './equivalent';

type Outcome = 'found' | 'cannot run' | 'survives';

function outcomeOf(mutant: Mutant, runs: number | undefined): Outcome {
  const model = mutant.model();
  // The guided runs are a part of the whole check, and alone they are quicker.
  const guided: CheckOptions = { model, scenarios: [random], properties: [refinement], runs };
  try {
    const fails = (options: CheckOptions): boolean => check(options).verdict === 'fails';
    return fails(guided) || (runs === undefined && fails({ model })) ? 'found' : 'survives';
  } catch (error) {
    if (error instanceof ModelError) return 'cannot run';
    throw error;
  }
}

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: {
    sample: { type: 'string', default: '120' },
    seed: { type: 'string', default: '1' },
    runs: { type: 'string' },
  },
});
const unknown = positionals.filter((wanted) => !mutants.some(({ id }) => id === wanted));
if (unknown.length > 0) {
  process.stderr.write(`no such mutant: ${unknown.join(', ')}. An ID changes with the text of its rule.\n`);
  process.exit(2);
}
const drawn = mutants
  .map((mutant) => ({ mutant, place: lot(`sample ${values.seed}`, mutant.id) }))
  .sort((one, other) => one.place - other.place);
const sample =
  positionals.length > 0
    ? mutants.filter(({ id }) => positionals.includes(id))
    : drawn.slice(0, Number(values.sample)).map(({ mutant }) => mutant);

const counts = { found: 0, 'cannot run': 0, survives: 0, equivalent: 0 };
for (const mutant of sample) {
  const outcome = equivalentMutants.has(mutant.id)
    ? 'equivalent'
    : outcomeOf(mutant, values.runs === undefined ? undefined : Number(values.runs));
  counts[outcome]++;
  if (outcome === 'survives')
    process.stdout.write(`${mutant.id} survives: ${mutant.file}:${mutant.line}: ${mutant.description}\n`);
}
const { found, survives } = counts;
process.stdout.write(
  `check finds ${found} of ${found + survives} mutants; ${counts['cannot run']} more cannot run, and ${counts.equivalent} are equivalent\n`,
);
process.exitCode = found >= 0.98 * (found + survives) ? 0 : 1;
