const assert = require('node:assert/strict');
const { readdirSync } = require('node:fs');
const { join } = require('node:path');
const { Linter } = require('eslint');
const config = require('../../eslint.config');

const root = join(__dirname, '../..');

describe('the order of imports', () => {
  const linter = new Linter({ cwd: root });
  const complaints = (file, code) =>
    linter
      .verify(code, config, join(root, file))
      .filter(({ ruleId, fatal }) => fatal || ruleId === 'local/import-order')
      .map(({ messageId, message }) => messageId ?? message);

  // prettier-ignore
  const cases = [
    ['model/check/a.ts', "import { a } from '../oracle/run';"],
    ['model/oracle/a.ts', "import { a } from './stepper';"],
    ['spec/world.ts', "import type { Variant } from './variant';"],
    ['spec/world.ts', "import { Variant } from './variant';", 'upwards'],
    ['spec/world.ts', "import type { Fault } from './faults';", 'upwards'],
    ['traces/a.ts', "import { a } from '../model/api';", 'upwards'],
    ['model/oracle/a.ts', "import type { A } from '../kernel/layer';", 'upwards'],
    ['model/oracle/a.ts', "export * from '../api';", 'upwards'],
    ['model/oracle/a.ts', "export { a } from '../..';", 'upwards'],
    ['model/kernel/run/a.ts', "import { a } from '../layer';", 'upwards'],
    ['model/random/a.ts', "void import('./guided/fuzzer.js');", 'upwards'],
    ['model/random/a.ts', "type A = import('./guided/fuzzer').A;", 'upwards'],
    ['cli/output/a.ts', "load('../commands/check');", 'upwards'],
    ['model/check/a.ts', "import type { A } from '../oracle/stepper';", 'internal'],
    ['fresh/a.ts', '', 'unlisted'],
    ['model/oracle/fresh/a.ts', '', 'unlisted'],
  ];
  for (const [file, code, complaint] of cases)
    it(`${complaint ? 'refuses' : 'allows'} ${file}${code && `: ${code}`}`, () =>
      assert.deepEqual(complaints(file, code), complaint ? [complaint] : []));

  it('has at most 14 folders at the top level', () => {
    const folders = readdirSync(root, { withFileTypes: true })
      .filter((entry) => entry.isDirectory() && !/^(\.|(dist|coverage|node_modules)$)/.test(entry.name))
      .map(({ name }) => name);
    assert.ok(folders.length <= 14, folders.join(' '));
  });
});
