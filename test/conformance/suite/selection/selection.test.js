const assert = require('node:assert/strict');
const { readdirSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { formatTrace } = require('../../../../dist/traces/format');
const { parseTrace } = require('../../../../dist/traces/parse');
const { actionsOf, lengthOf } = require('../../../../dist/traces/trace');
const { faults } = require('../../../../dist/spec/faults');
const { allowedResults, clausesFired, isAllowed } = require('../../../../dist/model/oracle/judge');
const { buildVariant } = require('../../../../dist/model/loading/recipe');
const { clauseIds, clauses } = require('../../../../dist/spec/clauses');
const { openPoints, pointIds } = require('../../../../dist/spec/open-points');
const { Variant } = require('../../../../dist/spec/variant');
const selection = require('../../../../dist/conformance/suite/selection');
const { behavioursOf, portableResults } = require('../../../../dist/conformance/suite/selection/behaviours');
const { scriptOf } = require('../../../../dist/traces/edits');
const { breaches } = require('../../../../dist/spec/faults/breaches');
const { lookAlikes } = require('../../../../dist/spec/faults/look-alikes');
const { scratch } = require('../../../support/cli');
const { cache, generateApart, useSuiteCache } = require('../../../support/suite-cache');

const selectSuiteWithGaps = (recipe, options) =>
  selection.selectSuiteWithGaps(recipe, { size: 'small', ...options });
const selectSuite = (...args) => selectSuiteWithGaps(...args).tests;
const posix = buildVariant();
const callsOf = ({ trace }) =>
  formatTrace({ ...trace, lines: scriptOf(trace).lines.filter(({ actions }) => actions[0].kind === 'call') });

/** Whether the rival can give the test's lines results that the judge forbids, or cannot run them. */
function catches({ trace }, rival) {
  const script = scriptOf(trace);
  return behavioursOf(script, rival).some((results) => {
    if (results.length < script.lines.length) return true;
    const lines = script.lines.map(({ actions }, at) => ({
      actions: actions.map((action, own) => ({ ...action, result: results[at][own] })),
    }));
    return !isAllowed({ ...script, lines }, posix);
  });
}

describe('the selection of the small suite', () => {
  useSuiteCache();
  let tests, gaps;
  before(async () => {
    assert.equal((await generateApart(['--format', 'trace', '--size', 'small'])).status, 0);
    ({ tests, gaps } = selectSuiteWithGaps({}, { size: 'small' }));
  });

  it('keeps the name of every test of the first release', () => {
    const names = tests.map(({ name }) => name);
    assert.deepEqual(
      require('../../../release/tests-0.1.0.json').filter((name) => !names.includes(name)),
      [],
    );
  });

  it('shows every observable fault, as the judge confirms', () => {
    for (const fault of faults.filter((each) => !each.unobservable && posix.includes(each))) {
      const claimed = tests.filter((test) => test.faults.includes(fault.id));
      assert.notEqual(claimed.length, 0, fault.id);
      const faulty = buildVariant({ fault: fault.id });
      for (const test of claimed.slice(0, 3)) assert.ok(catches(test, faulty), `${test.name}: ${fault.id}`);
    }
  });

  it('shows every look-alike and every plain breach', () => {
    for (const { id, rules, clause } of [...lookAlikes, ...breaches]) {
      const rival = new Variant([...posix.layers, { name: id, rules }]);
      assert.ok(
        tests.some((test) => test.clauses.includes(clause) && catches(test, rival)),
        id,
      );
    }
  });

  it('covers every clause, but those whose only faults are unobservable', () => {
    const isUnobservable = (id) => faults.some(({ clause, unobservable }) => clause === id && unobservable);
    for (const id of clauseIds.filter((each) => posix.includes(clauses[each]))) {
      const covered = tests.some((test) => test.clauses.includes(id));
      assert.ok(covered || isUnobservable(id), id);
      assert.equal(
        gaps.some((gap) => gap.kind === 'clause' && gap.id === id),
        !covered,
      );
    }
  });

  it('tells the options of each open point apart, but for the status word that no line shows', () => {
    for (const id of pointIds.filter((each) => posix.includes(openPoints[each]) && each !== 'exit-256')) {
      const test = tests.find(({ points }) => points.includes(id));
      assert.ok(test, id);
      const seen = Object.keys(openPoints[id].options).map((option) =>
        behavioursOf(test.trace, posix.withReadings({ [id]: option })).sort(),
      );
      assert.notDeepEqual(seen[0], seen[1], id);
    }
  });

  it('tests the main consequences for every cause of termination', () => {
    const causes = ['_exit', '_Exit', 'exit', 'return', 'pthread_exit', 'SIGHUP', 'SIGTERM', 'SIGKILL'];
    const main = ['no-sigchld', 'descriptors-stay-open', 'semadj-not-applied', 'no-sigcont', 'terminal-kept'];
    for (const cause of causes) {
      for (const fault of main)
        assert.ok(
          tests.some((test) => test.causes.includes(cause) && test.faults.includes(fault)),
          `${fault} by ${cause}`,
        );
    }
  });

  it('has an arrow exactly where one result is allowed, and passes under every option', () => {
    const all = selectSuite({}, { count: 15, seed: 5 });
    const open = pointIds.filter((id) => posix.options[id].length > 1);
    const extremes = [0, 1].map((at) =>
      posix.withReadings(Object.fromEntries(open.map((id) => [id, posix.options[id][at]]))),
    );
    for (const { name, trace } of all) {
      const results = allowedResults(scriptOf(trace), posix);
      assert.equal(results.length, trace.lines.length, name);
      results.forEach(({ allowed }, at) => {
        const { actions, comment } = trace.lines[at];
        assert.equal(comment !== undefined, allowed.length > 1, name);
        for (const [own, { result }] of actions.entries())
          assert.ok(result === undefined || allowed.every((each) => each[own] === result), name);
      });
      for (const variant of extremes) assert.ok(isAllowed(trace, variant), name);
    }
  });

  it('takes no line that only some conforming systems can run', () => {
    const script = parseTrace(
      'A fork B\nB fork C\nC setpgid C C\nC kill C SIGSTOP\nB setsid\nstate C\nC getppid\nA getppid',
    );
    assert.equal(portableResults(script, posix).length, 6);
    const open = parseTrace('A fork B\nA waitpid group:A\nB setpgid B B\nA returns\nA getppid');
    assert.equal(portableResults(open, posix).length, 4);
  });

  it('has short, distinct tests with names that suit any file system', () => {
    assert.equal(new Set(tests.map(({ name }) => name)).size, tests.length);
    assert.equal(new Set(tests.map(callsOf)).size, tests.length);
    for (const { name, trace } of tests) {
      assert.match(name, /^[a-z0-9-]+$/);
      assert.ok(lengthOf(trace) <= 11, name);
    }
    const plain = 'A fork B\nB setpgid B B\nB kill B SIGSTOP\nA _exit 7\n';
    assert.ok(tests.map(callsOf).includes(plain));
  });

  it('marks the tests that need a model or a race', () => {
    const showing = (fault) => tests.filter((test) => test.faults.includes(fault));
    assert.ok(showing('typed-memory-kept').every(({ modelOnly }) => /posix_typed_mem_open/.test(modelOnly)));
    assert.ok(showing('orphan-without-parent').every(({ racy }) => racy));
    assert.ok(showing('terminal-kept').every(({ racy, modelOnly }) => !racy && modelOnly === undefined));
  });

  it('adds random tests by seed, in which a wanted clause fires', () => {
    const random = (seed) =>
      selectSuite({}, { size: 'small', clauses: ['zombie'], count: 4, seed }).slice(-4);
    assert.deepEqual(random(1), random(1));
    assert.notDeepEqual(random(1).map(callsOf), random(2).map(callsOf));
    for (const { name, trace } of random(3)) {
      assert.match(name, /^random-3-000[1-4]$/);
      assert.ok(clausesFired(trace, posix).has('zombie'));
    }
  });

  it('narrows to clauses, with every cause for a main consequence', () => {
    const narrowed = selectSuite(
      {},
      { size: 'small', clauses: ['sigchld-sent', 'blocked-waiter-served', 'terminal-released'] },
    );
    assert.ok(narrowed.length < 50 && narrowed.some(({ name }) => name === 'terminal-after-sigkill'));
    for (const { clauses: shown } of narrowed) assert.match(shown.join(), /sigchld-sent|waiter|terminal-rel/);
    assert.throws(() => selectSuite({}, { clauses: ['zombi'] }), /zombie/);
    assert.throws(() => selectSuite({ without: ['XSI'] }, { clauses: ['no-zombie'] }), /switched off/);
  });

  it('finds what takes a race', () => {
    const narrowed = selectSuite({}, { clauses: ['children-inherited', 'caller-terminated'] });
    const racy = narrowed.filter((test) => test.racy);
    assert.deepEqual(racy.map(({ trace }) => trace.mode).sort(), ['settled', 'settled']);
  });

  it('expects what a reading or a model says', () => {
    const resultsOf = (recipe, clause) =>
      selectSuite(recipe, { clauses: [clause] }).flatMap(({ trace }) =>
        actionsOf(trace).map((a) => a.result),
      );
    assert.ok(
      resultsOf({ readings: { 'streams-closed': 'closed' } }, 'streams-may-close').includes('fclose'),
    );
    const deviation = (id) => ({
      id,
      description: 'Nobody is told.',
      clause: 'sigchld-sent',
      breaks: [],
      rules: { signalParent() {} },
    });
    const model = { name: 'quiet', deviations: [deviation('no-word')] };
    const [test] = selectSuite({ model }, { clauses: ['sigchld-sent'] });
    assert.equal(test.name, 'sigchld-sent-but-no-word');
    assert.ok(isAllowed(test.trace, buildVariant({ model })) && !isAllowed(test.trace, posix));
  });

  it('gives the same from its cache, from a damaged one and without one', () => {
    const select = () => selectSuite({}, { clauses: ['zombie'] });
    const first = select();
    process.env.XDG_CACHE_HOME = scratch();
    try {
      assert.deepEqual(select(), first);
      const folder = join(process.env.XDG_CACHE_HOME, 'exitspec');
      const [file] = readdirSync(folder);
      writeFileSync(join(folder, file), '{"tests": 3');
      assert.deepEqual(select(), first);
      process.env.XDG_CACHE_HOME = join(folder, file);
      assert.deepEqual(select(), first);
    } finally {
      process.env.XDG_CACHE_HOME = cache;
    }
  });
});
