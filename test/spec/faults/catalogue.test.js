const assert = require('node:assert/strict');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { check, oracle, parseTrace } = require('../../../dist');
const { faults } = require('../../../dist/spec/faults');
const { standardProperties } = require('../../../dist/properties');
const { clauses } = require('../../../dist/spec/clauses');
const { standardRules } = require('../../../dist/spec/variant/rules');
const { standardScenarios } = require('../../../dist/model/semantics/scenarios/standard');
const { renameAction } = require('../../../dist/traces/actions');
const { formatAction } = require('../../../dist/traces/format');
const { parseAction } = require('../../../dist/traces/parse');
const { actionsOf } = require('../../../dist/traces/trace');
const { cli, execute, root, spawnCli } = require('../../support/cli');

describe('the matrix of faults @slow', () => {
  let matrix;
  before(async function () {
    this.timeout(600_000);
    const { status, out } = await spawnCli(['faults', '--check', '--json']);
    matrix = JSON.parse(out);
    assert.equal(
      status,
      0,
      matrix
        .filter(({ verdict }) => verdict !== 'caught')
        .map(({ id }) => id)
        .join(),
    );
  });

  it('is caught whole by properties, and the field faults by random runs too', () => {
    assert.equal(matrix.length, faults.length);
    for (const { id, field, shortest, shrunk, scenario } of matrix) {
      assert.ok(shortest > 0, id);
      if (!field) continue;
      assert.ok(shrunk > 0, id);
      if (shrunk >= shortest) continue;
      // A random run can beat the shortest of a scenario only by a call that the scenario lacks.
      const [{ trace }] = check({ fault: id, scenarios: ['random'], runs: 20_000 }).counterexamples;
      const formOf = (call) =>
        formatAction(renameAction({ ...call, result: undefined }, { process: () => 'P', thread: () => 'P' }));
      const listed = standardScenarios
        .find((each) => each.id === scenario)
        .calls.map((text) => formOf(parseAction(text)));
      const made = actionsOf(parseTrace(trace)).filter(({ kind }) => kind === 'call');
      assert.ok(
        made.some((call) => !listed.includes(formOf(call))),
        `${id}: shrunk to ${shrunk}, below the shortest, ${shortest}`,
      );
    }
  });

  it('is caught by refinement alone, but for the faults that no trace can show', async () => {
    // Where a property catches a fault, a trace mostly shows it too; the others need a further call, or a look.
    const program = `const { check } = require('./dist');
      const found = (fault, scenarios) => check({ fault, scenarios, properties: ['refinement'] }).verdict === 'fails';
      const missed = JSON.parse(process.argv[1]).filter(
        ({ id, scenario, unobservable }) => !found(id, [scenario]) && (unobservable || !found(id, [])));
      console.log(JSON.stringify(missed.map(({ id }) => id)));`;
    const { out, err } = await execute(process.execPath, ['-e', program, JSON.stringify(matrix)], {
      cwd: root,
    });
    assert.deepEqual(
      JSON.parse(out || err),
      faults.filter(({ unobservable }) => unobservable).map(({ id }) => id),
    );
  });

  it('trips every property', () => {
    const tripped = new Set(matrix.flatMap(({ properties }) => properties));
    assert.deepEqual(
      standardProperties.map(({ id }) => id).filter((id) => !tripped.has(id)),
      [],
    );
  });

  for (const { id } of faults) {
    it(`${id}: the same length without reductions, and a trace that the fault allows`, () => {
      const { shortest, properties, scenario } = matrix.find((row) => row.id === id);
      const report = check({
        fault: id,
        scenarios: [scenario],
        properties: [properties[0]],
        reductions: false,
      });
      const found = report.counterexamples.find(({ expected }) => !expected);
      assert.deepEqual([report.verdict, found.length], ['fails', shortest]);
      assert.equal(oracle({ fault: id })(parseTrace(found.trace)).verdict, 'allowed', found.trace);
    });
  }
});

describe('the fault catalogue', () => {
  it('has all 26 field faults, and a fault for each requirement', () => {
    assert.equal(new Set(faults.map(({ field }) => field).filter(Boolean)).size, 26);
    const bare = Object.keys(clauses).filter(
      (id) => clauses[id].kind === 'requirement' && !faults.some(({ clause }) => clause === id),
    );
    assert.deepEqual(bare, []);
  });

  it('has no fault that survives among those that are newer than the last release', async () => {
    const releases = readdirSync(join(root, 'test/release')).filter((name) => name.startsWith('names-'));
    const released = new Set(releases.flatMap((name) => require(`../../release/${name}`).faults));
    // One old fault keeps this test running when there is no new one.
    const ids = ['kill-misses-zombies', ...faults.map(({ id }) => id).filter((id) => !released.has(id))];
    const program = `const { check } = require('./dist');
      const survives = (fault) => check({ fault, runs: 0 }).counterexamples.every(({ expected }) => expected);
      console.log(JSON.stringify(process.argv.slice(1).filter(survives)));`;
    const { out, err } = await execute(process.execPath, ['-e', program, ...ids], { cwd: root });
    assert.deepEqual(JSON.parse(out || err), []);
  });

  it('prints the matrix, and fails if a fault survives', async () => {
    const caught = await cli('faults', 'kill-misses-zombies', '--check', '--refinement');
    assert.equal(caught.status, 0);
    assert.match(caught.out, /kill-misses-zombies +zombie-is-a-process +3 +3 +3/);
    const survivor = await cli('faults', 'terminal-stolen', '--check', '--calls', '2');
    assert.equal(survivor.status, 1);
    assert.match(survivor.out, /NOT CAUGHT/);
    assert.equal((await cli('check', '--fault', 'atexit-runs')).status, 1);
  });
});

describe('the clause catalogue', () => {
  it('gives each clause a rule, a property or an open point, and a count above zero', async () => {
    const listed = new Set();
    for (const edition of ['2017', '2024']) {
      for (const { id, kind, rule, properties, options, fired } of JSON.parse(
        (await spawnCli(['clauses', '--json', '--edition', edition])).out,
      )) {
        assert.ok(rule in standardRules && fired > 0, id);
        assert.ok((kind === 'permission' ? options : properties).length > 0, id);
        listed.add(id);
      }
    }
    assert.deepEqual(listed, new Set(Object.keys(clauses)));
  });

  it("is the source of the docs' table", async () => {
    const { out } = await cli('clauses', '--markdown');
    assert.ok(readFileSync(join(root, 'docs/clauses.md'), 'utf8').includes(out), 'run "make docs"');
  });
});
