// This is here, and not in `make test`, since renewing the results needs the same Debian packages.
const assert = require('node:assert/strict');
const { buildVariant } = require('../../dist/model/loading/recipe');
const { clauseIds, clauses } = require('../../dist/spec/clauses');
const { openPoints, pointIds } = require('../../dist/spec/open-points');
const { readSystems } = require('../../tools/scripts/systems');

describe('the results that come with the package (`make systems` renews them)', () => {
  const posix = buildVariant();
  const idsOf = (items) => items.map(({ id }) => id).sort();

  for (const system of readSystems()) {
    it(`cover every clause and open point on ${system.title}`, () => {
      assert.deepEqual(idsOf(system.clauses), clauseIds.filter((id) => posix.includes(clauses[id])).sort());
      assert.deepEqual(
        idsOf(system.openPoints),
        pointIds.filter((id) => posix.includes(openPoints[id])).sort(),
      );
    });
  }
});
