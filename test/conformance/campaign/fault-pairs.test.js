const assert = require('node:assert/strict');
const { pairTrials, relatedPairs } = require('../../support/fault-pairs');

describe('the baseline of a kernel with one fault', () => {
  it('fails with a second of the same clause or rule, exactly if some test gets worse @slow', async () => {
    const trial = pairTrials('small');
    const wrong = [];
    let caught = 0;
    for (const [first, second] of relatedPairs()) {
      const { change, fails } = await trial(first, second);
      if (fails !== (change === 'worse')) wrong.push(`${first.id} + ${second.id}: ${change}`);
      if (fails) caught++;
    }
    assert.deepEqual(wrong, []);
    assert.ok(caught > relatedPairs().length / 2);
  });
});
