const assert = require('node:assert/strict');
const { conclude } = require('../../../dist/conformance/campaign/conclude');
const { KnownHangs } = require('../../../dist/conformance/triage/hangs');
const { mismatchesIn } = require('../../../dist/conformance/campaign/mismatch');
const { findFault } = require('../../../dist/spec/faults');
const { buildVariant } = require('../../../dist/model/loading/recipe');
const { linesOf, simulate } = require('../../support/campaigns');
const { traceOf } = require('../../support/traces');

const run = (settings, ...traces) => simulate(settings, traces);
const verdictOn = ({ report }, clause) => report.clauses.find(({ id }) => id === clause).verdict;

describe('several bugs at once', () => {
  const hidesZombies = ['^state .* -> zombie', 'gone'];

  it('keeps the symptom of a line, though a closer look shows another bug', async () => {
    const { ids } = await run(
      { rewrites: [hidesZombies, ['^siginfo .* exited', 'unknown exited 768']] },
      'A fork B; A sigaction SIGCHLD catch; B _exit 3; state B; siginfo A',
    );
    assert.deepEqual(ids, ['status-generated.siginfo-exited', 'zombie.state-gone']);
  });

  it('reports a bug that only shrinking meets', async () => {
    const { ids } = await run(
      { faults: ['si-status-cut'], rewrites: [['waitid \\w+ WEXITED -> . exited', 'EINTR']] },
      'A fork B; B _exit 256; A waitid B WEXITED WNOHANG',
    );
    assert.deepEqual(ids, ['status-cut-to-8-bits', 'handler-interrupts.wait-EINTR']);
  });

  it('reports each bug of one line, and those after a line that cannot have happened', async () => {
    const { ids } = await run(
      { faults: ['atexit-runs', 'streams-flushed', 'no-foreground-hangup', 'semadj-not-applied'] },
      'A ctty T; A fork Z; Z setsid; A fork B; A atexit; A fputs; A _exit 0; B getppid; effects A; ' +
        'Z fork C; C semop S 1 SEM_UNDO; C _exit 0; Z semval S',
    );
    assert.deepEqual(ids, [
      'no-atexit.effects-extra-atexit',
      'no-flush.effects-extra-flush',
      'semadj-applied.omitted',
      'foreground-hangup.omitted',
    ]);
  });

  it('keeps apart two bugs with one clause and one symptom', async () => {
    const { ids } = await run(
      { faults: ['killed-reported-as-exited', 'last-thread-supplies-status'] },
      'A fork B; A kill B SIGKILL; A wait',
      'A fork B; B thread t; B _exit 3; A wait',
    );
    assert.deepEqual(ids, ['status-generated.wait-exited', 'status-generated.wait-exited-with-threads']);
  });

  it('keeps apart waits that miss different things, but not waits that miss one thing in different ways', async () => {
    const continued = 'A fork B; A kill B SIGSTOP; A kill B SIGCONT; A waitpid B WCONTINUED';
    const rewrites = [
      ['WNOHANG.* -> (ECHILD|. continued)', 'none'],
      ['-> . continued', 'blocks'],
    ];
    const { ids } = await run({ rewrites }, 'A waitpid any WNOHANG', `${continued} WNOHANG`, continued);
    assert.deepEqual(ids, [
      'wait-selects-children.wait-none-for-ECHILD',
      'wait-selects-children.wait-none-for-continued',
    ]);
  });

  it('judges a signal that has no name', async () => {
    const { report } = await run(
      { rewrites: [['killed', 'B killed SIG0']] },
      'A fork B; A kill B SIGKILL; A wait',
    );
    assert.deepEqual(
      [report.verdict, linesOf(report.findings[0]).at(-1)],
      ['fails', 'A wait -> B killed SIG0'],
    );
  });
});

describe('what follows from a wrong result', () => {
  const cases = {
    'setpgid-across-sessions':
      'A fork B; A fork C; B setsid; C setpgid C B; A getpgid C; A killpg B SIGKILL; state C; A waitpid C WNOHANG',
    'terminal-stolen': 'A fork B; A ctty T; B setsid; B ctty T; A tcgetpgrp T',
    'lock-granted-twice': 'A fork B; A fork C; A setlk F; B setlk F; C getlk F',
    'waiter-not-woken': 'A fork B; A wait; B _exit 0; state B',
    'grandparent-adopts': 'A fork B; B fork C; B _exit 0; A wait; A waitpid any WNOHANG; C getppid',
  };
  for (const [fault, trace] of Object.entries(cases)) {
    it(`is folded into ${fault}`, async () => {
      const { report } = await run({ faults: [fault] }, trace);
      assert.deepEqual(
        report.findings.map(({ clause }) => clause),
        [findFault(fault).clause],
      );
    });
  }

  it('is folded in even after a call that should still have been blocked', async () => {
    const trace = 'A fork B; A setlk F; B setlkw F; B _exit 0; state B';
    assert.deepEqual((await run({ faults: ['lock-granted-twice'] }, trace)).ids, ['resource-calls.setlk-ok']);
  });

  it('is one finding if a call fails in the same way, whatever it should have given', async () => {
    const traces = ['A waitpid any WNOHANG', 'A fork B; A waitpid any WNOHANG'];
    assert.equal((await run({ rewrites: [['WNOHANG', 'EINVAL']] }, ...traces)).ids.length, 1);
  });

  it('is one finding if one member is passed over, whatever its state', async () => {
    const skipsThird = {
      name: 'skips-third',
      rules: {
        oweSignals(world, group) {
          for (const member of world.membersOf(group).slice(0, 2))
            member.owedHangup = member.owedContinue = true;
        },
      },
    };
    const job = 'A fork B; B setpgid B B; B fork C; B fork D';
    const traces = ['C', 'D'].map((member) => `${job}; A kill ${member} SIGSTOP; A _exit 0; state D`);
    assert.deepEqual((await run({ faults: [skipsThird] }, ...traces)).ids, [
      'orphaned-group-signalled.state-running',
    ]);
  });

  it('is one finding if an extra SIGCHLD shows in the log of signals and in siginfo', async () => {
    const stop = 'A fork B; A sigaction SIGCHLD catch SA_NOCLDSTOP; A kill B SIGSTOP';
    const stopProcess = (posix) => (world, process, signal) => {
      process.parent.noChildStop = false;
      posix.stopProcess(world, process, signal);
    };
    const faults = [{ name: 'nocldstop-ignored', rules: (posix) => ({ stopProcess: stopProcess(posix) }) }];
    assert.equal((await run({ faults }, `${stop}; signals A`, `${stop}; siginfo A`)).ids.length, 1);
  });

  const oneBug = {
    'calls of different kinds that are not interrupted': [
      'always-restarts',
      'A fork B; A sigaction SIGUSR1 catch NO_RESTART; A wait; B kill A SIGUSR1; A returns',
      'A fork B; A sigaction SIGUSR1 catch NO_RESTART; A pipe X; A read X; B kill A SIGUSR1; A returns',
    ],
    'handlers of different signals that run at an exit': [
      'pending-handlers-run',
      ...['SIGHUP', 'SIGTERM'].map(
        (s) => `A sigaction ${s} catch; A block ${s}; A kill A ${s}; A _exit 0; signals A`,
      ),
    ],
    'different signals that a zombie is refused': [
      'kill-misses-zombies',
      ...['SIGCONT', 'SIGKILL'].map((signal) => `A fork B; B _exit 0; A kill B ${signal}`),
    ],
    'a wait that sleeps through an exit, in a race and without': [
      'locker-not-woken',
      'A fork B; B setlk F; A setlkw F || B _exit 0',
      'A fork B; A fork C; A setlk F; C setlkw F; A _exit 0; B getlk F',
    ],
    'one wrong report about deaths of different kinds': [
      'killed-reported-as-exited',
      'A fork B; B crash; A wait',
      'A fork B; A kill B SIGKILL; A wait',
    ],
    'a result that only a later line shows to be wrong': [
      'segments-stay-attached',
      'A fork B; A shmat M; A pipe X; A aio_read X; A _exit 0; B shm_nattch M; state A',
      'A shmat M; A fork B; A _exit 0; B shm_nattch M',
    ],
  };
  for (const [what, [fault, ...traces]] of Object.entries(oneBug)) {
    it(`is one finding for ${what}`, async () => {
      const { report, ids } = await run({ faults: [fault] }, ...traces);
      assert.deepEqual([ids.length, report.findings[0].count], [1, 2], ids.join());
    });
  }

  it('is shrunk even if its last line is one that shrinking likes to drop', async () => {
    const { report } = await run({ rewrites: [['setsid', 'EINVAL']] }, 'A fork B; B setsid');
    assert.equal(linesOf(report.findings[0]).at(-1), 'B setsid -> EINVAL');
  });

  it('leaves the clause that it is blamed on undecided', async () => {
    const result = await run({ faults: ['waiter-not-woken'] }, cases['waiter-not-woken']);
    assert.equal(verdictOn(result, 'reaping-ends-lifetime'), 'undecided');
  });

  it('is one finding with others that the same mistake explains, once enough traces bear it out', async () => {
    const traces = ['SIGTERM', 'SIGTSTP'].map(
      (signal) => `A fork B; B setpgid B B; B block ${signal}; A kill B ${signal}; state B`,
    );
    assert.equal((await run({ faults: ['mask-ignored'] }, ...traces)).ids.length, 2);
    const { ids } = await simulate({ faults: ['mask-ignored'] }, traces, { runs: 100 });
    assert.deepEqual(ids, ['signal-actions.state-ended']);
  });

  it('is a finding for each effect that a kernel lacks because it never asks whether a group is orphaned @slow', async () => {
    const faults = [{ name: 'no-orphans', rules: { isOrphaned: () => false } }];
    const traces = [
      'A kill A SIGTSTP; state A',
      'A fork B; B setpgid B B; A kill B SIGSTOP; A _exit 0; state B',
    ];
    const { report } = await simulate({ faults }, traces, { runs: 100 });
    assert.deepEqual(report.findings.map(({ clause }) => clause).sort(), [
      'orphaned-group-signalled',
      'orphaned-stop-discarded',
    ]);
  });

  it('is the wrong wait, and not the times that it has added', async () => {
    const trace = 'A fork B; B fork C; C burn; C _exit 0; B _exit 0; A wait; A wait; A childtimes';
    const { ids } = await run({ faults: ['grandparent-adopts'] }, trace);
    assert.doesNotMatch(ids.join(), /^$|childtimes/);
  });

  for (const [fault, ...traces] of [
    [
      'capital-exit-loses-value',
      'A fork B; B _Exit 1; A wait',
      'A sigaction SIGCHLD catch; A fork B; B _Exit 1; siginfo A',
    ],

    [
      'pending-handlers-run',
      'A sigaction SIGTERM catch; A block SIGTERM; A kill A SIGTERM; A _exit 0; signals A',
      'A sigaction SIGCHLD catch; A block SIGCHLD; A fork B; B _exit 0; A _exit 0; signals A',
    ],
  ]) {
    it(`is one finding for both ways in which ${fault} shows`, async () => {
      assert.equal((await run({ faults: [fault] }, ...traces)).ids.length, 1);
    });
  }
});

describe('a reading', () => {
  const whileZombie = 'A fork B; B fork C; B _exit 0; C getppid';
  const afterReaping = 'A fork B; B fork C; B _exit 0; A wait; C getppid';
  const readingsOf = ({ report }) => report.findings.flatMap(({ readings }) => readings);

  it('is offered if all results fit it', async () => {
    const result = await run({ readings: { 'parent-id': 'at-reap' } }, whileZombie, afterReaping);
    assert.deepEqual(readingsOf(result), ['parent-id=at-reap']);
  });

  it('is not offered if the bug also shows where the reading has no effect', async () => {
    const neverAdopts = { name: 'never-adopts', rules: { reparentChildren() {} } };
    assert.deepEqual(readingsOf(await run({ faults: [neverAdopts] }, whileZombie, afterReaping)), []);
  });

  it('is not offered if an allowed result rules it out', async () => {
    const faults = ['parent-exit-orphans-nothing'];
    const orphans = 'A fork B; B setpgid B B; A kill B SIGSTOP; A _exit 0; state B';
    assert.ok(readingsOf(await run({ faults }, orphans)).includes('parent-id=at-reap'));
    assert.ok(!readingsOf(await run({ faults }, orphans, whileZombie)).includes('parent-id=at-reap'));
  });
});

describe('the verdict on a clause', () => {
  const cases = [
    ['conforms', { traces: 1, unsupported: 9, undecided: 0 }],
    ['undecided', { traces: 9, unsupported: 0, undecided: 1 }],
    ['undecided', { traces: 0, unsupported: 9, undecided: 1 }],
    ['unsupported', { traces: 0, unsupported: 9, undecided: 0 }],
    ['not-run', { traces: 0, unsupported: 0, undecided: 0 }],
  ];
  for (const [verdict, counts] of cases) {
    it(`is ${verdict} after ${JSON.stringify(counts)}`, () => {
      const clauses = [{ id: 'zombie', ...counts }];
      const report = conclude({
        plan: {},
        findings: [],
        fixed: [],
        clauses,
        openPoints: [],
        totals: {},
        tests: [],
      });
      assert.equal(report.clauses[0].verdict, verdict);
    });
  }
});

describe('the cost on the target', () => {
  it('does not grow with the number of traces that meet a known bug', async () => {
    const traces = Array.from(
      { length: 30 },
      (_, value) => `A fork B; A wait; B _exit ${value}; A returns; state B`,
    );
    const few = (await run({ faults: ['waiter-not-woken'] }, ...traces.slice(0, 8))).report;
    const many = (await run({ faults: ['waiter-not-woken'] }, ...traces)).report;
    assert.deepEqual([many.findings[0].count, many.totals.runs - few.totals.runs], [30, 30 - 8]);
  });

  it('stops before every call of a kind that has hung in many ways, and before no other', () => {
    const posix = buildVariant();
    const failure = { kind: 'hung', line: traceOf('A fork B; A kill B 0').lines[1], reason: '' };
    const [minimal] = mismatchesIn({ recorded: traceOf('A fork B; B _exit 0'), failure }, posix);
    const other = traceOf(
      'A fork B; A fork C; A kill B SIGKILL; C kill A SIGCONT; C kill B SIGCONT; state A',
    );
    const hangs = new KnownHangs(posix);
    hangs.note(minimal);
    assert.equal(hangs.safePartOf(other), other);
    for (let count = 0; count < 5; count++) hangs.note(minimal);
    assert.equal(hangs.safePartOf(other).lines.length, 4);
  });
});
