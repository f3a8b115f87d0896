const assert = require('node:assert/strict');
const { check, parseTrace } = require('../../../dist');
const { formatAction } = require('../../../dist/traces/format');
const { actionsOf } = require('../../../dist/traces/trace');
const { Fuzzer } = require('../../../dist/model/random/guided/fuzzer');
const { Lockstep } = require('../../../dist/model/random/guided/lockstep');
const { minimise } = require('../../../dist/model/random/guided/minimise');
const { Script } = require('../../../dist/model/random/script');
const { buildVariant } = require('../../../dist/model/loading/recipe');

const { callNames, calls } = require('../../../dist/spec/vocabulary');
const { cli, spawnCli } = require('../../support/cli');
const { caseModel, provenCounterexample, modelFile, proofLength } = require('../../support/models');

const guided = { scenarios: ['random'], properties: ['refinement'] };
const timeless = (text) => text.replace(/"seconds": [\d.e-]+/g, '');

describe('guided runs', () => {
  for (const name of ['wnohang-pid-gives-echild', 'third-child-not-reparented']) {
    it(`find ${name}, as short as its proof, and tell the same lines`, () => {
      const model = caseModel(`wrong/${name}`);
      const { length, minimal, trace, story } = provenCounterexample(check({ model, ...guided }), model);
      assert.deepEqual([length <= proofLength(model), minimal], [true, 'shortest']);
      const told = story.steps.map(({ line }) => line).filter((line) => !line.startsWith('*'));
      assert.deepEqual(told, actionsOf(parseTrace(trace)).map(formatAction));
      assert.ok(story.tree.length > 0);
    });
  }

  it('try the numbers that the source mentions, and give a command that finds it again', async () => {
    const model = modelFile(
      `rules: (posix) => ({ _exit: (w, c, v) => posix._exit(w, c, v === 31337 ? 0 : v) })`,
    );
    const found = provenCounterexample(check({ model, ...guided, seed: 3 }), model);
    assert.match(found.trace, /xit 31337/);
    const again = await spawnCli([...found.replay.split(' ').slice(1), '--json']);
    assert.equal(JSON.parse(again.out).counterexamples[0].trace, found.trace);
  });

  it('notice a call that does nothing where it should do something', () => {
    const model = modelFile(
      `rules: { setsid: (world, { owner }) => (owner.group === owner ? 'EPERM' : 'ok') }`,
    );
    assert.ok(provenCounterexample(check({ model, ...guided, runs: 2 }), model).length <= 3);
  });

  it('find what only a race shows', () => {
    // With these families a settled trace can show the fault too, as when outstanding I/O holds the exit up.
    const model = { name: 'k', unsupported: ['async-io', 'threads', 'signals', 'groups'] };
    const [{ trace }] = check({ model, fault: 'dying-child-on-no-list', ...guided }).counterexamples;
    assert.match(trace, /^unsettled[^]*-> ECHILD\n$/);
  });

  it('make every call that the variant has, and no other', () => {
    const variant = buildVariant({ model: { name: 'k', unsupported: ['queues', 'killpg', 'WNOWAIT'] } });
    const words = new Set();
    for (const seed of [1, 2]) {
      const lockstep = new Lockstep(variant);
      const after = lockstep.after.bind(lockstep);
      lockstep.after = (script, line, names) => {
        for (const word of [line.actions[0].name, ...line.actions[0].args]) words.add(word);
        return after(script, line, names);
      };
      assert.deepEqual([...new Fuzzer(lockstep).failures(seed, () => lockstep.work < 8000)], []);
    }
    const wanted = (name) =>
      variant.includes(calls[name]) && calls[name].family !== 'queues' && name !== 'killpg';
    assert.deepEqual(
      callNames.filter((name) => words.has(name)),
      callNames.filter(wanted),
    );
    assert.ok(words.has('WSTOPPED') && !words.has('WNOWAIT'));
  });

  it('report nothing for a run that the oracle allows', () => {
    const { lines } = parseTrace('A fork B\nB _exit 1\nA wait');
    const variant = buildVariant({ model: caseModel('legal/direct-handoff') });
    const lockstep = new Lockstep(variant);
    const script = Script.empty(lockstep).rewritten(lines);
    assert.equal(script.length, 3);
    assert.equal(minimise(script, new Fuzzer(lockstep).scripts, variant), undefined);
  });

  it('give the same report with one thread and with two, passing or failing @slow', async () => {
    for (const [name, status] of [
      ['legal/youngest-first', 0],
      ['wrong/status-7-bits', 1],
    ]) {
      const args = [
        'check',
        'queues',
        'status',
        'random',
        '--calls',
        '3',
        '--runs',
        '6',
        '--model',
        caseModel(name),
        '--json',
        '--jobs',
      ];
      const [one, two] = [await spawnCli([...args, '1']), await spawnCli([...args, '2'])];
      assert.equal(one.status, status);
      assert.equal(timeless(two.out), timeless(one.out));
    }
  });

  it('never say "holds" when they are cut short', async () => {
    const { status, out } = await cli(
      'check',
      'random',
      '--model',
      caseModel('legal/youngest-first'),
      '--timeout',
      '0.2',
      '--jobs',
      '1',
    );
    assert.equal(status, 3);
    assert.doesNotMatch(out, /holds/);
  });
});
