const assert = require('node:assert/strict');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { conformText } = require('../../../dist/cli/output/conform-text');
const { writeBaseline } = require('../../../dist/conformance/campaign/baseline');
const { Worklist } = require('../../../dist/conformance/campaign/worklist');
const { conformOn } = require('../../../dist/conformance/conform');
const { NoVerdictError } = require('../../../dist/spec/errors');
const { Variant } = require('../../../dist/spec/variant');
const { checkDocument } = require('../../../dist/traces/files/documents');
const { conform, folderOf, modelTarget, simulate, simulatedTarget } = require('../../support/campaigns');
const { cli, scratch } = require('../../support/cli');

const textOf = ({ report }) => conformText({}, report, { savedAs: [] }).join('\n');
const testsOf = ({ report }) => Object.values(report.tests).filter((test) => test !== 'pass');
const changesOf = (result) =>
  testsOf(result).flatMap(({ name, change }) => (/^baseline/.test(name) ? [] : (change ?? [])));

async function baselineOf(kernel, traces, plan) {
  const path = join(scratch(), 'known.json');
  writeBaseline(path, (await simulate(kernel, traces, { writesBaseline: true, ...plan })).report);
  return path;
}

/** A campaign on the second kernel, with the baseline of the first. */
async function after(first, second, traces, plan) {
  const result = await simulate(second, traces, { ...plan, baseline: await baselineOf(first, traces, plan) });
  checkDocument('conform', JSON.parse(JSON.stringify(result.report)), 'the result');
  return result;
}

const runningMember = 'A fork B; B setpgid B B; B fork C; A kill B SIGSTOP; A _exit 0; state C';
const stoppedMember = 'A fork B; B setpgid B B; A kill B SIGSTOP; A _exit 0; state B';
const stoppedOnly = { faults: ['orphan-signals-stopped-only'] };
const both = { faults: ['orphan-signals-stopped-only', 'parent-exit-orphans-nothing'] };

describe('a baseline', () => {
  const two = 'A fork B; B getppid; A getpgid B';
  const [early, late] = [
    ['getppid -> A', 'init'],
    ['getpgid', 'EINVAL'],
  ];
  const giving = (...rewrites) => ({ rewrites });

  it('has one line for each test, in an order that does not depend on the campaign', async () => {
    const [one, other] = [
      [two, 'A getppid'],
      ['A getppid', `# a comment; ${two} -> A`],
    ];
    const linesOf = async (traces) =>
      readFileSync(await baselineOf(giving(early), traces), 'utf8')
        .replace(/"name":"[^"]*",/, '')
        .match(/^ {4}"\w{12}": .*$/gm);
    const lines = await linesOf(one);
    assert.deepEqual(lines, await linesOf(other));
    assert.deepEqual(lines.map((line) => line.slice(20).replace(/,$/, '')).sort(), [
      '"pass"',
      '{"result":"fail","wrong":["2: B getppid -> init"]}',
    ]);
  });

  it('does not hide a new bug that is folded into a known finding', async () => {
    const result = await after(stoppedOnly, both, [runningMember, stoppedMember]);
    assert.deepEqual([result.status, changesOf(result).sort()], [1, ['known', 'new']]);
    assert.match(textOf(result), /^newly fails .*101\.trace, at 5: state B -> stopped \(was pass\)$/m);
    assert.match(textOf(result), /^Fails: .* 1 newly failing/m);
  });

  for (const [what, first, second, status, change] of [
    ['fails as before', giving(early), giving(early), 0, 'known'],
    ['fails earlier', giving(late), giving(early, late), 1, 'new'],
    ['fails with another result', giving(late), giving(['getpgid', 'EPERM']), 1, 'new'],
    ['fails later, at a line that was right', giving(early), giving(late), 1, 'new'],
    ['fails later, at a line that was wrong too', giving(early, late), giving(late), 0, 'known'],
    [
      'crashes after its known wrong line',
      giving(early),
      { ...giving(early), crashes: 'getpgid B$' },
      1,
      'new',
    ],
    ['hangs as before', { hangs: 'getpgid B$' }, { hangs: 'getpgid B$' }, 0, 'known'],
    ['crashes where it hung', { hangs: 'getpgid B$' }, { crashes: 'getpgid B$' }, 1, 'new'],
    ['was skipped, and fails', { lacks: 'getpgid B$' }, giving(late), 1, 'new'],
    ['is mended', giving(early), {}, 0, 'fixed'],
    [
      'is mended, and still lacks a line',
      { ...giving(early), lacks: 'getpgid B$' },
      { lacks: 'getpgid B$' },
      0,
      'fixed',
    ],
    ['passed, and is skipped', {}, { lacks: 'getpgid B$' }, 3, 'not-observed'],
    ['failed, and is skipped', giving(late), { lacks: 'getpgid B$' }, 3, 'not-observed'],
    ['passed, and fails only once', {}, { lies: ['getpgid B$', 'EINVAL', 1e6] }, 3, 'new'],
    ['passed, and fails now and then', {}, { lies: ['getpgid B$', 'EINVAL', 4] }, 1, 'new'],
    ['was flaky, and fails', { lies: ['getpgid B$', 'EINVAL', 2] }, giving(late), 0, 'known'],
  ]) {
    it(`gives status ${status} for a test that ${what}`, async () => {
      const result = await after(first, second, [two, 'A setsid']);
      assert.deepEqual([result.status, changesOf(result)], [status, [change]], textOf(result));
    });
  }

  it('names a flake', async () => {
    const result = await after({}, { lies: ['getpgid B$', 'EINVAL', 1e6] }, [two]);
    assert.match(textOf(result), /^flake .*100\.trace, at 3: A getpgid B -> EINVAL \(was pass\)$/m);
  });

  it('lets a system take another reading of an open point', async () => {
    const [kept, discarded] = ['kept', 'discarded'].map((option) => ({
      readings: { 'existing-zombie': option },
    }));
    const result = await after(kept, discarded, ['A fork B; B _exit 0; A sigaction SIGCHLD ignore; state B']);
    assert.deepEqual([result.status, changesOf(result)], [0, []]);
  });

  it('matches by likeness a script that it never saw, counts it, and can be renewed', async () => {
    const baseline = await baselineOf(stoppedOnly, [runningMember]);
    const traces = [`A getppid; ${runningMember}`];
    const result = await simulate(stoppedOnly, traces, { baseline });
    assert.equal(result.status, 0);
    assert.match(textOf(result), /^Passes: .* 1 matched only by likeness.* --write-baseline/m);
    writeBaseline(baseline, result.report, baseline);
    assert.deepEqual(changesOf(await simulate(stoppedOnly, [runningMember, ...traces], { baseline })), [
      'known',
      'known',
    ]);
    assert.equal((await simulate({ ...stoppedOnly, ...giving(late) }, [two], { baseline })).status, 1);
  });

  it('of random traces that a known hang cuts short matches the same kernel exactly, and no other @slow', async () => {
    const [kernel, plan] = [{ hangs: 'A fork B; B fork C$' }, { suite: false, runs: 25, repeats: 1 }];
    const baseline = await baselineOf(kernel, [], plan);
    const same = await simulate(kernel, [], { ...plan, baseline });
    assert.deepEqual([same.status, changesOf(same)], [0, ['known']]);
    assert.ok(same.report.totals.shortened > 0);
    assert.equal((await simulate({ ...kernel, hangs: 'fork C$' }, [], { ...plan, baseline })).status, 1);
  });

  it('gives the same verdict to a merge of shards, whichever of them is given it', async () => {
    const traces = [runningMember, stoppedMember];
    const baseline = await baselineOf(stoppedOnly, traces);
    const files = [folderOf(...traces)];
    const merged = async (kernel, plan, ...flags) => {
      const shards = {};
      for (const index of [1, 2])
        shards[index] = JSON.stringify(
          (await simulate(kernel, [], { files, shard: { index, count: 2 }, ...plan })).report,
        );
      const folder = scratch(shards);
      return (await cli('merge', join(folder, '1'), join(folder, '2'), ...flags)).status;
    };
    const out = scratch();
    assert.deepEqual([await merged(stoppedOnly, { baseline }), await merged(both, { baseline })], [0, 1]);
    assert.equal(await merged(stoppedOnly, {}, '--baseline', baseline), 0);
    assert.equal(await merged(both, {}, '--baseline', baseline, '--out', out), 1);
    const saved = readdirSync(out).find((name) => name.startsWith('test-'));
    assert.equal((await cli('judge', join(out, saved))).status, 1);
  });
});

describe('a saved finding that is run again', () => {
  const undone = 'A fork B -> ok; B semop S 1 SEM_UNDO -> ok; B _exit 0; A semval S -> 1';
  const gone = 'A fork B -> ok; B _exit 0; state B -> gone';
  const inPart = { rewrites: [['^state .* -> (zombie|gone)', 'ended']] };
  for (const [what, trace, kernel, result, status] of [
    ['is right', undone, {}, 'fixed', 0],
    ['is wrong again', undone, { faults: ['semadj-not-applied'] }, 'still-failing', 1],
    ['is unsupported', undone, { lacks: 'semval S$' }, 'not-observed', 3],
    ['follows one that is unsupported', undone, { lacks: 'SEM_UNDO$' }, 'not-observed', 3],
    ['is seen only in part', gone, inPart, 'not-observed', 3],
    ['is seen well enough', gone.replace('gone', 'running'), inPart, 'fixed', 0],
    ['is rightly refused', 'A fork B -> ok; A kill B SIGKILL -> ok; B getppid -> A', {}, 'fixed', 0],
    [
      'hung, and is unsupported',
      'state A; # hung at line 1: no result',
      { lacks: 'state' },
      'not-observed',
      3,
    ],
  ]) {
    it(`is ${result} if its line ${what}`, async () => {
      const campaign = await simulate(kernel, [trace, 'A getppid']);
      assert.deepEqual(
        [campaign.report.retests.map((each) => each.result), campaign.status],
        [[result], status],
      );
      assert.match(textOf(campaign), new RegExp(`^${result.replace('-', ' ')} .*100\\.trace`, 'm'));
    });
  }

  it('is not observed from a baseline either, and stays in it', async () => {
    const baseline = await baselineOf({ faults: ['semadj-not-applied'] }, [undone]);
    const { status, report } = await simulate({ lacks: 'semval S$' }, ['A getppid'], { baseline });
    assert.deepEqual([status, report.fixed], [3, []]);
  });

  it('is no different from any test in being a skip if its last line does not run', async () => {
    const result = await simulate({}, ['A fork B; B _exit 0; B getppid']);
    assert.deepEqual([result.status, testsOf(result)[0].result], [3, 'skip']);
  });
});

describe('a death of the target', () => {
  const traces = () => folderOf('A getppid', 'A fork B; B setsid');

  for (const [when, settings] of [
    ['before it says "end"', { diesBeforeEnd: 'getppid' }],
    ['between two traces', { diesAfterEnd: 'getppid' }],
    ['a moment after the last trace', { diesAfterEnd: 'setsid', delay: 30 }],
    ['that leaves its console open @slow', { diesAfterEnd: 'setsid', staysOpen: true }],
  ]) {
    it(`fails the campaign ${when}`, async () => {
      const result = await conform(traces(), ...modelTarget(settings));
      assert.deepEqual([result.status, testsOf(result).map(({ wrong }) => wrong)], [1, [['end: (crashed)']]]);
      assert.match(textOf(result), /^crashed [^]*the target crashed or hung \d+ times/m);
    });
  }

  it('gives no verdict, and is named, if it does not come again', async () => {
    const result = await conform(
      traces(),
      ...modelTarget({ diesAfterEnd: 'getppid', once: join(scratch(), 'died') }),
    );
    assert.deepEqual([result.status, result.report.totals.deaths], [3, 1]);
    assert.match(
      textOf(result),
      /^flake .*100\.trace, at end: \(crashed\), after the trace, the kernel panicked/m,
    );
  });

  it('is known to a baseline for its own test only @slow', async () => {
    const [folder, path] = [traces(), join(scratch(), 'known.json')];
    const statusOf = async (diesAfterEnd, flag) =>
      (await conform(folder, flag, path, ...modelTarget({ diesAfterEnd }))).status;
    await statusOf('getppid', '--write-baseline');
    assert.deepEqual(
      [await statusOf('getppid', '--baseline'), await statusOf('getppid|setsid', '--baseline')],
      [0, 1],
    );
  });

  it('is a result if only shrinking meets it, even where the test is matched by likeness', async () => {
    const kernel = { faults: ['semadj-not-applied'] };
    const undone = 'A fork B; B semop S 1 SEM_UNDO; B _exit 0; A semval S';
    const baseline = await baselineOf(kernel, [undone]);
    const result = await simulate({ ...kernel, crashes: 'state B$' }, [undone], { baseline });
    assert.equal(result.status, 1);
    assert.match(textOf(result), /^newly fails a trace made from .*\(crashed\)/m);
  });

  it('fails the campaign if it comes twice, in tests that do not repeat it', async () => {
    let runs = 0;
    const kernel = { crashes: { toString: () => ([0, 60].includes(runs++) ? '.' : 'never') } };
    const result = await simulate(
      kernel,
      Array.from({ length: 60 }, (_, value) => `A _exit ${value}`),
    );
    assert.deepEqual([result.status, testsOf(result).map(({ recurs }) => recurs)], [1, ['once', 'once']]);
  });
});

describe('a trace that is too large for the oracle', () => {
  /** The oracle gives up at every `setsid`. */
  async function campaignOn(kernel, ...traces) {
    const worklist = new Worklist({ files: [folderOf(...traces)] });
    const setsid = () => {
      throw new NoVerdictError('too many states');
    };
    worklist.variant = new Variant([...worklist.variant.layers, { name: 'limited', rules: { setsid } }]);
    return { report: await conformOn(simulatedTarget(kernel), worklist, {}) };
  }

  it('costs the verdict, and is counted and named', async () => {
    const result = await campaignOn({}, 'A fork B; B setsid', 'A getppid');
    assert.deepEqual([result.report.verdict, result.report.totals.unjudged], ['no-verdict', 1]);
    assert.match(textOf(result), /^not judged .*100\.trace: too many states$/m);
  });

  it('hides neither an earlier wrong line nor a death', async () => {
    for (const kernel of [{ rewrites: [['getppid', 'init']] }, { crashes: 'wait$' }]) {
      const { report } = await campaignOn(kernel, 'A fork B; B getppid; B setsid; A wait');
      assert.equal(report.verdict, 'fails');
    }
  });
});

describe('a campaign whose time has run out', () => {
  it('does not call a failure new that it had no time to compare with the findings of a baseline', async () => {
    const baseline = await baselineOf({ faults: ['semadj-not-applied'] }, [
      'A fork B; B semop S 1 SEM_UNDO; B _exit 0; A semval S',
    ]);
    const result = await simulate(stoppedOnly, [runningMember], { baseline, deadline: 0 });
    assert.deepEqual([result.status, changesOf(result)], [3, ['undecided']]);
  });
});
