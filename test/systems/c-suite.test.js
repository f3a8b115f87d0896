const assert = require('node:assert/strict');
const { readFileSync, renameSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { buildVariant } = require('../../dist/model/loading/recipe');
const { calls, observations, wordFor } = require('../../dist/spec/vocabulary');
const { exportC, suiteTestC, supportFiles } = require('../../dist/conformance/suite/c');
const {
  parseEntries,
  standardFile,
  standardTests,
} = require('../../dist/conformance/suite/selection/standard');
const { build, clauseIn, run, runInGvisor, runInQemu, scratchFolder, strict } = require('../support/c-tests');
const { casesIn, traceOf } = require('../support/targets');

const linux = buildVariant({ profile: 'linux', edition: '2024' });
const pair = (name) => casesIn('pairs').find(({ file }) => file === `${name}.allowed.trace`).trace;

describe('exported C tests on other systems', () => {
  const folder = scratchFolder();

  async function compile(name, trace, { variant = linux } = {}) {
    const source = exportC(trace, variant, { name });
    await build(folder.path, name, source, { compiler: 'musl-gcc', flags: ['-static'] });
    return name;
  }

  it('compile with any one line', async () => {
    const words = { process: 'A', group: 'A', who: 'any', 'new-process': 'B', 'new-thread': 't', int: '1' };
    Object.assign(words, { short: '1', signal: 'SIGHUP', 'sent-signal': 'SIGSTOP', disposition: 'catch' });
    Object.assign(words, { 'pipe-end': 'X.r', 'write-end': 'X.w', master: 'X.master' });
    const lineFor = ([name, { parameters }]) => {
      const args = parameters.map((kind) => words[kind] ?? 'X');
      const line = [...(name in calls || name === 'returns' ? ['A'] : []), wordFor(name), ...args].join(' ');
      if (parameters[0] === 'master') return `A openpt X; ${line}`;
      return /pipes|-end/.test(parameters[0]) ? `A pipe X; ${line}` : line;
    };
    const lines = Object.entries({ ...calls, ...observations }).filter(([, { modelOnly }]) => !modelOnly);
    for (const text of [...lines.map(lineFor), 'settle', 'unsettled; settle', 'unsettled; A _exit 0'])
      await build(folder.path, 'alone', exportC(traceOf(text), linux, { name: text }), {
        flags: ['-fsyntax-only'],
      });
  });

  /** A folder of tests as the one program `all-tests`, under the compiler's name. */
  async function compileTogether(tests, compiler) {
    const files = supportFiles(tests.map(({ name }) => name));
    for (const { name, trace } of tests) files[`${name}.c`] = suiteTestC(trace, linux, { name });
    for (const [name, text] of Object.entries(files)) writeFileSync(join(folder.path, name), text);
    const settings = [`CC=${compiler}`, `CFLAGS=${strict.join(' ')}`, 'LDFLAGS=-static'];
    const made = await run('make', ['-sB', 'all-tests', ...settings], { cwd: folder.path });
    assert.deepEqual(made, { status: 0, stdout: '', stderr: '' });
    renameSync(join(folder.path, 'all-tests'), join(folder.path, compiler));
    return compiler;
  }

  it("build as one program with glibc and musl, and pass on Debian's kernel without root or /proc", async () => {
    const entries = parseEntries(readFileSync(standardFile, 'utf8')).filter((_, at) => at % 50 === 0);
    const sample = standardTests(linux, [], () => {}, entries).filter(({ modelOnly }) => !modelOnly);
    assert.ok(sample.length > 30);
    const own = casesIn('agent').map(({ file, trace }) => ({ name: file.replace('.trace', ''), trace }));
    // musl 1.2.3 itself hangs once the first thread has left a forked process; see docs/c-tests.md.
    const forMusl = own.filter(({ name }) => name !== 'threads');
    const results = await runInQemu(folder.path, [
      await compileTogether([...own, ...sample], 'cc'),
      await compileTogether(forMusl, 'musl-gcc'),
    ]);
    [own.length + sample.length, forMusl.length].forEach((count, at) => {
      const { status, leftovers, stdout } = results[at];
      // An emulator can be too slow for burns to be counted.
      const passed = stdout.match(/^ok \d+ \S+( # SKIP .* their burns)?$/gm)?.length;
      assert.deepEqual([status, leftovers, passed], [0, false, count], stdout);
    });
  });

  it('fail there for a named deviation if they expect POSIX, and for a fault if they expect that', async () => {
    const hangup = pair('hangup-reaches-running-member');
    const faulty = buildVariant({ profile: 'linux', fault: 'orphan-signals-stopped-only' });
    const results = await runInQemu(folder.path, [
      await compile('deviation', pair('full-status-in-waitid'), { variant: buildVariant() }),
      await compile('fault', hangup, { variant: faulty }),
      await compile('standard', hangup, { variant: buildVariant() }),
    ]);
    assert.deepEqual(
      results.map(({ status, stdout }) => [status, clauseIn(stdout)]),
      [
        [1, 'status-full-value'],
        [1, 'orphaned-group-signalled'],
        [0, undefined],
      ],
    );
  });

  it("pass, fail and skip on Debian's gVisor of 2022, which has no subreapers", async () => {
    for (const [name, trace, status, clause] of [
      ['adopted', pair('children-pass-to-init'), 0],
      ['semadj', traceOf('A fork B; B semop S 2 SEM_UNDO; B _exit 0; A semval S'), 1, 'semadj-applied'],
      ['notify', traceOf('A mq_open Q; A mq_notify Q'), 4],
    ]) {
      const result = await runInGvisor(folder.path, await compile(name, trace));
      assert.deepEqual([result.status, clauseIn(result.stdout)], [status, clause], result.stdout);
    }
  });
});
