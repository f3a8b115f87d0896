// A program written against a release keeps working, so no name that it had may go. Never shorten the lists.
const assert = require('node:assert/strict');
const { surface } = require('./surface');

describe('the released names', () => {
  let today;
  before(async () => (today = await surface()));

  for (const release of ['0.1.0', '0.2.0']) {
    for (const [kind, names] of Object.entries(require(`./names-${release}.json`))) {
      it(`keep all ${names.length} ${kind} of ${release}`, () => {
        assert.deepEqual(
          names.filter((name) => !today[kind].includes(name)),
          [],
        );
      });
    }
  }
});
