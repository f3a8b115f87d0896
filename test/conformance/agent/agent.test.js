// The host may deviate from POSIX, so these tests assert only what the agent itself is responsible for.
// test/systems/ checks the results against a reference kernel.
const assert = require('node:assert/strict');
const { compileAgent, openTarget } = require('../../../dist/conformance/targets');
const { agentSource } = require('../../../dist/conformance/targets/agent-source');
const { actionsOf } = require('../../../dist/traces/trace');
const { calls, observations, wordFor } = require('../../../dist/spec/vocabulary');
const { casesIn, departures, quoted, resultsOf, traceOf, withTarget } = require('../../support/targets');

const cases = casesIn('agent');

describe('the agent', () => {
  const targets = {};
  before(async () => {
    targets['on the host'] = await openTarget({ timeout: 30000 });
    const command = `${quoted(await compileAgent())} --no-proc --patience 40`;
    targets['without /proc'] = await openTarget({ command, timeout: 30000 });
  });
  after(() => Promise.all(Object.values(targets).map((target) => target.close())));
  const run = (text) => targets['on the host'].run(traceOf(text));

  it('has a definition of every line that a real system can run', () => {
    const defined = [...agentSource().matchAll(/^ +CALL\((\w+),/gm)].map(([, name]) => name);
    const real = Object.entries({ ...calls, ...observations }).filter(([, { modelOnly }]) => !modelOnly);
    assert.deepEqual(defined.sort(), [...new Set(real.map(([name]) => wordFor(name))), 'settle'].sort());
  });

  it('has a case for every line that a real system can run', () => {
    const used = new Set(cases.flatMap(({ trace }) => actionsOf(trace).map((action) => action.name)));
    const missing = Object.entries({ ...calls, ...observations }).filter(
      ([name, signature]) => !signature.modelOnly && !used.has(name),
    );
    assert.deepEqual(missing, []);
  });

  for (const { file, trace } of cases) {
    it(`sees the same in ${file} with and without /proc`, async () => {
      const [seeing, blind] = await Promise.all(Object.values(targets).map((target) => target.run(trace)));
      assert.match(targets['without /proc'].description, /without \/proc/);
      assert.match(seeing.ending.kind, /completed|unsupported|cannot-act/);
      assert.ok(seeing.recorded.lines.length > 1);
      assert.deepEqual(blind, seeing);
    });
  }

  for (const where of ['on the host', 'without /proc']) {
    it(`tells the four states apart ${where}`, async () => {
      const trace = traceOf(`A fork B; B pipe X; B read X -> blocks; state B -> running
        A kill B SIGSTOP; state B -> stopped; A kill B SIGCONT; state B -> running; B returns -> blocks
        A kill B SIGKILL; state B -> zombie; B returns -> unfinished; A wait; state B -> gone`);
      assert.deepEqual(departures(trace, await targets[where].run(trace)), []);
    });

    for (const [reason, text] of [
      ['B is stopped', 'A fork B; A kill B SIGSTOP; B getppid'],
      ['B has ended', 'A fork B; B _exit 0; B getppid'],
      ['A.t has ended', 'A thread t; A.t pthread_exit; A.t getppid'],
      ['A is blocked in a call', 'A fork B; A wait; A getppid'],
      ['A has no blocked call', 'A fork B; A getppid; A returns'],
      ['B has ended', 'unsettled; A fork B; B _exit 0; B getppid'],
    ]) {
      it(`says "${reason}" ${where}`, async () => {
        const trace = traceOf(text);
        const { ending } = await targets[where].run(trace);
        assert.deepEqual(ending, { kind: 'cannot-act', reason, index: 2, line: trace.lines[2] });
      });
    }
  }

  it('keeps comments and line numbers, and replaces the arrows', async () => {
    const { recorded } = await run('# first; ; A getppid -> A # second; A _exit 0x10');
    assert.deepEqual(recorded, traceOf('# first; ; A getppid -> init # second; A _exit 16'));
  });

  it('calls a line unfinished if it stops its own caller', async () => {
    assert.deepEqual(resultsOf((await run('A kill A SIGSTOP')).recorded), ['unfinished']);
  });

  it('lets either racer win', async () => {
    const outcomes = new Set();
    for (let count = 0; count < 300 && outcomes.size < 2; count++) {
      const { recorded } = await run('A fork B; A setlk F || B setlk F');
      outcomes.add(resultsOf(recorded).slice(1).join(' '));
    }
    assert.deepEqual([...outcomes].sort(), ['EAGAIN ok', 'ok EAGAIN']);
  });

  it('reports what no real system can run as unsupported', async () => {
    const { ending } = await run('A mmap R; lockers R');
    assert.deepEqual([ending.kind, ending.reason], ['unsupported', observations.lockers.modelOnly]);
    assert.match((await run('stepwise; A fork B')).ending.reason, /stepwise/);
  });

  it('does without subreapers', async () => {
    await withTarget({ command: `${quoted(await compileAgent())} --no-subreaper` }, async (target) => {
      const { ending } = await target.run(traceOf('A subreaper'));
      assert.deepEqual([ending.kind, ending.index], ['unsupported', 0]);
      // The system's own init may not reap, and then the agent must say so.
      const trace = traceOf('A fork B; A _exit 0; state A -> gone; B getppid -> init');
      assert.match(departures(trace, await target.run(trace)).join(), /^$|^unsupported: orphans go to/);
    });
  });

  it('runs hundreds of short-lived processes', async () => {
    const life = (_, n) => `A fork P${n}; P${n} _exit ${n % 100}; A wait -> P${n} exited ${n % 100}`;
    const trace = traceOf(Array.from({ length: 400 }, life).join(';'));
    assert.deepEqual(departures(trace, await targets['on the host'].run(trace)), []);
  });

  it('refuses a trace at the line that passes a limit', async () => {
    const { ending } = await run(Array.from({ length: 4100 }, (_, n) => `A ofd_close L${n}`).join(';'));
    assert.deepEqual([ending.kind, ending.index], ['unsupported', 4096]);
    assert.match(ending.reason, /at most 4096 resources/);
  });
});
