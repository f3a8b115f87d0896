const assert = require('node:assert/strict');
const { openTarget } = require('../../dist/conformance/targets');
const {
  casesIn,
  departures,
  eventually,
  processesMarked,
  traceOf,
  withTarget,
} = require('../support/targets');

const stoppedJob = 'A fork B; B setpgid B B; B sigaction SIGHUP catch';

/** The last line of each has what POSIX requires, and beside it stands what Debian's gVisor of 2022 does. */
const gvisorBugs = [
  [`${stoppedJob}; A kill B SIGSTOP; A _exit 0; signals B -> SIGHUP`, 'signals B -> none'],
  [
    `${stoppedJob}; B fork C; C fork D; C _exit 0; A kill D SIGSTOP; B _exit 0; signals D -> SIGHUP`,
    'signals D -> none',
  ],
  [
    `A sigaction SIGHUP catch; A fork B; A fork C; A kill C SIGSTOP; B _exit 0; A wait; signals A -> none`,
    'signals A -> SIGHUP',
  ],
  [`A ctty T; ${stoppedJob}; A tcsetpgrp T B; A _exit 0; signals B -> SIGHUP`, 'signals B -> none'],
  ['A fork B; A fork C; B setsid; C setsid; B ctty T; B _exit 0; C ctty T -> ok', 'C ctty T -> EPERM'],
  ['A fork B; B semop S 1 SEM_UNDO; B _exit 0; A semval S -> 0', 'A semval S -> 1'],
  ['A fork B; A kill B SIGTSTP; state B -> running', 'state B -> stopped'],
].map(([text, seen]) => ({ trace: traceOf(text), seen }));

const setsidWithChild = traceOf('A fork B; B fork C; B setsid -> ok');
const noZombies = traceOf('A sigaction SIGCHLD default SA_NOCLDWAIT; A fork B; B _exit 0; A wait -> ECHILD');
const fullStatus = traceOf('A fork B; B _exit 0x1234; A waitid B WEXITED -> B exited 0x1234');

/** Two threads wait for one child, and either may win. */
const hasRivalWaiters = (trace) =>
  trace.lines.some(({ actions: [action] }) => action?.name === 'returns' && action.result === 'ECHILD') &&
  trace.lines.some(({ actions: [action] }) => action?.name === 'thread');

describe("Debian's kernel in QEMU", () => {
  let target;
  before(async () => (target = await openTarget({ target: 'qemu', timeout: 30000 })));
  after(() => target?.close());
  const check = async (trace, file) => assert.deepEqual(departures(trace, await target.run(trace)), [], file);

  for (const { file, trace } of casesIn('agent')) it(`gives the results of ${file}`, () => check(trace));

  it('gives the allowed result of each pair for a call or a bug report', async () => {
    const allowed = ['calls', 'field'].flatMap(casesIn).filter(({ file }) => file.includes('.allowed.'));
    assert.ok(allowed.length > 20);
    for (const { file, trace } of allowed) {
      let run = await target.run(trace);
      // On a busy host the guest cannot count burns, and says so.
      for (let tries = 1; tries < 10 && run.ending.kind === 'unsupported'; tries++)
        run = await target.run(trace);
      assert.deepEqual(departures(trace, run), [], file);
    }
  });

  it('gives the results that were recorded on it', async () => {
    const sample = casesIn('linux').filter(({ trace }, index) => index % 3 === 0 && !hasRivalWaiters(trace));
    assert.ok(sample.length > 80);
    for (const { file, trace } of sample) await check(trace, file);
  });

  it('has none of the bugs of the others', async () => {
    for (const trace of [...gvisorBugs.map((bug) => bug.trace), setsidWithChild, noZombies])
      await check(trace);
  });
});

describe("Debian's gVisor, from 2022", () => {
  let target;
  before(async function () {
    target = await openTarget({ target: 'gvisor' });
    if (!target.description.includes('20221219')) this.skip();
  });
  after(() => target?.close());

  for (const { trace, seen } of [
    ...gvisorBugs,
    { trace: fullStatus, seen: 'A waitid B WEXITED -> B exited 52' },
  ]) {
    it(`shows its bug: ${seen}`, async () =>
      assert.deepEqual(departures(trace, await target.run(trace)), [seen]));
  }

  it('hangs up an orphaned group only when its last link is reaped', async () => {
    const trace = traceOf(`${stoppedJob}; B fork C; C fork D; C _exit 0; A kill D SIGSTOP; B _exit 0
      signals D -> none; A wait; signals D -> SIGHUP`);
    assert.deepEqual(departures(trace, await target.run(trace)), []);
  });

  it('tells a process whose first thread has ended from a zombie', async () => {
    const { trace } = casesIn('agent').find(({ file }) => file === 'threads.trace');
    assert.deepEqual(departures(trace, await target.run(trace)), []);
  });

  it('has no subreapers', async () => {
    assert.equal((await target.run(traceOf('A subreaper'))).ending.kind, 'unsupported');
  });

  it('hangs in setsid, is started again, and leaves nothing behind', async () => {
    process.env.EXITSPEC_TEST_MARK = `gvisor-${process.pid}`;
    await withTarget({ target: 'gvisor' }, async (marked) => {
      const { ending } = await marked.run(setsidWithChild);
      assert.deepEqual([ending.kind, ending.index], ['hung', 2]);
      assert.equal((await marked.run(traceOf('A fork B'))).ending.kind, 'completed');
    });
    await eventually(() => processesMarked(process.env.EXITSPEC_TEST_MARK).length === 0);
  });
});

describe('qemu-user 7.2', () => {
  it('loses SA_NOCLDWAIT', async function () {
    await withTarget({ target: 'qemu-user' }, async (target) => {
      if (!target.description.includes('version 7.2')) this.skip();
      assert.deepEqual(departures(noZombies, await target.run(noZombies)), ['A wait -> B exited 0']);
    });
  });
});
