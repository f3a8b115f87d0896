const assert = require('node:assert/strict');
const { check, oracle, parseTrace } = require('../../../dist');
const { formatAction } = require('../../../dist/traces/format');
const { roleOf } = require('../../../dist/traces/traits');
const { checkDocument } = require('../../../dist/traces/files/documents');
const { cli } = require('../../support/cli');
const { caseModel, provenCounterexample, modelFile } = require('../../support/models');

const resultOf = ({ properties }, id) => properties.find((result) => result.id === id);

describe("a standard property, on a user's model", () => {
  const model = caseModel('legal/lazy-lock-release');
  const small = { scenarios: ['locks'], calls: 3 };

  it('is only a note where no program can see it fail', async () => {
    const report = checkDocument('check', JSON.parse(JSON.stringify(check({ model, ...small }))), 'check');
    const { verdict, passes } = resultOf(report, 'other-locks-unaffected');
    assert.deepEqual([report.verdict, verdict, passes], ['passes', 'fails', true]);
    assert.ok(report.counterexamples.every(({ unseen }) => unseen));
    const { out } = await cli('check', 'locks', '--calls', '3', '--model', model);
    assert.match(out, /unseen +other-locks-unaffected[^]*no program was found[^]*PASS/);
  });

  it('fails the check when it is asked for by name', () => {
    assert.equal(check({ model, ...small, properties: ['other-locks-unaffected'] }).verdict, 'fails');
  });

  it('fails the check with the question that shows it, in the trace and in the story', () => {
    const wrong = modelFile('rules: { adopterFor: (world, dying) => dying.parent }');
    const { property, trace, story, scenario } = provenCounterexample(
      check({ model: wrong, scenarios: ['adoption'] }),
      wrong,
    );
    assert.deepEqual([property, scenario], ['children-inherited', 'adoption']);
    const question = parseTrace(trace).lines.at(-1).actions[0];
    assert.deepEqual([roleOf(question), story.steps.at(-1).line], ['asks', formatAction(question)]);
  });

  it('gets a longer trace as its evidence, if its own run leaves nobody to look', () => {
    const wrong = modelFile('rules: { closeQueues() {} }');
    const { property, trace } = provenCounterexample(check({ model: wrong, scenarios: ['queues'] }), wrong);
    assert.equal(property, 'queues-closed');
    assert.match(trace, /mq_notify Q +-> EBUSY\n$/);
  });

  it('fails the check for a race, with a trace that has no internal step', () => {
    const wrong = caseModel('wrong/lazy-lock-loses-wakeup');
    const { property, trace } = provenCounterexample(check({ model: wrong, scenarios: ['locks'] }), wrong);
    assert.equal(property, 'locker-returns');
    assert.match(trace, /^unsettled[^]*returns +-> blocks\n$/);
  });

  it('fails the check outright where no trace can show its clause', () => {
    const lost = modelFile(
      'rules: (posix) => ({ completeWrite: (w, write) => write.owner.life === "running" ? posix.completeWrite(w, write) : void (write.outstanding = false) })',
    );

    const [{ clause, expected }] = check({ model: lost, scenarios: ['async-io'], calls: 2 }).counterexamples;
    assert.deepEqual([clause, expected], ['io-completes', false]);
  });
});

describe('a pass', () => {
  it('names what the model lacks, and does not fail for premises that need it', async () => {
    const stubs = `rules: { setsid: () => 'ENOSYS', setpgid: () => 'ENOSYS' }`;
    const refused = await cli('check', 'stranded-jobs', '--calls', '2', '--model', modelFile(stubs));
    assert.match(refused.out, /ENOSYS[^]*list it in the model under "unsupported"/);
    const lacking = `${stubs}, unsupported: ['groups', 'handlers', 'threads', 'job-control']`;
    const { status, out } = await cli(
      'check',
      '--depth',
      'quick',
      '--runs',
      '2',
      '--jobs',
      '1',
      '--model',
      modelFile(lacking),
    );
    assert.equal(status, 0, out);
    assert.match(out, /not exercised[^]*PASS posix \+ k without groups, handlers, threads, job-control/i);
    assert.ok(out.split('\n').length < 32, out);
  });

  it('refuses to leave out what it does not know', async () => {
    const { status, err } = await cli('check', '--model', modelFile(`unsupported: ['thredas']`));
    assert.equal(status, 2);
    assert.match(err, /unsupported\[0\] "thredas". Did you mean "threads"/);
  });

  it('ends, though a model makes a circle of parents', () => {
    const rules = (posix) => ({
      _exit: (world, caller, value) => (
        (caller.owner.parent = caller.owner),
        posix._exit(world, caller, value)
      ),
    });
    assert.equal(check({ model: { name: 'k', rules }, scenarios: ['adoption'] }).verdict, 'fails');
  });

  it('lets a model wake a stopped waiter for nothing', () => {
    const start =
      'A fork B\nA fork C\nA waitid C WEXITED\nC kill A SIGSTOP\nC _exit 0\nstate C -> zombie\nB _exit 0';
    const allows = oracle({ model: caseModel('legal/wake-all-sleepers') });
    assert.deepEqual(
      ['zombie', 'gone'].map((life) => allows(`${start}\nstate C -> ${life}\n`).verdict),
      ['allowed', 'forbidden'],
    );
  });

  it("lists each branch of the model's rules that no run reached, and none of a property's", () => {
    const model = modelFile(
      `rules: (posix) => ({
      _exit(world, caller, value) {
        if (world.processes.length > 50) return;
        for (const each of caller.owner.threads.slice(9)) each.exists = false;
        posix._exit(world, caller, value >= 0 || caller.exists ? value : 0);
      },
      mq_open: () => (world ? 'ok' : 'EINVAL'),
    }), properties: [{ id: 'p', description: '', always: (world, check) => broken(world) && check.fail('no') }]`,
      'const broken = (world) => (world.init ? false : true);',
    );
    const { unreached } = check({ model, scenarios: ['adoption'], calls: 2 });
    assert.ok(unreached.every(({ file }) => file === model));
    assert.deepEqual(
      unreached.map(({ line, never }) => `${line}: ${never}`),
      [
        '5: this condition is never true',
        '6: this loop never turns',
        '7: what follows || is never evaluated',
        '7: this condition is never false',
        '9: this function never runs',
      ],
    );
  });
});
