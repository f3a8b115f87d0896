const assert = require('node:assert/strict');
const { campaignOnFaults } = require('../support/many-faults');

// Each seed takes half a minute. SEEDS="1 2 3 4 5" gives the figure in docs/real-systems.md.
const seeds = (process.env.SEEDS ?? '1 2').split(' ').map(Number);

describe('a kernel with ten unrelated faults', () => {
  for (const seed of seeds) {
    it(`gives a finding for each, and at most one more (seed ${seed})`, async () => {
      const { report, missed, duplicates } = await campaignOnFaults(seed);
      assert.deepEqual([report.stopped, missed], [undefined, []]);
      assert.ok(duplicates.length <= 1, duplicates.join());
    });
  }
});
