// A program written against a release keeps working, so no name that it had may go. Never shorten the lists.
const assert = require('node:assert/strict');
const released = require('./names-0.1.0.json');
const { surface } = require('./surface');

describe('the names of release 0.1.0', () => {
  let today;
  before(async () => (today = await surface()));

  for (const [kind, names] of Object.entries(released)) {
    it(`keep all ${names.length} of its ${kind}`, () => {
      assert.deepEqual(
        names.filter((name) => !today[kind].includes(name)),
        [],
      );
    });
  }
});
