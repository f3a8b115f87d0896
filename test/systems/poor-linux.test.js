// This machine's Linux, made as poor as small kernels are, behind a console that echoes, babbles and loses bytes.
const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { join } = require('node:path');
const { conform } = require('../../dist/conformance/conform');
const { Worklist } = require('../../dist/conformance/campaign/worklist');
const { compileAgent } = require('../../dist/conformance/targets');
const { essential } = require('../../dist/conformance/targets/compiler');
const { formatTrace } = require('../../dist/traces/format');
const { execute, scratch } = require('../support/cli');
const { badConsole, casesIn, departures, quoted, traceOf, withTarget } = require('../support/targets');

const shim = join(__dirname, '../support/poor-linux.c');
const wrapped = [...readFileSync(shim, 'utf8').matchAll(/^WRAP\([^,]+, (\w+)/gm)].map(
  ([, name]) => `--wrap=${name}`,
);
const flags = `${quoted(shim)} -Wl,${wrapped}`;

/** Each lack, what the agent must then say of itself, and the cases that lean most on what is missing. */
const lacks = {
  futex: [/wake=pipe/, 'signals', 'exec'],
  spin: [/wake=pipe/, 'ipc'],
  zombies: [/without \/proc, zombies=none/, 'endings', 'subreaper', 'threads', 'signals'],
  poll: [/./, 'files'],
  anonymous: [/memory=file/, 'memory', 'nameless'],
  mmap: [/memory=none/, 'signals', 'library', 'endings'],
  ranges: [/lifeline=pipe/, 'unsettled', 'files'],
  siginfo: [/siginfo=no/, 'signals'],
  threads: [/threads=no/, 'threads', 'library'],
  naps: [/./, 'unsettled', 'last-holders'],
  clock: [/clock=timeofday/, 'endings'],
  stops: [/./, 'signals', 'subreaper'],
  proc: [/proc=stat/, 'threads', 'exec', 'signals'],
  tracer: [/./, 'signals', 'files'],
  revoke: [/./, 'terminal', 'last-holders'],
};
const all = Object.keys(lacks).filter((lack) => lack !== 'mmap');

const atFloor = [
  'A fork B; B _exit 3; state B; A wait; state B; A wait',
  'A fork B; B fork C; A wait; B _exit 1; A returns; state C; C exit 2; state C; A return 0; state A',
  'A pipe X; A fork B; A close X.w; A read X; B _exit 0; A returns; A wait',
  'A fork B; A fork C; B _exit 1 || C _exit 2; A wait; A wait; A wait',
  'unsettled; A fork B; B _exit 1; A wait; state B',
].map(traceOf);
const folderOf = (traces) =>
  scratch(Object.fromEntries(traces.map((trace, at) => [`${at}.trace`, formatTrace(trace)])));
const recorded = casesIn('linux').flatMap(({ trace }, at) => (at % 10 === 0 ? [trace] : []));
const own = Object.fromEntries(
  casesIn('agent').map(({ file, trace }) => [file.replace('.trace', ''), trace]),
);
const everything = [...atFloor, ...Object.values(own), ...recorded];
const seeded = [traceOf('A fork B; A fork C; B _exit 1; A wait; C _exit 2; A wait')];

async function campaign(agent, lacking, traces) {
  const command = lacking === '' ? quoted(agent) : `LACKS=${lacking} ${badConsole({})} ${quoted(agent)}`;
  const worklist = new Worklist({ profile: 'linux', edition: '2024', files: [folderOf(traces)], repeats: 1 });
  const report = await conform(worklist, { command, jobs: traces.length > 1 ? 2 : 1, timeout: 30000 });
  assert.equal(report.stopped, undefined);
  // A timed wait can misjudge a busy machine, but not twice.
  return { ...report, findings: report.findings.filter(({ recurs }) => recurs !== 'once') };
}

describe('a poor Linux', () => {
  let agent, floor, plain;
  before(async () => {
    [agent, floor] = await Promise.all(
      [flags, `${flags} -DFLOOR`].map((each) => compileAgent({ flags: each })),
    );
    plain = (await campaign(agent, '', everything)).findings.map(({ id }) => id);
  });

  async function checkTruth(program, lacking, traces) {
    const report = await campaign(program, lacking, traces);
    assert.deepEqual(
      report.findings.filter(({ id }) => !plain.includes(id)),
      [],
    );
    const { findings } = await campaign(program, `${lacking},bug`, seeded);
    assert.ok(findings.some(({ trace }) => /A wait +-> B exited[^]*A wait +-> B exited/.test(trace)));
    return report;
  }

  Object.entries(lacks).forEach(([lack, [description, ...names]], at, { length }) => {
    it(`that lacks ${lack} gives no false finding, and a true one`, async () => {
      const share = recorded.filter((_, index) => index % length === at);
      const traces = [...atFloor, ...names.map((name) => own[name]), ...share];
      const { system, totals } = await checkTruth(agent, lack, traces);
      assert.match(system.description, description);
      assert.ok(totals.unsupported < totals.traces / 2);
    });
  });

  it('that lacks all at once gives no false finding, and a true one', async () => {
    const { totals } = await checkTruth(agent, all.join(), everything);
    assert.ok(totals.traces - totals.unsupported > 20);
  });

  it('that hides zombies from a trace too is found out only by the calls that it hides them from', async () => {
    const trace = traceOf('A fork B; B _exit 0; state B; A kill B 0; A wait; state B');
    const { findings } = await campaign(agent, 'zombies,everywhere', [trace]);
    assert.deepEqual(
      findings.map((finding) => /A kill B 0 +-> ESRCH\n$/.test(finding.trace)),
      [true],
    );
  });

  it('whose /proc is fragile, and does not name the program, still runs threads and exec', async () => {
    const trace = traceOf(`A fork B; B thread t; B pthread_exit; state B -> running; A kill B SIGSTOP
      state B -> stopped; A kill B SIGKILL; state B -> zombie; A exec -> ok`);
    await withTarget({ command: `LACKS=proc ${quoted(agent)}`, timeout: 30000 }, async (target) => {
      const run = await target.run(trace);
      assert.deepEqual([run.ending.kind, departures(trace, run)], ['completed', []]);
    });
  });

  it('reads a batch from a file that cannot be polled', async () => {
    const file = join(folderOf(atFloor), '0.trace');
    const { status } = await execute('sh', ['-c', 'LACKS=poll "$0" --batch < "$1"', agent, file]);
    assert.equal(status, 0);
  });

  it('runs the traces of the floor where every other call fails, or is not built', async () => {
    for (const program of [agent, floor]) {
      assert.equal((await checkTruth(program, 'floor', atFloor)).totals.unsupported, 0);
      const { findings } = await campaign(program, 'floor', Object.values(own));
      assert.deepEqual(
        findings.filter(({ id }) => !plain.includes(id)),
        [],
      );
    }
  });

  it('needs only the floor and ISO C to link', async () => {
    const { out } = await execute('nm', [
      '--undefined-only',
      await compileAgent({ flags: '-DFLOOR -fno-builtin' }),
    ]);
    const needed = [...out.matchAll(/ U _?([a-z]\w*)/g)].map(([, name]) => name);
    assert.deepEqual(
      needed.filter((name) => !essential.includes(name)),
      ['nanosleep'],
    );
  });

  it('has what its library lacks left out of the agent', async () => {
    const cflags = '-Dgetsid=no_getsid -Dsem_open=no_sem_open';
    await withTarget({ cflags }, async (target) => {
      const endings = [];
      for (const text of ['A getsid A', 'A sem_open N', 'A getpgid A; A thread t'])
        endings.push((await target.run(traceOf(text))).ending.kind);
      assert.deepEqual(endings, ['unsupported', 'unsupported', 'completed']);
    });
  });
});
