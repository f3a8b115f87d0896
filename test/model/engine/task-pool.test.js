const assert = require('node:assert/strict');
const { join } = require('node:path');
const { TaskPool } = require('../../../dist/model/engine/task-pool');
const { root, scratch } = require('../../support/cli');

describe('a pool of tasks', () => {
  it('does a task itself if the thread that took it has died', () => {
    const source = `require(${JSON.stringify(join(root, 'dist/model/engine/task-pool'))}).serveTasks(
      (taken) => () => { Atomics.store(taken, 0, 1); Atomics.notify(taken, 0); process.exit(); }, () => false);`;
    const script = join(scratch({ 'dies.js': source }), 'dies.js');
    const taken = new Int32Array(new SharedArrayBuffer(4));
    const pool = new TaskPool([1, 2, 3], () => false, { jobs: 2, script, recipe: taken });
    Atomics.wait(taken, 0, 0, 200_000);
    assert.equal(taken[0], 1);
    assert.deepEqual(
      pool.finish((task) => 2 * task),
      [2, 4, 6],
    );
    pool.close();
  });
});
