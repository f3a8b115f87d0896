const assert = require('node:assert/strict');
const { join } = require('node:path');
const { execute, root } = require('../support/cli');

describe('a large search', () => {
  it('holds more than 2^24 states', async () => {
    // Three counters of 257, 256 and 256 values. Once one has fallen, those before it stay as they are.
    const program = `
      const { plainSystem } = require('./tools/bench/guarded');
      const { Search } = require('./model/engine/search');
      const { integer } = require('./spec/declare/fields');
      const { Store } = require('./spec/declare/store');
      const store = new Store({ tables: { rows: { value: integer(0, 256) } }, sizes: { rows: 3 } });
      const rows = store.rows('rows');
      for (const row of rows) row.value = 256;
      const steps = rows.map((row) => () => row.value--);
      const calls = (into) => {
        let count = 0;
        for (let at = 2; at >= 0; at--) {
          if (rows[at].value > (at === 0 ? 0 : 1)) into[count++] = steps[at];
          if (rows[at].value < 256) break;
        }
        return count;
      };
      const search = new Search(plainSystem(store, { table: 'rows', first: 0 }, calls, () => true), {});
      while (!search.exhausted) search.advance();
      console.log(search.states);`;
    const { out, err } = await execute(process.execPath, ['-e', program], { cwd: join(root, 'dist') });
    assert.equal(Number(out), 257 * 256 * 256, err);
  });
});
