const assert = require('node:assert/strict');
const { mismatchesIn } = require('../../../dist/conformance/campaign/mismatch');
const { Recorder } = require('../../../dist/conformance/campaign/recorder');
const { hasRace, lineThatCompletes } = require('../../../dist/traces/edits');
const { RandomScripts } = require('../../../dist/conformance/campaign/random-scripts');
const { formatTrace } = require('../../../dist/traces/format');
const { parseTrace } = require('../../../dist/traces/parse');
const { actionsOf, signatureOf } = require('../../../dist/traces/trace');
const { callNames, calls } = require('../../../dist/spec/vocabulary');
const { buildVariant } = require('../../../dist/model/loading/recipe');
const { conform, folderOf, linesOf, modelTarget, simulate } = require('../../support/campaigns');
const { traceOf, withTarget } = require('../../support/targets');

const run = (settings, ...traces) => simulate(settings, traces);

const parentOrphans = 'A fork B; B setpgid B B; A kill B SIGSTOP; A _exit 0; state B';
const memberOrphans = 'A fork B; B setpgid B B; B fork C; A kill C SIGSTOP; B _exit 0; state C';
const cutStatus = 'A fork B; B _exit 0x1234; A waitid B WEXITED';

describe('shrinking on the target', () => {
  it('removes calls, observations, races, processes and threads, and names the rest in order', async () => {
    const { report } = await run(
      { faults: ['semadj-not-applied'] },
      'A fork Shell; Shell pipe X; Shell fork Job; state Job; Job thread u; Job.u semop S 1 SEM_UNDO; ' +
        'A sigaction SIGHUP catch; Job exit 7 || Shell setsid; signals A; Shell semop S -1 IPC_NOWAIT',
    );
    const [finding] = report.findings;
    assert.equal(report.findings.length, 1);
    assert.equal(finding.length, 4);
    assert.match(
      linesOf(finding).join('; '),
      /^A fork B -> ok; (.) semop S 1 SEM_UNDO -> ok; \1 _exit 0; . semval S -> 1$/,
    );
    assert.equal(finding.minimal, true);
  });

  it('makes a call that blocked when it no longer has to', async () => {
    const { report } = await run(
      { faults: ['si-status-cut'] },
      'A fork B; A waitid any WEXITED WSTOPPED; B _Exit 0x1234; A returns',
    );
    assert.deepEqual(linesOf(report.findings[0]), [
      'A fork B -> ok',
      'B _exit 256',
      'A waitid any WEXITED -> B exited 0',
    ]);
  });
});

describe('grouping by cause', () => {
  const seenInManyWays = {
    'sigtstp-stops-orphans': [
      'A fork B; A kill B SIGTSTP; A waitpid B WUNTRACED WNOHANG',
      'A sigaction SIGCHLD catch; A fork B; B kill B SIGTSTP; signals A',
      'A fork B; A killpg A SIGTSTP; B getppid',
      'A fork B; B fork C; C kill B SIGTSTP; A kill B SIGCONT; A waitid B WCONTINUED WNOHANG',
    ],
    'orphan-signals-stopped-only': [
      'A fork B; B setpgid B B; B fork C; C sigaction SIGHUP catch; A kill B SIGSTOP; A _exit 0; signals C',
      'A fork B; B setpgid B B; B fork C; B fork D; A kill D SIGSTOP; B exit 1; state C',
    ],
    'killed-reported-as-exited': [
      'A sigaction SIGCHLD catch; A fork B; A kill B SIGTERM; siginfo A',
      'A fork B; A wait; B kill B SIGKILL; A returns',
      'A fork B; A kill B SIGHUP; A waitid B WEXITED',
    ],
    'semadj-not-applied': [
      'A fork B; B semop S 1 SEM_UNDO; A kill B SIGKILL; A semop S -1',
      'A setval S 1; A fork B; B semop S -1 SEM_UNDO; A semop S -1; B exit 0; A returns',
    ],
  };
  for (const [fault, traces] of Object.entries(seenInManyWays)) {
    it(`makes one finding of ${fault}, however it is met`, async () => {
      const { report, ids } = await run({ faults: [fault] }, ...traces);
      assert.equal(ids.length, 1, ids.join());
      assert.equal(report.findings[0].count, traces.length);
      assert.deepEqual((await run({ faults: [fault] }, traces.at(-1))).ids, ids);
    });
  }

  it('keeps two bugs under one clause apart', async () => {
    const faults = ['parent-exit-orphans-nothing', 'member-exit-orphans-nothing'];
    const { ids, report } = await run({ faults }, parentOrphans, memberOrphans);
    assert.deepEqual(ids, [
      'orphaned-group-signalled.omitted-when-member-ended',
      'orphaned-group-signalled.omitted-when-parent-ended',
    ]);
    assert.ok(report.findings[0].readings.includes('zombie-link=literal'));
  });

  it('does not take a waiter that is not woken for a value that is not applied', async () => {
    const { ids } = await run({ faults: ['semop-not-woken'] }, seenInManyWays['semadj-not-applied'][1]);
    assert.deepEqual(ids, ['semadj-applied.semval-wrong-number']);
  });

  it('judges the rest of a trace after each finding, and names a deviation of a profile', async () => {
    const { report, ids } = await run(
      { profile: 'linux', faults: ['sigtstp-stops-orphans', 'segments-stay-attached', 'atexit-runs'] },
      `${cutStatus}; A fork C; A kill C SIGTSTP; state C; A fork D; D shmat M; D atexit; D _exit 0; A shm_nattch M; effects D`,
    );
    assert.deepEqual(ids, [
      'status-cut-to-8-bits',
      'no-atexit.effects-extra-atexit',
      'segments-detached.omitted',
      'orphaned-stop-discarded.state-stopped',
    ]);
    assert.deepEqual(
      report.findings.map(({ deviation }) => deviation?.profile),
      ['linux', undefined, undefined, undefined],
    );
  });

  it('finds nothing in a deviation that the profile has', async () => {
    const { status } = await conform(
      folderOf(cutStatus),
      '--profile',
      'linux',
      ...modelTarget({ profile: 'linux' }),
    );
    assert.equal(status, 0);
  });
});

describe('a target that misbehaves', () => {
  const verdictOf = ({ clauses, findings }) => clauses.find(({ id }) => id === findings[0].clause).verdict;
  const regroups = 'A pipe X; A fork B; B getppid; B fork C; A kill C 0; B setsid; state B';

  it('has hung at the fewest calls, and is started again', async () => {
    const { report, status } = await run(
      { hangs: '(\\w) fork .*\\1 setsid$', faults: ['si-status-cut'] },
      regroups,
      cutStatus,
    );
    const hang = report.findings.find(({ kind }) => kind === 'hung');
    assert.deepEqual(linesOf(hang), ['A fork B -> ok', 'A setsid -> blocks']);
    assert.equal(report.clauses.find(({ id }) => id === hang.clause).verdict, 'hung');
    assert.deepEqual([status, report.findings.length], [1, 2]);
  });

  it('is not made to hang again by random traces', async () => {
    const { report, ids } = await simulate({ hangs: 'A fork B; B fork C$' }, [], { suite: false, runs: 25 });
    assert.deepEqual(ids, ['fork-inheritance.fork-hung']);
    assert.ok(report.totals.shortened > 0);
  });

  it('has crashed', async () => {
    const { report } = await run({ crashes: 'wait$' }, 'A fork B; A wait');
    assert.deepEqual([report.findings[0].kind, verdictOf(report)], ['crashed', 'deviates']);
  });

  it('is unstable, and fails, if it is wrong now and then', async () => {
    const { report, status } = await run({ lies: ['getppid$', 'A', 3] }, 'A fork B; A getppid');
    assert.deepEqual([status, report.findings[0].recurs, verdictOf(report)], [1, 'sometimes', 'unstable']);
    assert.deepEqual(linesOf(report.findings[0]), ['A getppid -> A']);
  });

  it('gives no verdict if it is wrong only once', async () => {
    const { report, status } = await run({ lies: ['getppid$', 'A', 1e6] }, 'A getppid');
    assert.deepEqual([status, report.findings[0].recurs, verdictOf(report)], [3, 'once', 'unstable']);
  });

  it('cannot hide a wrong result behind a race that it usually gets right', async () => {
    const { report } = await run(
      { lies: ['\\|\\|', 'ok || EPERM', 4, 3] },
      'A fork B; A kill B 0 || B kill A 0',
    );
    assert.equal(report.findings[0].recurs, 'sometimes');
    assert.match(report.findings[0].trace, /\|\|/);
  });

  it('shows steadily, without the race, a bug that it first showed in one', async () => {
    const { report } = await run(
      { faults: ['semadj-not-applied'], lies: ['SEM_UNDO.*\\|\\|', '- || 7', 2] },
      'A fork B; B semop S 1 SEM_UNDO; B _exit 0 || A semval S',
    );
    assert.deepEqual(
      report.findings.map(({ id, recurs }) => [id, recurs]),
      [['semadj-applied.omitted', 'always']],
    );
  });

  it('cannot refuse a call that must be possible', async () => {
    const { report } = await run({ refuses: 'getppid$' }, 'A getppid');
    assert.deepEqual(linesOf(report.findings[0]), ['A getppid -> unfinished']);
  });

  it('is not blamed for answering "returns" of a call that never blocked', () => {
    const symptomsOf = (text) =>
      mismatchesIn({ recorded: traceOf(text) }, buildVariant()).map(({ symptom }) => symptom);
    const asked = 'A fork B; B kill B SIGKILL -> unfinished; B returns -> unfinished';
    assert.deepEqual(symptomsOf(asked), []);
    assert.deepEqual(symptomsOf(`${asked}; state B -> running`), ['state-running']);
  });

  it('runs the rest of a trace after a line that it lacks, or that cannot happen', async () => {
    const [, command] = modelTarget({ lacks: 'mq_open Q$' });
    const { recorded, refusal } = await withTarget({ command }, (target) =>
      new Recorder(target, buildVariant(), () => {}).record(
        traceOf('A fork B; A mq_open Q; B _exit 1; B fork C; C getppid; A wait'),
      ),
    );
    assert.deepEqual(linesOf({ trace: formatTrace(recorded) }), [
      'A fork B -> ok',
      'B _exit 1',
      'state B -> zombie',
      'A wait -> B exited 1',
    ]);
    assert.equal(refusal.kind, 'unsupported');
  });
});

describe('open points', () => {
  const late = 'A fork B; B _exit 0; A sigaction SIGCHLD ignore; state B';
  const pointOf = ({ report }, wanted) => report.openPoints.find(({ id }) => id === wanted);

  for (const option of ['kept', 'discarded']) {
    it(`tells that a system takes the option "${option}"`, async () => {
      const result = await run({ readings: { 'existing-zombie': option } }, late);
      assert.equal(pointOf(result, 'existing-zombie').option, option);
      assert.equal(pointOf(result, 'semadj-range').verdict, 'undecided');
    });
  }

  it('tells of a reading that the profile forbids', async () => {
    const result = await run(
      { readings: { 'double-attach': 'per-segment' } },
      'A fork B; B shmat M; B shmat M; B _exit 0; A shm_nattch M',
    );
    assert.deepEqual([result.status, pointOf(result, 'double-attach').option], [1, 'per-segment']);
  });
});

describe('random traces for real systems', () => {
  const take = (scripts, seed) => Array.from({ length: 60 }, (_, number) => scripts.nth(seed, number));

  it('are well formed, seeded, runnable, and sometimes race', () => {
    const scripts = new RandomScripts(buildVariant());
    const traces = take(scripts, 7);
    for (const trace of traces) parseTrace(formatTrace(trace));
    assert.deepEqual(scripts.nth(7, 31), traces[31]);
    assert.notDeepEqual(scripts.nth(8, 31), traces[31]);
    assert.ok(traces.flatMap(actionsOf).every((action) => !signatureOf(action).modelOnly));
    assert.ok(traces.some(hasRace) && !traces.every(hasRace));
  });

  it('make every call that is declared, unless no real system can', () => {
    const variant = buildVariant();
    const traces = new RandomScripts(variant);
    const wanted = new Set(
      callNames.filter((name) => !calls[name].modelOnly && variant.includes(calls[name])),
    );
    for (let number = 0; number < 1000 && wanted.size > 0; number++)
      for (const { name } of actionsOf(traces.nth(1, number))) wanted.delete(name);
    assert.deepEqual([...wanted], []);
  });

  it('are matched with a known hang whatever their names, but not whatever their shape', () => {
    const pattern = traceOf('A fork B; B fork C; B setsid');
    assert.equal(
      lineThatCompletes(pattern, traceOf('A fork P; A fork Q; Q fork R; state R; Q setsid; Q wait')),
      4,
    );
    assert.equal(lineThatCompletes(pattern, traceOf('A fork P; A fork Q; Q fork R; P setsid')), -1);
  });
});
