// The whole standard suite, which is too large for the unit tests.
const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { basename } = require('node:path');
const { formatAction } = require('../../dist/traces/format');
const { actionsOf } = require('../../dist/traces/trace');
const { needsOf } = require('../../dist/traces/traits');
const { isAllowed } = require('../../dist/model/oracle/judge');
const { hasRun } = require('../../dist/model/oracle/follow');
const { buildVariant } = require('../../dist/model/loading/recipe');
const { selectSuite } = require('../../dist/conformance/suite/selection');
const { effort } = require('../../dist/conformance/suite/scripts');
const { parseEntries, standardFile } = require('../../dist/conformance/suite/selection/standard');
const { tours } = require('../../dist/conformance/suite/tours');
const { fieldBugs } = require('../support/field-bugs');
const { modelsOf } = require('../support/models');

/** One order of steps mostly fits, and is far quicker than all of them. */
const passes = ({ trace }, variant) =>
  hasRun(trace, variant, { oneOrder: true }) || isAllowed(trace, variant);

describe('the standard suite', () => {
  let tests;
  before(() => (tests = selectSuite({})));

  it('has the first tours that the generator makes; if not, run "make suite"', () => {
    const textOf = (actions) => actions.map(formatAction).join('; ');
    const shipped = parseEntries(readFileSync(standardFile, 'utf8')).map(({ script }) =>
      textOf(script.flat()),
    );
    const source = tours(effort.seed);
    const first = Array.from({ length: 20 }, () => textOf(source.next().value.script));
    // The selection leaves out the few tours that are too large for the oracle.
    assert.ok(first.filter((text) => shipped.includes(text)).length >= 18);
  });

  it('has distinct names, and at most about 2,000 tests', () => {
    assert.equal(new Set(tests.map(({ name }) => name)).size, tests.length);
    assert.ok(tests.length > 1500 && tests.length <= 2100, `${tests.length}`);
  });

  it('is passed by POSIX, and by a system that takes the last option at every open point', () => {
    const { options } = buildVariant();
    const readings = Object.fromEntries(Object.entries(options).map(([point, open]) => [point, open.at(-1)]));
    for (const variant of [buildVariant(), buildVariant({ readings })])
      for (const { name, trace } of tests) assert.ok(isAllowed(trace, variant), name);
  });

  it('mostly runs without threads, or subreapers, or terminals, or job control', () => {
    for (const lack of ['threads', 'subreaper', 'terminal', 'job-control']) {
      const runnable = tests.filter(({ trace }) => !actionsOf(trace).flatMap(needsOf).includes(lack));
      assert.ok(runnable.length > tests.length / 2, `${lack}: ${runnable.length}`);
    }
  });

  it('catches every wrong model by its arrows, but for one that needs a rare race', () => {
    const missed = modelsOf('wrong').filter((model) => {
      const variant = buildVariant({ model });
      return tests.every((test) => passes(test, variant));
    });
    assert.deepEqual(
      missed.map((path) => basename(path)).filter((name) => name !== 'lazy-lock-loses-wakeup.ts'),
      [],
    );
  });

  it('is passed by every legal model', () => {
    for (const model of modelsOf('legal')) {
      const variant = buildVariant({ model });
      for (const test of tests) assert.ok(passes(test, variant), `${model}: ${test.name}`);
    }
  });

  for (const [name, rules] of Object.entries(fieldBugs)) {
    it(`shows ${name} by its arrows`, () => {
      const variant = buildVariant({ model: { name, rules } });
      assert.ok(!tests.every((test) => passes(test, variant)));
    });
  }

  it('expects a wait that races with the exit to return, as a lost wake-up would not', () => {
    const isServed = ({ name, result }) => name === 'waitid' && /exited/.test(result);
    assert.ok(
      tests.some(({ trace }) =>
        trace.lines.some(({ actions }) => actions.length > 1 && actions.some(isServed)),
      ),
    );
  });
});
