const assert = require('node:assert/strict');
const { execFileSync } = require('node:child_process');
const fs = require('node:fs');
const { tmpdir } = require('node:os');
const { dirname, join, relative } = require('node:path');
const { readTraces, tracesIn } = require('../../dist/traces/trace-files');
const { formatAction } = require('../../dist/traces/format');
const { traceToJson } = require('../../dist/traces/json');
const { limits } = require('../../dist/traces/files/limits');
const { parseTrace } = require('../../dist/traces/parse');
const { actionsOf } = require('../../dist/traces/trace');
const { writeWhole } = require('../../dist/traces/files/write-whole');

const clean = '# café\nA fork B -> ok\nA kill B SIGHUP\n';
const json = JSON.stringify(traceToJson(parseTrace(clean)), null, 2);
const summary = ({ trace, error }) => error?.message ?? actionsOf(trace).map(formatAction).join('; ');
const steps = 'A fork B -> ok; A kill B SIGHUP';

describe('trace files', () => {
  let folder;
  beforeEach(() => (folder = fs.mkdtempSync(join(tmpdir(), 'exitspec-files-'))));
  afterEach(() => fs.rmSync(folder, { recursive: true }));

  function save(name, data) {
    const path = join(folder, name);
    fs.mkdirSync(dirname(path), { recursive: true });
    fs.writeFileSync(path, data);
    return path;
  }

  it('are read from test/cases, every one', () => {
    const cases = join(__dirname, '../cases');
    const entries = [...readTraces([cases])];
    assert.deepEqual(entries.filter(({ error }) => error).map(summary), []);
    const names = fs.readdirSync(cases, { recursive: true }).filter((name) => name.endsWith('.trace'));
    assert.deepEqual(entries.map(({ file }) => relative(cases, file)).sort(), names.sort());
  });

  for (const [form, encode] of Object.entries({
    'a byte-order mark': (text) => `\ufeff${text}`,
    'UTF-16LE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le'),
    'UTF-16BE': (text) => Buffer.from(`\ufeff${text}`, 'utf16le').swap16(),
    'UTF-16LE without a mark': (text) => Buffer.from(text, 'utf16le'),
    'UTF-16BE without a mark': (text) => Buffer.from(text, 'utf16le').swap16(),
    'CRLF and a DOS end mark': (text) => `${text.replaceAll('\n', '\r\n')}\x1a`,
    'CR alone': (text) => text.replaceAll('\n', '\r'),
    'tabs and blank lines': (text) => text.replaceAll(' ', '\t').replace(/^/gm, '\n \n'),
    'non-breaking spaces in Latin-1': (text) => Buffer.from(text.replaceAll(' ', '\u00a0'), 'latin1'),
    'UTF-8 arrows and a Latin-1 comment': (text) => Buffer.from(text.replace('->', '\xe2\x86\x92'), 'latin1'),
  })) {
    it(`read the same with ${form}`, () => {
      const paths = [save('text.json', encode(clean)), save('json.trace', encode(json))];
      assert.deepEqual([...readTraces(paths)].map(summary), [steps, steps]);
    });
  }

  it('are found in a folder in order, past other documents and past bad files', () => {
    for (const name of ['d.trace', 'sub/e.TRACE', '.hidden.trace', 'notes.txt']) save(name, clean);
    save('a.trace', 'A frok B');
    save('b.json', json);
    save('c.json', json.slice(0, 50));
    save('manifest.json', '{"format": "exitspec-suite"}');
    save('results.json', '[]');
    assert.deepEqual(
      [...readTraces([folder])].map(
        ({ file, trace }) => `${relative(folder, file)} ${trace ? 'read' : 'bad'}`,
      ),
      ['a.trace bad', 'b.json read', 'c.json bad', 'd.trace read', 'sub/e.TRACE read'],
    );
  });

  it('are never a pass when there is nothing in them', () => {
    const expected = [
      [save('empty.trace', ''), /is empty/],
      [save('comments.trace', 'unsettled\n# nothing\n'), /is empty/],
      [dirname(save('suite/manifest.json', '{}')), /holds no trace/],
      [join(folder, 'suite/manifest.json'), /"exitspec-trace"/],
      [join(folder, 'missing'), /cannot read it: no such file/],
      [save('large.trace', Buffer.alloc(limits.fileBytes + 1)), /limit of 16 MiB/],
    ];
    const entries = [...readTraces(expected.map(([path]) => path))];
    expected.forEach(([, cause], index) => assert.match(entries[index].error.message, cause));
  });

  it('are read from standard input for "-"', () => {
    const script = `JSON.stringify([...require('../../dist/traces/trace-files').readTraces(['-'])])`;
    const output = execFileSync(process.execPath, ['-p', script], { cwd: __dirname, input: clean });
    assert.deepEqual(JSON.parse(output), [{ file: '-', trace: parseTrace(clean) }]);
  });

  it('are replaced whole, keeping links and permissions', () => {
    const [path, link] = [join(folder, 'out'), join(folder, 'link')];
    writeWhole(path, 'old');
    fs.chmodSync(path, 0o750);
    fs.symlinkSync(path, link);
    writeWhole(link, 'new');
    assert.equal(fs.readFileSync(path, 'utf8'), 'new');
    assert.equal(fs.statSync(path).mode & 0o777, 0o750);
    assert.deepEqual(fs.readdirSync(folder).sort(), ['link', 'out']);
  });

  it('are left as they were when writing fails', () => {
    const path = save('out', 'old');
    assert.throws(() => writeWhole(path, undefined), { name: 'InputError' });
    assert.throws(() => writeWhole(join(folder, 'no/out'), ''), /no\/out: cannot write it: no such file/);
    assert.throws(() => writeWhole(folder, ''), /cannot write it: .*directory/);
    assert.equal(fs.readFileSync(path, 'utf8'), 'old');
    assert.deepEqual(fs.readdirSync(folder), ['out']);
  });
});

describe('a console log', () => {
  const read = (...lines) => [...tracesIn(lines.join('\r\n'), 'log')];

  it('gives each trace its name and the line numbers of the log', () => {
    const entries = read(
      '[    0.000000] Linux version 6.1 #1 SMP',
      '/ # \x1b[0mexitspec: begin one',
      '[    1.500000] exitspec| A fork B -> ok',
      'random: crng init done',
      'exitspec| A kill B SIGHUP[    1.600000] a message at the end of a line',
      'exitspec: end',
      'exitspec: begin two',
      'exitspec| unsettled',
      'exitspec| A wait',
      'exitspec: end',
    );
    assert.deepEqual(entries.map(summary), [steps, 'A wait']);
    assert.deepEqual(
      entries.map(({ file, trace }) => [file, trace.mode, ...trace.lines.map(({ number }) => number)]),
      [
        ['log#one', 'settled', 3, 5],
        ['log#two', 'unsettled', 9],
      ],
    );
  });

  it('loses nothing wherever a kernel message breaks in', () => {
    const log =
      'exitspec: begin t\r\nexitspec| A fork B -> ok\r\nexitspec| A kill B SIGHUP\r\nexitspec: end\r\n';
    for (let at = 0; at <= log.length; at++) {
      const broken = `${log.slice(0, at)}[   12.345678] one\r\n<4>[   12.345679] two\r\n${log.slice(at)}`;
      const entries = read(broken).map((entry) => `${entry.file} ${summary(entry)}`);
      assert.deepEqual(entries, [`log#t ${steps}`], broken);
    }
  });

  it('refuses each trace that is incomplete or malformed, and reads the rest', () => {
    const entries = read(
      ...['exitspec| A wait', 'exitspec: end'],
      ...['exitspec: begin crashed', 'exitspec| A wait'],
      ...['exitspec: begin bad', 'exitspec| A frok B', 'exitspec: end'],
      ...['exitspec: begin empty', 'exitspec: end'],
      ...['exitspec: begin good', 'exitspec| A wait -> ECHILD', 'exitspec: end'],
      ...['exitspec: begin cut', 'exitspec| A wait'],
    );
    const expected = [
      /^log:1:1: .*"exitspec: begin NAME" is missing/,
      /^log#crashed:3:1: .*"exitspec: end" is missing/,
      /^log#bad:6:13: unknown call/,
      /^log#empty:8:1: .*empty/,
      /^A wait -> ECHILD$/,
      /^log#cut:13:1: .*"exitspec: end" is missing/,
    ];
    assert.equal(entries.length, expected.length);
    expected.forEach((pattern, index) =>
      assert.match(entries[index].cutShort?.message ?? summary(entries[index]), pattern),
    );
  });

  it('is not made of a trace whose comment mentions a marker', () => {
    assert.deepEqual(read('# exitspec: begin t', 'A wait').map(summary), ['A wait']);
  });
});
