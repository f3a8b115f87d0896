// Every command takes a kernel that is written as sequential code.
const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const fc = require('fast-check');
const { diff, formatTrace, oracle, scripts } = require('../../dist');
const { conformOn } = require('../../dist/conformance/conform');
const { Worklist } = require('../../dist/conformance/campaign/worklist');
const { simulatedTarget } = require('../support/campaigns');
const { cli, scratch } = require('../support/cli');
const { example, starterWith } = require('../support/kernels');

const starter = example('sequential-starter');
const folder = scratch({
  'parent.trace': 'A fork B\nB getppid\n',
  'status.trace': 'A fork B\nB _exit 3\nstate B\nA wait\n',
});
const [asksParent, asksStatus] = ['parent.trace', 'status.trace'].map((name) => join(folder, name));

const campaign = (options, system = {}) => conformOn(simulatedTarget(system), new Worklist(options), {});
const generate = (model, clause, out = scratch()) =>
  cli('generate', '--model', model, '--clause', clause, '--size', 'small', '--format', 'trace', '--out', out);

describe('a sequential kernel', () => {
  const losesStatus = starterWith(['value & 0xff', '0']);

  it('gives a suite its own results', async () => {
    const out = scratch();
    assert.equal((await generate(losesStatus, 'status-low-byte', out)).status, 0);
    const { tests } = JSON.parse(readFileSync(join(out, 'manifest.json'), 'utf8'));
    const text = tests.map(({ file }) => readFileSync(join(out, file), 'utf8')).join('');
    assert.deepEqual([...new Set(text.match(/-> \w+ exited \d+/g))], ['-> B exited 0']);
    assert.doesNotMatch(text, /ENOSYS/);
    assert.equal((await cli('judge', out, '--model', losesStatus)).status, 0);
    assert.equal((await cli('judge', out)).status, 1);
  });

  it('passes a system that conforms, and finds the bug of one that does not', async () => {
    const options = { model: starter, files: [asksParent, asksStatus], runs: 2 };
    assert.equal((await campaign(options)).verdict, 'passes');
    const { findings } = await campaign({ ...options, runs: 0 }, { faults: ['zombie-only-if-awaited'] });
    assert.deepEqual(
      findings.map(({ id }) => id),
      ['zombie.state-gone'],
    );
  });

  it('is asked about no call that it lacks while a finding is explained', async () => {
    const options = { model: example('xv6/kernel'), files: [asksStatus] };
    const { findings } = await campaign(options, { rewrites: [['A wait', 'ECHILD']] });
    assert.equal(findings.length, 1);
    assert.doesNotMatch(JSON.stringify(findings), /ENOSYS|getppid/);
  });

  it('passes a system that conforms in the whole suite @slow', async () => {
    const { verdict, clauses } = await campaign({ model: starter, runs: 5 });
    const verdictOn = (clause) => clauses.find(({ id }) => id === clause).verdict;
    assert.deepEqual(
      [verdict, verdictOn('zombie'), verdictOn('no-atexit')],
      ['passes', 'conforms', 'not-run'],
    );
  });

  it('counts the clauses that its calls reach', async () => {
    const clauses = JSON.parse((await cli('clauses', '--json', '--model', starter)).out);
    const fires = (clause) => clauses.find(({ id }) => id === clause).fired > 0;
    assert.deepEqual([fires('zombie'), fires('zombie-is-a-process')], [true, false]);
  });

  it("is exported as ITF with the specification's states, if it has such a run", async () => {
    const itf = (model) => cli('export', asksStatus, '--format', 'itf', '--model', model);
    const { states } = JSON.parse((await itf(starter)).out);
    assert.equal(new Map(states[2].processes['#map']).get('B').life, 'zombie');
    assert.match((await itf(losesStatus)).err, /no run like this one/);
  });

  it('has no witness for an open point that needs a call which it lacks', async () => {
    assert.match((await cli('ambiguities', 'zombie-link', '--model', starter)).out, /^No witness$/m);
  });

  it('is given scripts of its own calls', () => {
    const model = example('xv6/kernel');
    const sample = fc.sample(scripts({ model, maxCalls: 6 }), { numRuns: 4, seed: 1 });
    assert.match(sample.map(formatTrace).join(''), /fork/);
    assert.doesNotMatch(sample.map(formatTrace).join(''), /getppid|waitpid|setsid/);
    for (const script of sample) assert.equal(oracle({ model })(script).verdict, 'allowed');
  });
});

for (const [what, code] of [
  ['panics', "panic('table corrupt');"],
  ['spins', 'for (;;) process.parent;'],
]) {
  describe(`a sequential kernel that ${what}`, () => {
    const model = starterWith(['getppid({ process }) {', `getppid({ process }) { ${code}`]);

    for (const format of ['c', 'itf'])
      it(`is not exported as ${format}`, async () => {
        const { status, out, err } = await cli('export', asksParent, '--format', format, '--model', model);
        assert.deepEqual([status, out], [2, '']);
        assert.match(err, /parent\.trace:2: the kernel fails: /);
      });

    it('leaves the test of a system unjudged', async () => {
      const { verdict, findings, tests } = await campaign({ model, files: [asksParent] });
      assert.deepEqual([verdict, findings], ['no-verdict', []]);
      assert.match(Object.values(tests)[0].reason, /in the model, the kernel fails: /);
    });

    // A spin takes long to detect, and these commands meet it many times.
    if (what === 'spins') return;

    it('differs from POSIX by that', async () => {
      const { status, out } = await cli('diff', model, 'posix', '--calls', '1', '--jobs', '1');
      assert.equal(status, 1);
      assert.match(out, /A getppid\n +At the last line, the kernel fails: /);
      assert.doesNotMatch(out, /blocks/);
    });

    it('gives no suite', async () => {
      const { status, err } = await generate(model, 'children-inherited');
      assert.equal(status, 2);
      assert.match(err, /the kernel fails: .*table corrupt/);
    });
  });
}

describe('a sequential kernel that panics where it should sleep', () => {
  it('differs from one that sleeps', () => {
    const sleep = 'sleep(process, k.tableLock);';
    const model = starterWith([sleep, `if (process !== k.init) panic('no sleep'); ${sleep}`]);
    const { differences } = diff({ model }, { model: starter }, { calls: 2, scenarios: ['racing-exits'] });
    assert.deepEqual(
      differences.map(({ kernelFailed }) => kernelFailed),
      [true],
    );
  });
});
