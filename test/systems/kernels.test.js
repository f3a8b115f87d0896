// The kernels of examples/ at their full bounds, and the reductions against the plain search.
const assert = require('node:assert/strict');
const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const fc = require('fast-check');
const { check, oracle } = require('../../dist');
const { cli, execute, root, scratch } = require('../support/cli');
const { example, kernelFile, outcomeOf, sourceOf, xv6Pairs, xv6Without } = require('../support/kernels');

describe('the kernels that are written as code', () => {
  it('xv6 passes, and every branch of it is reached', () => {
    const { verdict, unreached } = check({ model: example('xv6/kernel') });
    assert.deepEqual([verdict, unreached], ['passes', []]);
  });

  it('the task-list kernel passes', () => {
    assert.equal(check({ model: example('task-list/kernel'), depth: 'quick' }).verdict, 'passes');
  });

  it('one with handlers, stops and a record lock passes, but not if it runs a handler for nothing', () => {
    const model = join(root, 'test/cases/kernels/giant-lock.ts');
    assert.equal(check({ model, calls: 3, runs: 100 }).verdict, 'passes');
    const eager = kernelFile(
      readFileSync(model, 'utf8').replace('p.caught.add(s);', '(p.caught.add(s), runHandler(s));'),
    );
    assert.match(
      check({ model: eager, scenarios: ['signals'] }).counterexamples[0].trace,
      /signals A +-> SIGTERM/,
    );
  });

  const bugs = { 'double-reap': ['racing-waiters', 5], 'false-echild': ['racing-exits', 3] };
  for (const [name, [scenario, calls]] of Object.entries(bugs)) {
    it(`${name} fails in ${calls} calls, and its fix does not`, () => {
      const bounds = { scenarios: [scenario, 'random'], calls, runs: 100 };
      const report = check({ model: example(`task-list/${name}`), ...bounds });
      assert.equal(outcomeOf(report), `refinement in ${calls}`);
      assert.equal(oracle()(report.counterexamples[0].trace).verdict, 'forbidden');
      assert.equal(check({ model: example(`task-list/${name}-fixed`), ...bounds }).verdict, 'passes');
    });
  }

  it('without guards, only the wait lock of xv6 is needed for what programs see', () => {
    const needed = xv6Pairs.filter(
      (pair) => check({ model: xv6Without(pair, { guards: false }), calls: 4, runs: 30 }).verdict === 'fails',
    );
    assert.deepEqual(
      needed.map(({ name, lock }) => `${name} ${lock}`),
      ['exit k.waitLock', 'wait k.waitLock', 'kill k.waitLock'],
    );
  });

  it('a counterexample exports as a C test that builds, with its race', async () => {
    const folder = scratch();
    await cli('check', '--model', example('xv6/lock-order'), '--out', folder);
    const { out } = await cli('export', join(folder, 'no-deadlock.trace'), '--format', 'c');
    writeFileSync(join(folder, 'race.c'), out);
    assert.match(readFileSync(join(folder, 'race.c'), 'utf8'), /A wait -> blocks \|\| B _exit 1/);
    const built = await execute('cc', ['-pthread', 'race.c', '-lrt'], { cwd: folder });
    assert.equal(built.status, 0, built.err);
  });
});

describe('the reductions for such code', () => {
  /** A statement that acts is moved down or dropped, or a pause is put before it; with the guards, or without. */
  function mutantsOf(name, count) {
    const lines = sourceOf(name).split('\n');
    const simple = [...lines.keys()].filter((at) => /^ +(\w+\(.*\)|\w+\.[\w.]+ = .*);$/.test(lines[at]));
    const mutations = fc.tuple(
      fc.nat(simple.length - 1),
      fc.constantFrom('move', 'move', 'move', 'drop', 'pause'),
      fc.nat(1),
      fc.boolean(),
    );
    return fc
      .sample(mutations, { seed: 17, numRuns: count, unbiased: true })
      .map(([which, how, further, guards]) => {
        const [at, changed] = [simple[which], [...lines]];
        const to = simple[Math.min(which + 1 + further, simple.length - 1)];
        changed[at] = how === 'pause' ? `preempt(); ${lines[at]}` : '';
        if (how === 'move') changed[to] += lines[at];
        const text = changed.join('\n').replace('import {', 'import { preempt,');
        return [`${how} line ${at + 1}`, kernelFile(guards ? text : text.replace(/guards: {[^}]*},/, ''))];
      });
  }

  /** Two flaws of one length may be met in either order, so only the verdict and the length are compared. */
  function resultOf(options) {
    try {
      const { verdict, counterexamples } = check(options);
      return `${verdict} ${counterexamples[0]?.length ?? ''}`;
    } catch (error) {
      if (error.name !== 'ModelError' && error.name !== 'InputError') throw error;
      return 'cannot run';
    }
  }

  for (const [name, count] of [
    ['xv6/kernel', 30],
    ['task-list/kernel', 10],
  ]) {
    it(`change no verdict on ${count} mutants of ${name}`, () => {
      const results = mutantsOf(name, count).map(([mutation, model]) => {
        const options = { model, scenarios: ['racing-kills'], processes: 2, calls: 3 };
        const [reduced, plain] = [true, false].map((reductions) => resultOf({ ...options, reductions }));
        assert.equal(reduced, plain, mutation);
        return reduced.split(' ')[0];
      });
      for (const verdict of ['passes', 'fails'])
        assert.ok(results.filter((each) => each === verdict).length >= count / 10, String(results));
    });
  }
});
