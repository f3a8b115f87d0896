const assert = require('node:assert/strict');
const { parseTrace } = require('../../dist/traces/parse');
const { Budget } = require('../../dist/model/engine/budget');
const { isAllowed, judge } = require('../../dist/model/oracle/judge');
const { buildVariant } = require('../../dist/model/loading/recipe');
const { standardScenarios } = require('../../dist/model/semantics/scenarios/standard');
const { savedFindings } = require('../../dist/review/findings');
const { notes } = require('../../dist/review/notes');
const { findBrokenProperties } = require('../../dist/review/search/broken-properties');
const { editionFor, searchOrders, withOrder } = require('../../dist/review/search/orders');
const { departures, searchPairs } = require('../../dist/review/search/pairs');
const { scenariosFor } = require('../../dist/model/semantics/scenarios/open-points');
const { findWitness } = require('../../dist/review/search/witnesses');
const { clauses } = require('../../dist/spec/clauses');
const { consequenceNames } = require('../../dist/spec/consequences/steps');
const { openPoints, pointIds } = require('../../dist/spec/open-points');

const { points, orders, pairs } = savedFindings();
const posix = buildVariant();
const scenarios = [...standardScenarios, ...pointIds.flatMap(scenariosFor)];

/** Whether a search of the counterexample's scenario, up to its length, finds the property broken. */
function breaks(readings, { property, scenario, length }) {
  const cut = { ...scenarios.find(({ id }) => id === scenario), maxCalls: length };
  return findBrokenProperties(buildVariant({ readings }), [cut], new Budget()).some(
    (found) => found.property === property,
  );
}

describe('the saved findings (`make findings` renews them)', () => {
  it('cover every option of every point', () => {
    assert.deepEqual(
      points.map(({ id, options }) => [id, options.map((option) => option.id)]),
      pointIds.map((id) => [id, Object.keys(openPoints[id].options)]),
    );
  });

  for (const { id, edition, given, options } of points) {
    const under = (option) => buildVariant({ edition, readings: { ...given, [id]: option } });
    for (const { id: option, witness } of options) {
      if (witness === undefined) {
        it(`${id}=${option} still has no witness`, () => {
          assert.equal(findWitness(under(option), id, option, new Budget()), undefined);
        });
        continue;
      }
      it(`the witness of ${id}=${option} is allowed there, and forbidden under ${witness.forbiddenBy}`, () => {
        const trace = parseTrace(witness.trace);
        assert.ok(isAllowed(trace, under(option)));
        const { index, allowed } = judge(trace, under(witness.forbiddenBy));
        assert.equal(index, trace.lines.length - 1);
        assert.deepEqual(allowed.flat(), witness.instead);
      });
    }
  }

  it('lack a witness only where a note says why', () => {
    assert.deepEqual(
      points.filter(({ options }) => !options.some(({ witness }) => witness)).map(({ id }) => id),
      pointIds.filter((id) => notes[id]?.noWitness),
    );
  });

  it('have a witness for each option of a permission, but for one that is only stricter', () => {
    const permissions = Object.values(clauses).flatMap(({ point }) => point ?? []);
    const without = points
      .filter(({ id }) => permissions.includes(id))
      .flatMap(({ id, options }) => options.filter(({ witness }) => !witness).map((o) => `${id}=${o.id}`));
    assert.deepEqual(without, ['wnowait-waiters=consumer-first']);
  });

  it('have a note for each numbered point', () => {
    const numbers = Object.keys(notes).map((id) => openPoints[id].number);
    assert.deepEqual(
      numbers,
      Array.from({ length: 18 }, (_, at) => at + 1),
    );
  });

  for (const [id, option] of departures) {
    const [broken] = points.find((point) => point.id === id).options.find((o) => o.id === option).breaks;
    if (broken === undefined) continue;
    it(`${id}=${option} breaks ${broken.property}`, () => assert.ok(breaks({ [id]: option }, broken)));
  }

  it('hold orders that are allowed one way round, and forbidden the other', () => {
    const { fixed, unobservable, witnesses } = orders;
    const seen = new Set(witnesses.map(({ first, second }) => [first, second].sort().join()));
    const count = consequenceNames.length;
    assert.equal(fixed.length + unobservable.length + seen.size, (count * (count - 1)) / 2);
    for (const { first, second, trace } of witnesses.filter(({ modelOnly }) => !modelOnly)) {
      const under = (order) => isAllowed(parseTrace(trace), withOrder(editionFor(posix, order), order));
      assert.deepEqual([under([first, second]), under([second, first])], [true, false], trace);
    }
  });

  it('hold every pair of the readings that they name', () => {
    const count = pairs.departures.length + pairs.delays.length;
    assert.deepEqual(
      pairs.departures,
      departures.map((choice) => choice.join('=')),
    );
    assert.equal(pairs.pairs, (count * (count - 1)) / 2);
    for (const conflict of pairs.conflicts) {
      const readings = Object.fromEntries(conflict.readings.map((label) => label.split('=')));
      assert.ok(breaks(readings, conflict), conflict.readings.join());
    }
  });
});

describe('the search for new open points', () => {
  it('tells fixed, unobservable and observable orders apart', () => {
    const found = searchOrders(posix, {}, ['status', 'record-locks', 'async-io']);
    assert.deepEqual(found.fixed, [['async-io', 'status']]);
    assert.deepEqual(found.unobservable, [['record-locks', 'async-io']]);
    assert.deepEqual(
      found.witnesses.map(({ first, settledBy }) => [first, settledBy]),
      [
        ['status', 'status-order=cleanup-first'],
        ['record-locks', undefined],
      ],
    );
  });

  it('finds two readings that are each safe, and fatal together', () => {
    const rules = (inherited) => ({
      applySemadj(world, dying) {
        const both = !world.permits('semadj-range', 'clamp') && !world.permits('old-status', 'kept');
        if (!both) inherited.applySemadj(world, dying);
      },
    });
    const variant = buildVariant({ model: { name: 'planted', rules } });
    const choices = [
      ['semadj-range', 'skip'],
      ['old-status', 'dropped'],
      ['double-attach', 'per-segment'],
    ];
    const found = searchPairs(variant, { choices, scenarios: [] });
    assert.equal(found.pairs, 3);
    assert.deepEqual(
      found.conflicts.map(({ readings, property, safeAlone }) => [...readings, property, safeAlone]),
      [['semadj-range=skip', 'old-status=dropped', 'semadj-applied', true]],
    );
  });
});
