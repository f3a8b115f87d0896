const assert = require('node:assert/strict');
const {
  appendFileSync,
  existsSync,
  readdirSync,
  readFileSync,
  symlinkSync,
  writeFileSync,
} = require('node:fs');
const { join } = require('node:path');
const { reportError } = require('../../dist/cli/output/errors');
const { run } = require('../../dist/cli/program');
const { checkOutputFile, sealed, unlessSealed } = require('../../dist/traces/files/output-file');
const { OutputFolder } = require('../../dist/traces/files/output-folder');
const { countSteps } = require('../../dist/model/engine/progress');
const { folderOf, modelTarget } = require('../support/campaigns');
const { bin, cli, execute, scratch, spawnCli } = require('../support/cli');

const read = (...parts) => readFileSync(join(...parts), 'utf8');

describe('an output folder', () => {
  it('replaces what it wrote, and nothing else', () => {
    const folder = scratch({ 'mine.trace': 'mine' });
    symlinkSync(join(folder, 'mine.trace'), join(folder, 'link.trace'));
    for (const text of ['first', 'second'])
      for (const name of ['a.trace', 'mine.trace', 'link.trace']) new OutputFolder(folder).write(name, text);
    appendFileSync(join(folder, 'mine.new.trace'), ', edited');
    new OutputFolder(folder).write('mine.trace', 'third');
    assert.deepEqual(
      ['a', 'mine', 'mine.new', 'mine.new2', 'link', 'link.new'].map((name) => read(folder, `${name}.trace`)),
      ['second', 'mine', 'second, edited', 'third', 'mine', 'second'],
    );
  });

  for (const [status, ...args] of [
    [1, 'check', 'semadj', '--fault', 'semadj-not-applied', '--jobs', '1'],
    [1, 'diff', 'posix', 'si-status-cut', '--scenario', 'status', '--calls', '3'],
    [0, 'ambiguities', '2'],
    [
      1,
      'conform',
      folderOf('A fork B; B semop S 1 SEM_UNDO; B _exit 0; A semval S'),
      ...modelTarget({ faults: ['semadj-not-applied'] }),
    ],
  ]) {
    it(`of ${args[0]} keeps an edited file, and the result is still printed`, async () => {
      const out = scratch();
      assert.equal((await cli(...args, '--out', out)).status, status);
      const name = readdirSync(out).find((each) => each.endsWith('.trace'));
      appendFileSync(join(out, name), '# my note\n');
      const again = await cli(...args, '--out', out);
      assert.equal(again.status, 2);
      assert.match(again.err, /has been edited, so it stays. The new one is .*\.new\.trace/);
      assert.notEqual(again.out, '');
      assert.match(read(out, name), /my note/);
    });
  }

  it('that an earlier release wrote can be written again, with the same status', async () => {
    const out = scratch({ 'parent-id.at-reap.trace': 'A fork B\n' });
    for (let round = 0; round < 2; round++) {
      const { status, err } = await cli('ambiguities', '2', '--out', out);
      assert.deepEqual([status, /no record of writing it/.test(err), readdirSync(out).length], [0, true, 4]);
    }
  });

  it('is never called "-"', async () => {
    for (const args of [
      ['check'],
      ['conform'],
      ['diff', 'posix', 'linux'],
      ['ambiguities'],
      ['generate', '--format', 'c'],
    ]) {
      const { status, err } = await cli(...args, '--out', '-');
      assert.deepEqual([status, /must name a folder/.test(err)], [2, true], args[0]);
    }
  });
});

describe('an output file', () => {
  it('replaces its own kind only while that is unchanged', () => {
    const page = sealed('text\n', '<!--', '-->');
    assert.equal(unlessSealed(page), undefined);
    for (const edited of [`x${page}`, `${page}more\n`])
      assert.equal(unlessSealed(edited), 'it has been edited');
    const folder = scratch({ empty: '' });
    checkOutputFile(join(folder, 'empty'), unlessSealed);
    assert.throws(() => checkOutputFile(folder, unlessSealed), /it is a folder/);
    assert.throws(() => checkOutputFile(join(folder, 'no/page'), unlessSealed), /cannot write it/);
  });

  it('never replaces an input, or a baseline something else', async () => {
    const files = {
      'my.trace': 'A fork B\n',
      'package.json': '{"name": "mine"}',
      'later.json': '{"format": "exitspec-baseline", "version": 99}',
    };
    const folder = scratch(files);
    const [trace, other, later] = Object.keys(files).map((name) => join(folder, name));
    for (const [args, cause] of [
      [['report', trace, '--out', trace], /exitspec did not write it/],
      [['conform', trace, '--command', 'false', '--write-baseline', other], /it is no baseline/],
      [['conform', trace, '--command', 'false', '--write-baseline', later], /version 99/],
      [['conform', trace, '--command', 'false', '--write-baseline', '-'], /must name a file/],
    ]) {
      const { status, err } = await cli(...args);
      assert.equal(status, 2);
      assert.match(err, cause);
    }
    for (const [name, text] of Object.entries(files)) assert.equal(read(folder, name), text);
  });
});

describe('a full disk', () => {
  it('under standard output is told in one line', async function () {
    if (!existsSync('/dev/full')) this.skip();
    const { status, err } = await execute('sh', [
      '-c',
      '"$0" "$1" scenarios > /dev/full',
      process.execPath,
      bin,
    ]);
    assert.deepEqual(
      [status, err],
      [2, 'exitspec: cannot write to standard output: no space left on device.\n'],
    );
  });

  it('anywhere else is no internal error', function () {
    if (!existsSync('/dev/full')) this.skip();
    let said = '';
    const console = { err: (text) => (said += text) };
    assert.throws(
      () => writeFileSync('/dev/full', 'x'),
      (error) => reportError(console, error) === 3,
    );
    assert.equal(said, 'exitspec: no verdict: write failed: no space left on device.\n');
  });
});

describe('what a person sees', () => {
  it('of many traces is the failures and a tally, while a script gets every line', async () => {
    const folder = folderOf(...Array(20).fill('A fork B'), 'state A -> gone');
    const linesWith = async (terminal, ...flags) => {
      let out = '';
      await run(['judge', folder, ...flags], { out: (text) => (out += text), progress() {}, terminal });
      return out.match(/^\S.*/gm);
    };
    const [first, ...rest] = await linesWith(true);
    assert.match(first, /^forbidden/);
    assert.deepEqual(rest, ['21 traces: 1 forbidden, 20 allowed. --verbose lists them all.']);
    assert.deepEqual(
      [(await linesWith(false)).length, (await linesWith(true, '--verbose')).length],
      [21, 21],
    );
  });

  it('of two equivalent variants fits a screen', async () => {
    const { status, out } = await cli('diff', 'posix', 'posix', '--calls', '1');
    assert.equal(status, 0);
    assert.match(out, /^Traces compared\n +settled +\d+ scenarios .* 1 calls?\n(.*\n){3}.*equivalent.*\n$/);
  });

  it('of a long job is a total, and then an estimate', () => {
    const [said, { now }] = [[], performance];
    let clock = 0;
    performance.now = () => clock;
    try {
      const begin = countSteps(10, (text) => said.push(text));
      for (clock of [0, 4000, 60_000]) begin('a step');
    } finally {
      performance.now = now;
    }
    assert.deepEqual(said, [
      '1 of 10: a step',
      '2 of 10, about 40 s left: a step',
      '3 of 10, about 4 min left: a step',
    ]);
  });

  it('of a file given to check is the command that takes it', async () => {
    assert.match((await cli('check', 'kernel.ts')).err, /"exitspec check --model kernel.ts"/);
    assert.match((await cli('check', 'my.trace')).err, /"exitspec judge my.trace"/);
  });

  it('of a time-out during the selection of the suite is no verdict', async () => {
    const env = { PATH: process.env.PATH, XDG_CACHE_HOME: scratch() };
    const { status, err } = await spawnCli(
      ['conform', '--command', 'false', '--timeout', '1ms', '--without', 'MSG'],
      { env },
    );
    assert.equal(status, 3);
    assert.match(err, /time-out of 0.001 s ran out/);
  });
});
