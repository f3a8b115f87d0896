const assert = require('node:assert/strict');
const { basename, join } = require('node:path');
const { execute, root, spawnCli } = require('../support/cli');
const { provenCounterexample, modelsOf } = require('../support/models');

const checked = async (model, ...args) =>
  JSON.parse((await spawnCli(['check', ...args, '--model', model, '--json', '--jobs', '1'])).out);

describe('check --model', () => {
  // The guided runs are a part of the whole check. The one race is left to the exhaustive search, and tested with the leads.
  for (const model of modelsOf('wrong').filter((path) => !path.includes('lazy-lock'))) {
    it(`convicts ${basename(model)}`, async () =>
      provenCounterexample(await checked(model, 'random', '--property', 'refinement'), model));
  }

  for (const model of modelsOf('legal')) {
    it(`passes ${basename(model)}`, async () =>
      assert.equal((await checked(model, '--calls', '3', '--runs', '10')).verdict, 'passes'));
  }

  it('finds a seeded sample of the mutants', async () => {
    const { status, out } = await execute(process.execPath, [
      join(root, 'dist/tools/mutants/score-check.js'),
      '--sample',
      '30',
    ]);
    assert.equal(status, 0, out);
    assert.ok(Number(/finds (\d+)/.exec(out)[1]) >= 15, out);
  });
});
