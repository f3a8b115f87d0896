const assert = require('node:assert/strict');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { check, defineModel, flag, oracle, parseTrace, processState } = require('../../../dist');
const { checkDocument } = require('../../../dist/traces/files/documents');
const { standardProperties } = require('../../../dist/properties');
const { cli, root, scratch, spawnCli } = require('../../support/cli');

const verdicts = (report) => Object.fromEntries(report.properties.map(({ id, verdict }) => [id, verdict]));
const withVerdict = (report, wanted) =>
  report.properties
    .filter(({ verdict }) => verdict === wanted)
    .map(({ id }) => id)
    .sort();
const timeless = (text) => text.replace(/"seconds": [\d.e-]+/g, '');

async function checked(...args) {
  const { status, out } = await spawnCli(['check', '--json', ...args]);
  return { status, report: checkDocument('check', JSON.parse(out), 'check --json') };
}

describe('check', () => {
  it('verifies posix: every premise is reached, and only the unconditional form fails', async () => {
    const { status, report } = await checked();
    assert.deepEqual(
      [status, withVerdict(report, 'fails'), withVerdict(report, 'not-exercised')],
      [0, ['no-orphaned-stopped-group'], []],
    );
    const random = report.searches.filter(({ kind }) => kind === 'random');
    const total = (field) => random.reduce((sum, search) => sum + search[field], 0);
    assert.ok(random.length > 0 && random.every(({ processes }) => processes === 8));
    assert.ok(total('transitions') >= 60 * total('runs'));
    const closed = report.searches.filter(({ exhausted, processes }) => exhausted && processes === 3);
    for (const id of ['job-control', 'status', 'locks'])
      assert.ok(
        closed.some(({ scenario }) => scenario === id),
        id,
      );
  });

  it("does not take the foreground group's SIGHUP for an orphan signal, when a member then leaves @slow", () => {
    const { verdict } = check({ scenarios: ['terminal'], properties: ['orphaned-groups-resumed'], calls: 9 });
    assert.equal(verdict, 'passes');
  });

  it('still asks for SIGCONT once such a foreground group is orphaned', () => {
    const note = processState({ hungUp: flag() });
    const model = defineModel({
      name: 'hung up once',
      state: [note],
      rules: (posix) => ({
        hangUpForeground(world, dying) {
          posix.hangUpForeground(world, dying);
          for (const each of world.processes)
            note(each).hungUp = each.life === 'stopped' && each.pending.has('SIGHUP');
        },
        oweSignals: (world, group) =>
          world.membersOf(group).every((each) => note(each).hungUp) || posix.oweSignals(world, group),
      }),
    });
    const options = { scenarios: ['terminal'], properties: ['orphaned-groups-resumed'], processes: 2 };
    assert.match(check({ model, ...options }).counterexamples[0].message, /is never sent SIGCONT$/);
  });

  it("expects exactly the properties that linux's deviations name @slow", async () => {
    const { status, report } = await checked('--profile', 'linux', '--depth', 'quick');
    const named = new Set(report.plan.deviations.flatMap(({ breaks }) => breaks));
    assert.deepEqual(
      [status, withVerdict(report, 'fails')],
      [0, [...named, 'no-orphaned-stopped-group'].sort()],
    );
  });

  it('passes in the 2024 edition, and with every option group off @slow', async () => {
    const later = await cli(
      'check',
      '--edition',
      '2024',
      '--calls',
      '5',
      '--runs',
      '50',
      '--jobs',
      '1',
      '--verbose',
    );
    assert.equal(later.status, 0);
    assert.match(later.out, /holds +unnamed-semaphores-destroyed/);
    assert.doesNotMatch(later.out, /trace-streams-shut-down/);
    const { status, report } = await checked('--without', 'xsi,ML,TYM,MSG,TRC', '--depth', 'quick');
    assert.deepEqual([status, verdicts(report)['semadj-applied']], [0, undefined]);
  });

  it('finds the known counterexamples, one for each way, and they replay', async () => {
    const out = scratch();
    const { status, out: text } = await cli('check', '--property', 'no-orphaned-stopped-group', '--out', out);
    assert.equal(status, 1);
    assert.match(
      text,
      /4 calls, the shortest in the scenario stranded-jobs[^]*\* deliver B SIGSTOP +B stops[^]*└─ B stopped/,
    );
    const known = join(root, 'counterexamples/known');
    assert.deepEqual(readdirSync(out), ['.exitspec-written', ...readdirSync(known)]);
    assert.equal(readdirSync(known).length, 4);
    for (const name of readdirSync(known)) {
      const saved = readFileSync(join(known, name), 'utf8');
      assert.equal(readFileSync(join(out, name), 'utf8'), saved, 'run "make known"');
      assert.match(saved, /-> stopped/);
    }
    for (const command of ['judge', 'run']) assert.equal((await cli(command, known)).status, 0);
  });

  it('gives a random failure a seed and a command that finds it again @slow', async () => {
    const [found] = check({
      fault: 'orphan-signals-stopped-only',
      scenarios: ['random'],
      seed: 5,
      runs: 5000,
    }).counterexamples;
    assert.equal(found.minimal, 'shrunk');
    assert.ok(found.length <= 8, `${found.length} calls`);
    const again = await cli(...found.replay.split(' ').slice(1), '--json');
    assert.deepEqual([again.status, JSON.parse(again.out).counterexamples[0].trace], [1, found.trace]);
  });

  it('shows a livelock as a lasso', () => {
    const [{ story, trace, property }] = check({
      fault: 'waiter-spins',
      scenarios: ['endless-jobs'],
    }).counterexamples;
    assert.deepEqual(
      [property, story.steps.slice(story.loopStart).map(({ line }) => line)],
      ['waiter-returns', ['* resume A']],
    );
    assert.equal(oracle({ fault: 'waiter-spins' })(parseTrace(trace)).verdict, 'allowed');
  });

  it('fails if a premise is never reached, or an expected failure never comes', () => {
    const properties = [{ id: 'idle', description: '', premise: 'never', always() {} }];
    const idle = check({
      model: defineModel({ name: 'm', properties }),
      properties: ['idle'],
      depth: 'quick',
      runs: 0,
    });
    assert.deepEqual([idle.verdict, verdicts(idle)], ['fails', { idle: 'not-exercised' }]);
    const { conclude } = require('../../../dist/model/check/verdict');
    const plan = { ...idle.plan, named: false, properties: [{ id: 'idle', expected: 'fails' }] };
    assert.equal(conclude(plan, idle.searches, 0).verdict, 'fails');
  });

  it('does not say "holds" of what its scenarios never put to the test', async () => {
    const { status, out } = await cli('check', 'queues', '--verbose');
    assert.equal(status, 0);
    assert.match(out, /holds +queues-closed[^]*not exercised +semadj-applied/);
    assert.equal((await cli('check', 'queues', '--property', 'other-locks-unaffected')).status, 3);
  });

  for (const [flag, value, words] of [
    ['--timeout', '0.3', /OUT OF TIME/],
    ['--max-memory', '1M', /OUT OF MEMORY/],
  ]) {
    it(`never says "holds" when ${flag} cuts it short`, async () => {
      const { status, out } = await cli('check', 'job-control', '--depth', 'deep', flag, value);
      assert.equal(status, 3);
      assert.match(out, words);
      assert.match(out, /5 processes, up to \d calls?/);
      assert.doesNotMatch(out, /hold/);
    });
  }

  it('prints the same with one thread and with two, also for a counterexample that threads found @slow', async () => {
    const model = `module.exports = { name: 'late', properties: [{ id: 'few-stopped', description: '', always(world, check) {
      if (world.processes.filter(({ life }) => life === 'stopped').length === 4) check.fail('all are stopped'); } }] }`;
    const file = join(scratch({ 'late.js': model }), 'late.js');
    const args = ['check', 'job-control', '--model', file, '--property', 'few-stopped', '--json', '--jobs'];
    const [one, two] = [await spawnCli([...args, '1']), await cli(...args, '2')];
    assert.equal(JSON.parse(one.out).counterexamples[0].length, 7);
    assert.equal(timeless(two.out), timeless(one.out));
  });

  it('gives the same verdicts with and without reductions @slow', async () => {
    const [on, off] = [
      await checked('--calls', '5', '--runs', '0'),
      await checked('--calls', '5', '--runs', '0', '--no-reductions'),
    ];
    const lengths = ({ report }) =>
      report.counterexamples.map(({ property, way, length }) => [property, way, length]);
    const states = ({ report }, id) => report.searches.find(({ scenario }) => scenario === id).states;
    assert.deepEqual([verdicts(on.report), lengths(on)], [verdicts(off.report), lengths(off)]);
    for (const [at, { reached }] of on.report.searches.entries())
      assert.deepEqual(reached, off.report.searches[at].reached);
    assert.ok(states(on, 'job-control') < states(off, 'job-control'));
  });

  it('writes JUnit, in which a message stays text', async () => {
    const model = `export default { name: '<m> & "n"', properties: [{ id: 'p', description: '', always: (_, check) => check.fail(']]><a>\\u0001') }] }`;
    const { status, out } = await cli(
      'check',
      'queues',
      '--model',
      join(scratch({ 'm.mjs': model }), 'm.mjs'),
      '--reporter',
      'junit',
    );
    assert.equal(status, 1);
    assert.match(out, /failures="1"[^]*<failure message="\]\]&#62;&#60;a&#62;\ufffd">/);
    assert.doesNotMatch(out, /<[am]>/);
    assert.match(
      (await cli('check', 'queues', '--reporter', 'junit')).out,
      /name="queues-closed"\/>[^]*<skipped message="never reached/,
    );
  });

  it('has a reachability twin for every property', () => {
    assert.deepEqual(
      standardProperties.filter(({ premise }) => !premise),
      [],
    );
  });
});
