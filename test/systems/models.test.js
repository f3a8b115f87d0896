const assert = require('node:assert/strict');
const { basename, join } = require('node:path');
const { execute, root, spawnCli } = require('../support/cli');
const { provenCounterexample, modelsOf } = require('../support/models');

const checked = async (model, ...args) =>
  JSON.parse((await spawnCli(['check', ...args, '--model', model, '--json', '--jobs', '1'])).out);

// These were drawn at random. They are listed because a seeded sample changes whenever the rules gain a line, and a
// failure would then not show that the search has become weaker. `make mutants` measures a seeded sample.
const sampledMutants = [
  'replaceThreads-stop-loop-f1d64b-if-first-owner-follower',
  'tryAgain-swap-flag-b5432e',
  'dropImage-stop-loop-68555c',
  'endThreads-drop-statement-711874-if-dying-sibling',
  'dropSignals-swap-process-07da9b',
  'tcgetpgrp-drop-condition-343951',
  'linksGroup-negate-condition-4eda75-if-parent-blocked',
  'semop-drop-condition-94238c',
  'inheritResources-stop-loop-c2f1b5-if-parent-parent-threaded',
  'semop-negate-condition-b81305',
  'kill-swap-value-f921bd',
  'ctty-drop-condition-90699d',
  'settleIO-stop-loop-92ce9c',
  'mayHangUp-drop-statement-6e5e12',
  'reparentChild-drop-condition-298e20',
  'obtainStatus-negate-condition-56fbdd-if-caller-owner-group-leader',
  'setpgidAfterExec-negate-condition-6cf6c9-if-caller-owner-parent-stopped',
  'takeDefaultAction-drop-condition-46d5bd',
];

describe('check --model', () => {
  // The guided runs are a part of the whole check. The one race is left to the exhaustive search, and tested with the leads.
  for (const model of modelsOf('wrong').filter((path) => !path.includes('lazy-lock'))) {
    it(`finds ${basename(model)}`, async () =>
      provenCounterexample(await checked(model, 'random', '--property', 'refinement'), model));
  }

  for (const model of modelsOf('legal')) {
    it(`passes ${basename(model)}`, async () =>
      assert.equal((await checked(model, '--calls', '3', '--runs', '10')).verdict, 'passes'));
  }

  it('finds every mutant of a fixed sample', async () => {
    const script = join(root, 'dist/tools/mutants/score-check.js');
    const { status, out, err } = await execute(process.execPath, [script, ...sampledMutants]);
    assert.equal(status, 0, out + err);
    assert.match(out, new RegExp(`finds ${sampledMutants.length} of ${sampledMutants.length} `));
  });
});
