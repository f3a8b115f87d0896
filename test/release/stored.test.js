// What users stored with a release must open in every later one. Never regenerate these files.
const assert = require('node:assert/strict');
const { join } = require('node:path');
const { conform, folderOf, modelTarget } = require('../support/campaigns');
const { cli, root } = require('../support/cli');

const stored = (name) => join(root, 'test/release/stored', name);
const shards = (kind) => [1, 2].map((index) => stored(`${kind}-v1-shard-${index}.json`));

describe('version 1', () => {
  it("of a check's results can be merged", async () => {
    const { status, out } = await cli('merge', ...shards('check'));
    assert.equal(status, 0);
    assert.match(out, /Expected counterexample to no-orphaned-stopped-group[^]*holds +queues-closed/);
  });

  it("of a campaign's results can be merged", async () => {
    const { status, out } = await cli('merge', ...shards('conform'));
    assert.equal(status, 1);
    assert.match(out, /semadj-applied\.omitted/);
  });

  it('of a baseline still excuses its finding', async () => {
    const traces = folderOf('A fork B; B semop S 1 SEM_UNDO; B _exit 0; A semval S');
    const target = modelTarget({ faults: ['semadj-not-applied'] });
    assert.equal((await conform(traces, ...target)).status, 1);
    assert.equal((await conform(traces, '--baseline', stored('baseline-v1.json'), ...target)).status, 0);
  });
});
