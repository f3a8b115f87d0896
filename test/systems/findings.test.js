// Too slow for `make test`, which replays the saved findings but does not search for all of them again.
const assert = require('node:assert/strict');
const { buildVariant } = require('../../dist/model/loading/recipe');
const { openPoints } = require('../../dist/spec/open-points');
const { savedFindings } = require('../../dist/review/findings');
const { searchOrders } = require('../../dist/review/search/orders');
const { examinePoint } = require('../../dist/review/search/points');

describe('a fresh search agrees with the saved findings (`make findings` renews them)', () => {
  const { points, orders } = savedFindings();
  const gist = ({ options }) =>
    options.map(({ witness, breaks }) => [
      witness?.mode,
      witness?.length,
      breaks.map(({ property }) => property),
    ]);

  // Those that put a reading through every standard scenario take most of the time, so one stands for them.
  for (const point of points.filter(({ id }) => id === 'zombie-link' || !openPoints[id].intended))
    it(point.id, () => assert.deepEqual(gist(examinePoint(buildVariant(), point.id)), gist(point)));

  it('the orders', () => assert.deepEqual(searchOrders(buildVariant()), orders));
});
