const assert = require('node:assert/strict');
const { conform } = require('../../dist/conformance/conform');
const { Worklist } = require('../../dist/conformance/campaign/worklist');
const { buildSeededAgent, shows, signs } = require('../support/seeded-bugs');

describe('bugs from public reports, seeded into real processes', () => {
  // Each of these takes the place of a result that another bug would spoil.
  const apart = [
    ['never-echild', 'wnohang-refused'],
    ['spurious-eintr'],
    ['kill-zombie-hangs'],
    ['smp-lost-wakeup'],
  ];
  const together = Object.keys(signs).filter((bug) => !apart.flat().includes(bug));
  let commandFor;
  before(async () => (commandFor = await buildSeededAgent()));

  for (const bugs of [together, ...apart]) {
    it(`are found by the suite alone: ${bugs.join(', ')}`, async () => {
      const missed = new Set(bugs);
      const controller = new AbortController();
      await conform(new Worklist({ profile: 'linux', runs: 0 }), {
        command: commandFor(bugs),
        signal: controller.signal,
        onFinding(finding) {
          for (const bug of missed) if (finding.recurs !== 'once' && shows(finding, bug)) missed.delete(bug);
          if (missed.size === 0) controller.abort('all were found');
        },
      });
      assert.deepEqual([...missed], []);
    });
  }
});
