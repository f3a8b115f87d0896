const assert = require('node:assert/strict');
const { buildVariant } = require('../../dist/model/recipe');
const { calls, observations } = require('../../dist/spec/vocabulary');
const { exportC } = require('../../dist/suites/c');
const { build, clauseIn, runInGvisor, runInQemu, scratchFolder } = require('../support/c-tests');
const { casesIn, traceOf } = require('../support/targets');

const linux = buildVariant({ profile: 'linux', edition: '2024' });
const pair = (name) => casesIn('pairs').find(({ file }) => file === `${name}.allowed.trace`).trace;

describe('exported C tests on other systems', () => {
  const folder = scratchFolder();

  async function compile(name, trace, { variant = linux, compiler = 'musl-gcc' } = {}) {
    const source = exportC(trace, variant, { name });
    await build(folder.path, name, source, { compiler, flags: ['-static'] });
    return name;
  }

  it('compile with any one line', async () => {
    const words = { process: 'A', group: 'A', who: 'any', 'new-process': 'B', 'new-thread': 't', int: '1' };
    Object.assign(words, { short: '1', signal: 'SIGHUP', 'sent-signal': 'SIGSTOP', disposition: 'catch' });
    const lineFor = ([name, { parameters }]) => {
      const args = parameters.map((kind) => words[kind] ?? (kind === 'pipe-end' ? 'X.r' : 'X'));
      const line = [...(name in calls || name === 'returns' ? ['A'] : []), name, ...args].join(' ');
      return /pipes|pipe-end/.test(parameters[0]) ? `A pipe X; ${line}` : line;
    };
    const lines = Object.entries({ ...calls, ...observations }).filter(([, { modelOnly }]) => !modelOnly);
    for (const text of [...lines.map(lineFor), 'settle', 'unsettled; settle', 'unsettled; A _exit 0'])
      await build(folder.path, 'alone', exportC(traceOf(text), linux, { name: text }), {
        flags: ['-fsyntax-only'],
      });
  });

  it("build with glibc and musl, and pass on Debian's kernel without root or /proc", async () => {
    const recorded = casesIn('linux').filter((_, index) => index % 30 === 0);
    const names = [];
    for (const compiler of ['cc', 'musl-gcc']) {
      // Its first thread leaves a forked process, after which musl 1.2.3 itself hangs; see docs/c-tests.md.
      const usable = ({ file }) => compiler === 'cc' || file !== 'threads.trace';
      for (const { file, trace } of [...casesIn('agent'), ...recorded].filter(usable))
        names.push(await compile(`${compiler}-${file}`, trace, { compiler }));
    }
    const results = await runInQemu(folder.path, names);
    assert.deepEqual(
      results.filter(({ status, leftovers }) => status !== 0 || leftovers),
      [],
    );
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
