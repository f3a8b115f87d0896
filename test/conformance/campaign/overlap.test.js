const assert = require('node:assert/strict');
const { setImmediate: turn } = require('node:timers/promises');
const { overlapped } = require('../../../dist/conformance/campaign/overlap');

/** Takes one result of 200, lets the workers do all that they will, and then takes the rest. */
async function afterOneResult(workerCount, isUrgent) {
  const busyAtStart = [];
  let busy = 0;
  const work = async (item) => {
    busyAtStart.push(++busy);
    for (let turns = 0; turns <= item % 3; turns++) await turn();
    busy--;
    return item;
  };
  const results = overlapped(Array(200).keys(), Array(workerCount).fill(work), isUrgent);
  const taken = [await (await results.next()).value[1]];
  while (busy > 0) await turn();
  const ahead = [...busyAtStart];
  for await (const [, result] of results) taken.push(await result);
  assert.deepEqual(taken, [...Array(200).keys()]);
  return ahead;
}

describe('runs that overlap', () => {
  it('do not, with one copy', async () => assert.deepEqual(await afterOneResult(1), [1]));

  it('go on while a result is examined, but leave copies free for that', async () => {
    const ahead = await afterOneResult(8);
    assert.deepEqual([ahead.length, Math.max(...ahead), Math.max(...ahead.slice(100))], [200, 8, 5]);
  });

  it('pause while many hangs wait to be examined', async () => {
    const { length } = await afterOneResult(4, (item) => item % 10 === 5);
    assert.ok(length > 35 && length < 45, `${length} were begun`);
  });
});
