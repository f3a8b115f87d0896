const assert = require('node:assert/strict');
const { check } = require('../../../dist');
const { propertiesOf } = require('../../../dist/model/semantics/model');
const { buildVariant } = require('../../../dist/model/loading/recipe');
const { standardScenarios } = require('../../../dist/model/semantics/scenarios/standard');

const { cli } = require('../../support/cli');
const { withAndWithoutCache } = require('../../support/searches');

const exhaustive = (options) =>
  check({ runs: 0, ...options }).searches.filter(({ kind }) => kind === 'exhaustive');
const standard = propertiesOf(buildVariant()).flatMap(({ id, ways }) => (ways ? [] : id));

describe('the cache of steps', () => {
  const cases = [
    ...standardScenarios.map(({ id }) => [id, {}]),
    ['job-control', { fault: 'parent-exit-orphans-nothing' }],
    ['job-control', { profile: 'linux' }],
  ];
  it('changes no state, no count of steps and no alert', () => {
    for (const [id, recipe] of cases) {
      const [cached, plain] = withAndWithoutCache(id, recipe, true);
      assert.deepEqual(cached, plain, id);
    }
  });
});

describe('the abstraction', () => {
  const jobs = { scenarios: ['job-control'], processes: 3, calls: 6, properties: standard };
  const statesOf = (options) => exhaustive({ ...jobs, ...options })[0].states;
  const replacing = (name) => ({
    name: 'k',
    rules: (posix) => ({ [name]: (...args) => posix[name](...args) }),
  });

  it("serves a user's model in a scenario where none of its rules runs, and in no other", () => {
    assert.equal(statesOf({ model: replacing('applySemadj') }), statesOf({}));
    const model = replacing('continueGroup');
    assert.equal(statesOf({ model }), statesOf({ model, reductions: false }));
  });

  it('leaves a mistake that depends on the order of the process table to be found, at its length', () => {
    // Only a member that stands before the parent that has ended, which takes a slot that is used again.
    const rules = (posix) => ({
      reparentChild: (world, dying, child) =>
        void (child.index > dying.index && posix.reparentChild(world, dying, child)),
    });
    const lengths = [true, false].map(
      (reductions) =>
        check({ ...jobs, calls: 9, model: { name: 'k', rules }, reductions }).counterexamples[0].length,
    );
    assert.deepEqual(lengths, [lengths[1], lengths[1]]);
    assert.ok(lengths[0] > 4);
  });

  it('has what it finds confirmed by a real run', () => {
    const options = { scenarios: ['stranded-jobs'], properties: ['no-orphaned-stopped-group'], calls: 7 };
    const [on, off] = [true, false].map((reductions) =>
      check({ ...options, reductions }).counterexamples.map(({ way, length }) => [way, length]),
    );
    assert.deepEqual([on, on.length], [off, 4]);
  });
});

describe('runs of any length', () => {
  it('are searched on request', async () => {
    const { status, out } = await cli('check', 'no-zombies', '--calls', 'any', '--verbose');
    assert.equal(status, 0);
    assert.match(out, /no-zombies +exhaustive +3 processes, any number of calls/);
  });

  it('are not claimed where bounds are given, or where a count grows without end', () => {
    for (const options of [{ scenarios: ['no-zombies'], calls: 4 }, { scenarios: ['times'] }])
      assert.deepEqual(
        exhaustive(options).map(({ exhausted }) => exhausted),
        [false],
      );
  });

  it("are searched in a user's model by a deep check", () => {
    const options = { scenarios: ['signals'], model: { name: 'k' }, properties: standard };
    assert.deepEqual(
      ['standard', 'deep'].map((depth) => exhaustive({ ...options, depth })[0].exhausted),
      [false, true],
    );
  });
});
