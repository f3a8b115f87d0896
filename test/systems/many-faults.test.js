const assert = require('node:assert/strict');
const { campaignOnFaults } = require('../support/many-faults');

// Each seed takes half a minute.
const seeds = (process.env.SEEDS ?? '4').split(' ').map(Number);

describe('a kernel with ten unrelated faults', () => {
  for (const seed of seeds) {
    it(`gives a finding for each, and at most one more (seed ${seed})`, async () => {
      const { report, missed, duplicates } = await campaignOnFaults(seed);
      assert.deepEqual([report.stopped, missed], [undefined, []]);
      assert.ok(duplicates.length <= 1, duplicates.join());
    });
  }
});
