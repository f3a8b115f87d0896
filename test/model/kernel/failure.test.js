const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { oracle } = require('../../../dist');
const { checkDocument } = require('../../../dist/traces/files/documents');
const { cli, root, scratch } = require('../../support/cli');
const { starterWith } = require('../../support/kernels');

const panics = join(root, 'test/cases/kernels/panic.ts');
const traceFile = (text) => join(scratch({ 't.trace': text }), 't.trace');
const inGetppid = (code) =>
  starterWith(['const { parent } = process;', `const { parent } = process; ${code}`]);

describe('a kernel that panics', () => {
  const told = /the kernel fails: at \S+panic\.ts:\d+, A panics: table corrupt/;

  for (const mode of ['', 'unsettled', 'stepwise']) {
    for (const arrow of ['', '-> blocks', '-> init']) {
      it(`fails judge and run at "A getppid ${arrow}" in a ${mode || 'settled'} trace`, async () => {
        const file = traceFile(`${mode}\nA getppid ${arrow}\nstate A`);
        const judged = await cli('judge', file, '--model', panics);
        assert.equal(judged.status, 1);
        assert.match(judged.out, /t\.trace:2\n/);
        assert.match(judged.out, told);
        const ran = await cli('run', file, '--model', panics);
        assert.equal(ran.status, 1);
        assert.match(ran.out, told);
        assert.equal(/blocks/.test(ran.out), arrow === '-> blocks');
      });
    }
  }

  it('is marked in JSON, and makes the API throw', async () => {
    const { out } = await cli('run', traceFile('A fork B\nA getppid'), '--model', panics, '--json');
    const [{ verdict, kernelFailed, line, lines }] = checkDocument('run', JSON.parse(out), 'run').files;
    assert.deepEqual([verdict, kernelFailed, line, lines.length], ['forbidden', true, 2, 1]);
    assert.throws(() => oracle({ model: panics })('A getppid'), told);
  });

  it('in one order only fails a trace unless its results rule that order out', async () => {
    const model = inGetppid("if (parent === k.init) panic('adopted');");
    const race = (arrow) => traceFile(`A fork B\nB getppid ${arrow} || A _exit 0`);
    assert.equal((await cli('judge', race(''), '--model', model)).status, 1);
    const { status, out } = await cli('run', race('-> A'), '--model', model);
    assert.deepEqual([status, /blocks/.test(out)], [0, false]);
  });

  it('in a callback, while it holds what cannot be saved, is still a counterexample', async () => {
    const model = inGetppid("const seen = new Set([1]); seen.forEach(() => panic('inside')); seen.clear();");
    assert.match((await cli('check', '--model', model)).out, /Counterexample to no-panic[^]*panics: inside/);
  });
});

describe('a kernel that spins', () => {
  for (const loop of ['for (;;);', 'while (process.state);', 'for (;;) process.status ^= 1;']) {
    it(`in ${loop} is a counterexample, whose trace fails judge`, async () => {
      const [model, out] = [inGetppid(loop), scratch()];
      const checked = await cli('check', '--model', model, '--out', out);
      assert.equal(checked.status, 1);
      assert.match(checked.out, /Counterexample to no-endless-loop[^]*kernel\.ts:\d+ +loops for ever/);
      assert.ok(checked.out.split('\n').length < 120);
      const trace = join(out, 'no-endless-loop.trace');
      assert.match(readFileSync(trace, 'utf8'), /A getppid/);
      const judged = await cli('judge', trace, '--model', model);
      assert.equal(judged.status, 1);
      assert.match(judged.out, /at \S+kernel\.ts:\d+, A loops for ever/);
    });
  }

  it('outside a thread is bad input', async () => {
    const model = starterWith(['first.parent = init;', 'for (;;);']);
    const { status, err } = await cli('check', '--model', model);
    assert.equal(status, 2);
    assert.match(err, /kernel\.ts:\d+: it loops for ever/);
  });
});
