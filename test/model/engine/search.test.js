const assert = require('node:assert/strict');
const { join } = require('node:path');
const { plainSystem } = require('../../../dist/tools/bench/guarded');
const { jobControl } = require('../../../dist/tools/bench/jobs');
const { twoPhaseCommit } = require('../../../dist/tools/bench/two-phase-commit');
const { Budget, OutOfBudget } = require('../../../dist/model/engine/budget');
const { StateGraph } = require('../../../dist/model/engine/cycles');
const { Search } = require('../../../dist/model/engine/search');
const { StepFailure } = require('../../../dist/model/engine/system');
const { flag, integer, list, oneOf, record, reference, setOf } = require('../../../dist/spec/declare/fields');
const { snapshotOf } = require('../../../dist/spec/declare/snapshot');
const { Store } = require('../../../dist/spec/declare/store');
const { execute, root } = require('../../support/cli');

const plain = { symmetry: false };
const pool = (recipe) => ({ jobs: 2, script: join(root, 'dist/tools/bench/search-jobs.js'), recipe });

function complete(system, options = plain) {
  const search = new Search(system, options);
  while (!search.exhausted) search.advance();
  return search;
}

/** One number, with steps that change it. */
function counter(max, makeSteps, invariant = () => true) {
  const store = new Store({ tables: { rows: { value: integer(0, max) } }, sizes: { rows: 1 } });
  const [row] = store.rows('rows');
  const steps = makeSteps(row);
  return {
    row,
    system: plainSystem(
      store,
      { table: 'rows', first: 0 },
      (into) => (steps.forEach((step, at) => (into[at] = step)), steps.length),
      () => invariant(row),
    ),
  };
}

describe('the state declaration', () => {
  const fields = {
    on: flag(),
    colour: oneOf('red', 'green'),
    amount: integer(-5, 1 << 20),
    next: reference('rows'),
    tags: setOf('a', 'b'),
    inner: record({ on: flag() }),
    items: list('items', { on: flag() }),
  };
  const make = () => new Store({ tables: { rows: fields }, sizes: { rows: 2, items: 300 } });

  it('checks the range of every write, and the name of every field', () => {
    const [row] = make().rows('rows');
    const bad = { on: 1, colour: 'blue', amount: -6, next: {}, tags: [], colur: 'red' };
    for (const [field, value] of Object.entries(bad))
      assert.throws(() => Object.assign(row, { [field]: value }), new RegExp(field));
    assert.throws(() => row.tags.add('c'), /one of a, b/);
    assert.throws(() => integer(1, 2), /must hold 0/);
    assert.throws(() => oneOf(), /at least one/);
  });

  it('saves, loads, undoes and shows a state', () => {
    const store = make();
    const [row, other] = store.rows('rows');
    const empty = store.save();
    store.load(empty);
    Object.assign(row, { colour: 'green', amount: -3, next: other });
    Object.assign(other, { amount: 1 << 20 });
    row.tags.add('b');
    row.inner.on = other.items[299].on = true;
    const saved = store.save();
    assert.equal(store.saveSinceLoad(), saved);
    store.undo();
    assert.equal(store.save(), empty);
    store.load(saved);
    assert.deepEqual(snapshotOf(store).rows, {
      'rows[0]': { colour: 'green', amount: -3, next: 'rows[1]', tags: ['b'], inner: { on: true } },
      'rows[1]': { amount: 1 << 20, items: { 'items[299]': { on: true } } },
    });
  });
});

describe('the search engine', () => {
  const searchJobs = async (...args) =>
    JSON.parse((await execute(process.execPath, [pool().script, ...args])).out);

  it("finds SPIN's number of states and transitions in the job-control model, with one thread or two @slow", async () => {
    for (const jobs of ['1', '2'])
      assert.deepEqual(await searchJobs('4', jobs), { states: 1_020_736, transitions: 7_512_572 });
  });

  it('finds one state for each renaming with symmetry', () => {
    const { states } = complete(jobControl(4), { ...plain, symmetry: true, pool: pool(4), shareFrom: 5000 });
    assert.equal(states, 43_459);
  });

  it('finds the known number of states of two-phase commit', () => {
    const search = complete(twoPhaseCommit(7));
    assert.deepEqual([search.states, search.found.size], [296_448, 0]);
  });

  it('starts again when a value outgrows its field', () => {
    const { system } = counter(
      1000,
      (row) => [() => (row.value = Math.min(row.value + 1, 1000))],
      ({ value }) => value < 900,
    );
    const search = complete(system);
    assert.deepEqual([search.states, search.pathTo(0).length], [1001, 900]);
  });

  it('gives the path to a step that throws', () => {
    const { system } = counter(50, (row) => [() => row.value++]);
    assert.throws(
      () => complete(system),
      (error) =>
        error instanceof StepFailure && error.path.length === 51 && /0 to 50/.test(error.cause.message),
    );
  });

  it('stops cleanly when time or memory runs out', () => {
    for (const [shortage, limits] of Object.entries({ time: { timeout: 0.001 }, memory: { maxMemory: 1 } })) {
      assert.throws(
        () => complete(twoPhaseCommit(7), { ...plain, budget: new Budget(limits) }),
        (error) => error instanceof OutOfBudget && error.shortage === shortage,
      );
    }
  });

  describe('under weak fairness', () => {
    /** Calls go round 0, 1, 2; an internal step leaves for 3, where nothing is owed. */
    function lassoWhen(canLeave) {
      const { row, system } = counter(3, (row) => [() => row.value < 3 && (row.value = (row.value + 1) % 3)]);
      const leave = () => (row.value = 3);
      system.internalSteps = (into) => (row.value < 3 && canLeave(row.value) ? ((into[0] = leave), 1) : 0);
      return new StateGraph(
        complete(system),
        () => (row.value < 3 ? [0] : []),
        () => {},
      ).lassoFor(0);
    }

    it('passes over a cycle on which a step stays enabled', () =>
      assert.equal(
        lassoWhen(() => true),
        null,
      ));

    it('finds a cycle on which that step is disabled now and then', () => {
      const { stem, loop } = lassoWhen((value) => value !== 2);
      assert.deepEqual([stem.length, loop.length], [0, 3]);
    });
  });
});
