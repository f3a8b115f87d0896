/**
 * Counts the kernel models of test/cases/models that `check --model` or the standard suite fails.
 * Usage: score-models.js check|suite FOLDER..., where a folder is `wrong`, `missed` or `legal`.
 */
import { readdirSync } from 'node:fs';
import { basename, join } from 'node:path';
import { selectSuite } from '../../conformance/suite/selection';
import { check } from '../../model/api';
import { buildVariant } from '../../model/loading/recipe';
import { hasRun } from '../../model/oracle/follow';
import { isAllowed } from '../../model/oracle/judge';

type Fails = (model: string) => boolean;

const cases = join(__dirname, '../../../test/cases/models');

const failsCheck: Fails = (model) => check({ model }).verdict === 'fails';

function failsSuite(): Fails {
  const traces = selectSuite({}).map(({ trace }) => trace);
  return (model) => {
    const variant = buildVariant({ model });
    // One order of steps mostly fits, and is far quicker than all of them.
    return traces.some((trace) => !hasRun(trace, variant, { oneOrder: true }) && !isAllowed(trace, variant));
  };
}

function score(folder: string, judge: string, fails: Fails): void {
  const models = readdirSync(join(cases, folder)).filter((name) => name.endsWith('.ts'));
  let failed = 0;
  for (const name of models) {
    const hasFailed = fails(join(cases, folder, name));
    if (hasFailed) failed++;
    process.stdout.write(`${basename(name, '.ts')} ${hasFailed ? 'fails' : 'passes'}\n`);
  }
  process.stdout.write(`${judge} fails ${failed} of the ${models.length} models in ${folder}\n`);
}

const [judge, ...folders] = process.argv.slice(2);
const known = readdirSync(cases);
if (
  ['check', 'suite'].includes(judge) &&
  folders.length > 0 &&
  folders.every((each) => known.includes(each))
) {
  const fails = judge === 'check' ? failsCheck : failsSuite();
  for (const folder of folders) score(folder, judge, fails);
} else {
  process.stderr.write(`Usage: score-models.js check|suite FOLDER..., of ${known.join(', ')}\n`);
  process.exitCode = 2;
}
