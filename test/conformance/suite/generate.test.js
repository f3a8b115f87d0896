const assert = require('node:assert/strict');
const fs = require('node:fs');
const { join } = require('node:path');
const { readDocument } = require('../../../dist/traces/files/documents');
const { writeFolder } = require('../../../dist/conformance/suite/folder');
const { cli, root, scratch, spawnCli } = require('../../support/cli');
const { generateApart, useSuiteCache } = require('../../support/suite-cache');

const read = (...path) => fs.readFileSync(join(...path), 'utf8');
const contentsOf = (folder) => Object.fromEntries(fs.readdirSync(folder).map((n) => [n, read(folder, n)]));
const manifestOf = (folder) => readDocument('suite', read(folder, 'manifest.json'), 'manifest.json');
const generate = (out, format, ...more) =>
  cli('generate', '--format', format, '--out', out, '--size', 'small', '--clause', 'zombie', ...more);

describe('generate', () => {
  useSuiteCache();

  for (const format of ['trace', 'json']) {
    it(`writes a ${format} suite that the judge allows`, async () => {
      const out = join(scratch(), 'new/folder');
      assert.match((await generate(out, format, '--count', '3')).out, /^Wrote 5 tests/);
      const { tests, flags } = manifestOf(out);
      assert.equal(flags, `--format ${format} --size small --clause zombie --count 3 --seed 1`);
      const verdicts = await cli('judge', out);
      assert.equal(verdicts.status, 0);
      for (const { file } of tests) assert.ok(verdicts.out.includes(`allowed ${join(out, file)}`));
      assert.equal((await cli('judge', out, '--fault', 'zombie-only-if-awaited')).status, 1);
    });
  }

  it('gives the same bytes in another process with an empty cache', async () => {
    const [out, flags] = [scratch(), ['--count', '2', '--seed', '9']];
    await generate(out, 'trace', ...flags);
    const apart = await generateApart(
      ['--format', 'trace', '--size', 'small', '--clause', 'zombie', ...flags],
      scratch(),
    );
    assert.deepEqual(contentsOf(apart.folder), contentsOf(out));
  });

  it('says what C leaves out, and what nothing shows', async () => {
    const out = scratch();
    const more = ['--clause', 'memory-locks-removed,io-completes'];
    assert.match((await generate(out, 'c', ...more)).out, /Left out: 1 test.*\nNo test shows: io-completes/);
    const { tests, gaps } = JSON.parse((await generate(out, 'c', ...more, '--json')).out);
    assert.match(tests.find(({ file }) => file === undefined).leftOut, /no call tells by whom/);
    assert.match(gaps[0].reason, /cancelled/);
    assert.ok(fs.existsSync(join(out, 'Makefile')));
    assert.match(read(out, tests.find(({ file }) => file).file), /LINE\(\d+, "\w _exit 7"/);
  });

  it('says what each test needs, and leaves out what a kernel lacks', async () => {
    const flags = ['--clause', 'terminal-released', '--count', '2', '--json'];
    const manifest = async (...more) =>
      JSON.parse((await generate(scratch(), 'trace', ...flags, ...more)).out);
    const needsOf = ({ tests }) => new Set(tests.flatMap(({ needs }) => needs));
    assert.ok(needsOf(await manifest()).has('terminal'));
    const less = await manifest('--unsupported', 'terminal,handlers');
    assert.ok(!needsOf(less).has('terminal') && !needsOf(less).has('handlers'));
    assert.equal(less.tests.length, 3);
    assert.match(less.flags, /--unsupported terminal --unsupported handlers/);
    assert.match(less.gaps.find(({ id }) => id === 'terminal-released').reason, /left out: terminal/);
  });

  it('removes its own stale files, but none that is edited or foreign', async () => {
    const out = scratch({ 'mine.trace': 'A _exit 1\n' });
    await generate(out, 'trace', '--count', '2');
    fs.appendFileSync(join(out, 'random-1-0002.trace'), '# mine now\n');
    assert.match((await generate(out, 'trace')).out, /Removed 1 file.*\nKept .*random-1-0002/);
    const others = fs
      .readdirSync(out)
      .filter((name) => !manifestOf(out).tests.some(({ file }) => file === name));
    assert.deepEqual(others, ['manifest.json', 'mine.trace', 'random-1-0002.trace']);
  });

  it('replaces its own files', async () => {
    const out = scratch();
    await generate(out, 'c');
    const before = read(out, 'Makefile');
    assert.equal((await generate(out, 'c', '--count', '1')).status, 0);
    assert.notEqual(read(out, 'Makefile'), before);
    assert.equal((await generate(out, 'itf')).status, 0);
    assert.deepEqual(fs.readdirSync(out), [
      'manifest.json',
      ...manifestOf(out).tests.map(({ file }) => file),
    ]);
  });

  const obstacles = {
    'a foreign file': [/did not write/, (out) => fs.writeFileSync(join(out, 'random-1-0002.trace'), 'mine')],
    'an edited file': [/edited/, (out) => fs.appendFileSync(join(out, 'random-1-0001.trace'), '# mine')],
    'a link': [/did not write/, (out) => fs.symlinkSync('manifest.json', join(out, 'random-1-0002.trace'))],
    'a foreign manifest': [/did not write/, (out) => fs.writeFileSync(join(out, 'manifest.json'), '{}')],
    'an edited manifest': [
      /edited/,
      (out) =>
        fs.writeFileSync(join(out, 'manifest.json'), read(out, 'manifest.json').replace('posix', 'my')),
    ],
  };
  for (const [what, [message, place]] of Object.entries(obstacles)) {
    it(`writes nothing at all because of ${what}`, async () => {
      const out = scratch();
      await generate(out, 'trace', '--count', '1');
      place(out);
      const before = contentsOf(out);
      const { status, err } = await generate(out, 'trace', '--count', '3');
      assert.equal(status, 2);
      assert.match(err, message);
      assert.deepEqual(contentsOf(out), before);
    });
  }

  it('removes nothing outside the folder, whatever the manifest lists', async () => {
    const outer = scratch();
    const out = join(outer, 'suite');
    const heading = { format: 'exitspec-suite', version: 1, testFormat: 'c', variant: '', flags: '' };
    writeFolder(out, new Map([['../outside', 'text']]), { ...heading, tests: [], gaps: [] });
    assert.equal((await generate(out, 'trace')).status, 0);
    assert.equal(read(outer, 'outside'), 'text');
  });

  it('regenerates over a stored manifest of version 1', async () => {
    const out = scratch({ 'manifest.json': read(root, 'test/release/stored/suite-v1.json') });
    assert.equal((await generate(out, 'trace')).status, 0);
  });

  it('rejects bad usage', async () => {
    const folder = scratch({ file: '' });
    assert.match((await generate(join(folder, 'file'), 'trace')).err, /file.*cannot/);
    assert.match((await generate('', 'trace')).err, /--out/);
    for (const more of [
      ['--format', 'pdf'],
      ['--count', '-1'],
      ['--size', 'huge'],
      ['--unsupported', 'treads'],
      ['--clause', 'constructor'],
    ])
      assert.equal((await generate(folder, 'trace', ...more)).status, 2);
    assert.deepEqual(fs.readdirSync(folder), ['file']);
  });
});

describe('export', () => {
  const forbidden = 'A fork B\nB _exit 0x101  # wide\nA wait -> B exited 257\n';
  const exported = (text, format, ...more) =>
    cli('export', join(scratch({ 'one.trace': text }), 'one.trace'), '--format', format, ...more);
  const itfOf = async (...args) => JSON.parse((await exported(args[0], 'itf', ...args.slice(1))).out);
  const entries = (map) => Object.fromEntries(map['#map']);

  it('converts a forbidden trace to text, JSON and C', async () => {
    const [text, json, c] = await Promise.all(['trace', 'json', 'c'].map((f) => exported(forbidden, f)));
    assert.deepEqual([text.status, json.status, c.status], [0, 0, 0]);
    assert.match(text.out, /A wait +-> B exited 257/);
    assert.equal((await spawnCli(['export', '-', '--format', 'trace'], { input: json.out })).out, text.out);
    assert.match(c.out, /LINE\(2, "B _exit 257"/);
  });

  it('warns where C cannot run the trace', async () => {
    assert.match((await exported('A mmap R\nlockers R', 'c')).err, /C cannot run it/);
  });

  it('has states only for a trace that is allowed', async () => {
    const { status, out, err } = await exported(forbidden, 'itf');
    assert.deepEqual([status, out], [2, '']);
    assert.match(err, /one\.trace: posix forbids line 3 \(status-low-byte/);
    assert.equal((await itfOf(forbidden, '--fault', 'wait-gives-whole-value')).states.length, 4);
  });

  it('picks the run that a later arrow needs', async () => {
    for (const life of ['zombie', 'gone']) {
      const { states } = await itfOf(`A fork B\nB _exit 3\nA sigaction SIGCHLD ignore\nstate B -> ${life}`);
      const lives = states.map(({ processes }) => entries(processes).B?.life);
      assert.deepEqual(lives, [undefined, 'running', 'zombie', life, life]);
      assert.deepEqual(entries(states[2].processes).B.status.value, { '#bigint': '3' });
    }
  });

  it('gives each variable its declared type in every state', async () => {
    const fits = (value, type) => {
      if (typeof value !== 'object') return type === (typeof value === 'string' ? 'Str' : 'Bool');
      if ('#bigint' in value) return type === 'Int' && /^-?\d+$/.test(value['#bigint']);
      if ('#set' in value) return type === 'Set(Str)' && value['#set'].every((each) => fits(each, 'Str'));
      if ('#map' in value)
        return (
          type.startsWith('(Str -> ') && value['#map'].every(([, each]) => fits(each, type.slice(8, -1)))
        );
      if (Array.isArray(value))
        return type.startsWith('Seq(') && value.every((x) => fits(x, type.slice(4, -1)));
      let depth = 0;
      const marked = [...type.slice(2, -2)].map((sign) => {
        depth += Number('({'.includes(sign)) - Number(')}'.includes(sign));
        return sign === ',' && depth === 0 ? ';' : sign;
      });
      const fields = marked
        .join('')
        .split('; ')
        .map((field) => field.split(/: (.*)/));
      return fields.length === Object.keys(value).length && fields.every(([n, t]) => fits(value[n], t));
    };
    const traces = [
      '# all kinds\nA pipe X\nA semop S 1 SEM_UNDO\nA fork B\nB thread t\nB.t setlk F\nA wait || B _exit -1',
      'unsettled\nA fork B\nB _exit 1\nsettle\nstate B',
      'stepwise\nA fork B\nB _exit 1\n* teardown B status',
    ];
    for (const text of traces) {
      const { '#meta': meta, vars, states } = await itfOf(text);
      states.forEach(({ '#meta': { index }, ...state }, at) => {
        assert.deepEqual([index, Object.keys(state)], [at, vars]);
        for (const name of vars) assert.ok(fits(state[name], meta.varTypes[name]), name);
      });
      assert.equal(entries(states.at(-1).processes).A.life, 'running');
    }
  });

  it('rejects what is not one trace', async () => {
    const folder = scratch({ 'a.trace': 'A _exit 1', 'b.trace': 'A _exit 2' });
    assert.match((await cli('export', folder, '--format', 'c')).err, /several traces/);
    assert.match((await exported('A frok B', 'json')).err, /one\.trace:1/);
    assert.equal((await cli('export', join(folder, 'none'), '--format', 'c')).status, 2);
  });
});
