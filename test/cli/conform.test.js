const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { existsSync, readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { conformText, progressBar } = require('../../dist/cli/output/conform-text');
const { run } = require('../../dist/cli/program');
const { checkDocument } = require('../../dist/traces/files/documents');
const { conform, folderOf, modelTarget } = require('../support/campaigns');
const { bin, cli, execute, scratch, spawnCli } = require('../support/cli');
const { eventually, processesMarked } = require('../support/targets');

const undone = 'A fork B; B semop S 1 SEM_UNDO; B _exit 0; A semval S';
const detached = 'A fork B; B shmat M; B _exit 0; A shm_nattch M';
const faulty = (...faults) => modelTarget({ faults });

describe('conform', () => {
  describe('with the suite', () => {
    let result;
    const verdictOf = (wanted) => result.report.clauses.find(({ id }) => id === wanted);

    before(async () => {
      // The suite is selected at full speed, and kept.
      await spawnCli(['generate', '--format', 'trace', '--size', 'small', '--out', scratch()]);
      result = await conform(
        '--size',
        'small',
        '--runs',
        '10',
        '--jobs',
        '2',
        ...modelTarget({ faults: ['terminal-kept'], lacks: 'mq_\\w+ \\w+$' }),
      );
    });

    it('finds a seeded fault unaided, and nothing else', () => {
      assert.deepEqual([result.status, result.ids], [1, ['terminal-released.omitted']]);
      checkDocument('conform', result.report, 'the result');
    });

    it('fits a pass on one screen, and puts the tables after the findings', () => {
      const textOf = (report, verbose) => conformText({}, report, { verbose, savedAs: [] }).join('\n');
      const pass = textOf({ ...result.report, findings: [], tests: {}, verdict: 'passes' });
      assert.ok(pass.split('\n').length <= 10, pass);
      assert.match(pass, /^Clauses: 1 deviates, \d+ conform, \d+ undecided, /m);
      assert.match(
        textOf(result.report, true),
        /^deviates terminal-[^]*^any-cause +undecided [^]*^Open point /m,
      );
    });

    it('gives each clause a verdict', () => {
      const ids = [
        'any-cause',
        'no-flush',
        'terminal-released',
        'queues-closed',
        'typed-memory-unmapped',
        'memory-locks-removed',
      ];
      assert.deepEqual(
        ids.map((id) => verdictOf(id).verdict),
        ['undecided', 'conforms', 'deviates', 'unsupported', 'model-only', 'model-only'],
      );
      assert.equal(verdictOf('queues-closed').reason, 'it is not built yet');
      assert.deepEqual(
        result.report.clauses.filter(({ verdict }) => verdict === 'not-run'),
        [],
      );
    });
  });

  it('runs only the files that it is given, unless it is given --runs too', async () => {
    const args = [folderOf(undone), ...modelTarget()];
    assert.equal((await conform(...args)).report.totals.traces, 1);
    const { report, status } = await conform(...args, '--runs', '3');
    assert.deepEqual([status, report.totals.traces], [0, 4]);
  });

  it('runs on the host by default', async () => {
    const { report } = await conform(folderOf('A fork B; B _exit 3; A wait'));
    assert.deepEqual([report.system.target, report.totals.traces], ['host', 1]);
  });

  it('prints and saves findings that judge forbids, each with a C program', async () => {
    const out = scratch();
    const target = modelTarget({ faults: ['si-status-cut'], hangs: 'setsid$|fork B; A wait$' });
    const traces = folderOf('A fork B; B _exit 256; A waitid B WEXITED', 'A setsid', 'A fork B; A wait');
    const printed = await cli('conform', traces, '--out', out, ...target);
    assert.match(printed.out, /^deviates status-cut-to-8-bits\n {2}status-full-value: /m);
    assert.match(printed.out, /The linux profile names this deviation/);
    assert.match(printed.out, /^hung groups-and-sessions\.setsid-hung$/m);
    assert.match(printed.out, /Fails: 3 findings\.\n$/);
    assert.equal((await cli('judge', out)).out.match(/^forbidden /gm).length, 3);
    const compiled = await execute('cc', ['-fsyntax-only', join(out, 'status-cut-to-8-bits.c')]);
    assert.equal(compiled.status, 0, compiled.err);
  });

  it('prints a finding before it runs the next trace, and the tables only if asked', async () => {
    const target = modelTarget({ faults: ['semadj-not-applied'], sleeps: 'shmat' });
    let out = '';
    const stopAtFinding = (text) => {
      if (out === '') process.listeners('SIGTERM').at(-1)('SIGTERM');
      out += text;
    };
    const args = ['conform', folderOf(undone, detached), '--line-timeout', '1h', ...target];
    assert.equal(await run(args, { out: stopAtFinding, err() {}, progress() {} }), 1);
    assert.match(out, /^a model, against posix\n\ndeviates semadj-applied\.omitted\n[^]*1 finding so far/);
    assert.deepEqual([out.match(/^deviates /gm).length, /^Clause /m.test(out)], [1, false]);
  });

  it('never lets a run that hung be judged allowed', async () => {
    const out = scratch();
    await conform(folderOf('state A'), '--out', out, ...modelTarget({ hangs: 'state' }));
    assert.equal((await cli('judge', out)).status, 3);
    const log = (result) =>
      `exitspec: begin t\nexitspec| A fork B -> ${result}\nexitspec| # hung at line 2: no reply\nexitspec: end\n`;
    const folder = scratch({ hung: log('ok'), wrong: log('ECHILD') });
    const hung = await cli('judge', join(folder, 'hung'));
    assert.deepEqual([hung.status, hung.out], [3, '']);
    assert.match(hung.err, /hung#t:3: .*did not finish: hung at line 2/);
    assert.equal((await cli('judge', join(folder, 'wrong'))).status, 1);
  });

  it('gives no verdict if the target can run none of the traces', async () => {
    const { status, out } = await cli('conform', folderOf(undone), ...modelTarget({ lacks: 'sem' }));
    assert.equal(status, 3);
    assert.match(out, /not run in full .*100\.trace: it is not built yet/);
  });

  it('refuses bad input, and gives no verdict without a target', async () => {
    const cases = [
      [[folderOf('A frok B')], 2, /100\.trace:1/],
      [['--no-suite', '--target', 'gvsior'], 2, /gvisor/],
      [['--no-suite', '--runs', '0'], 2, /nothing to run/],
      [['--shard', '1/2', '--write-baseline', 'known.json'], 2, /merge/],
      [['--baseline', join(scratch({ 'b.json': '{}' }), 'b.json')], 2, /exitspec-baseline/],
      [['--no-suite', '--command', 'false'], 3, /greeting/],
      [
        ['--no-suite', '--command', 'exec cat >/dev/null', '--timeout', '0.2'],
        3,
        /time-out .* before the target/,
      ],
    ];
    for (const [args, status, message] of cases) {
      const result = await cli('conform', ...args);
      assert.equal(result.status, status, result.err);
      assert.match(result.err, message);
    }
  });

  it('fails only on what a baseline lacks, and tells of what is fixed', async () => {
    const path = join(scratch(), 'known.json');
    const traces = folderOf(undone, detached);
    const known = () => JSON.parse(readFileSync(path, 'utf8')).findings.map(({ id }) => id);
    await conform(traces, '--write-baseline', path, ...faulty('semadj-not-applied'));
    assert.deepEqual(known(), ['semadj-applied.omitted']);

    // Its trace is run again even if no other meets the bug.
    const same = await cli(
      'conform',
      folderOf(detached),
      '--baseline',
      path,
      ...faulty('semadj-not-applied'),
    );
    assert.equal(same.status, 0);
    assert.match(same.out, /^known semadj-applied\.omitted$/m);

    const lacking = await conform(traces, '--baseline', path, ...modelTarget({ lacks: 'semval' }));
    assert.deepEqual(lacking.report.fixed, []);

    const changed = await cli(
      'conform',
      traces,
      '--baseline',
      path,
      '--write-baseline',
      path,
      ...faulty('segments-stay-attached'),
    );
    assert.equal(changed.status, 1);
    assert.match(changed.out, /^fixed semadj-applied\.omitted/m);
    assert.deepEqual(known(), ['segments-detached.omitted']);
  });

  it('keeps its findings when it is stopped, and leaves a baseline alone', async () => {
    const [out, path] = [scratch(), join(scratch(), 'known.json')];
    const baseline = '{"format": "exitspec-baseline", "version": 1, "findings": []}';
    writeFileSync(path, baseline);
    const target = modelTarget({ faults: ['semadj-not-applied'], sleeps: 'shmat' });
    const running = conform(
      folderOf(undone, detached),
      '--out',
      out,
      '--write-baseline',
      path,
      '--line-timeout',
      '1h',
      ...target,
    );
    await eventually(() => readdirSync(out).some((name) => name.endsWith('.trace')));
    process.listeners('SIGTERM').at(-1)('SIGTERM');
    const { report, status, ids } = await running;
    assert.deepEqual(
      [status, ids, report.stopped],
      [1, ['semadj-applied.omitted'], 'interrupted by SIGTERM'],
    );
    assert.equal(readFileSync(path, 'utf8'), baseline);
  });

  it('leaves no process or file after Ctrl-C, and gives no verdict', async function () {
    if (!existsSync('/proc/self/environ')) this.skip();
    const [temporary, traces] = [scratch(), folderOf(detached)];
    const args = [bin, 'conform', traces, '--line-timeout', '1h', ...modelTarget({ sleeps: 'shmat' })];
    const child = spawn(process.execPath, args, {
      env: { ...process.env, TMPDIR: temporary },
      stdio: 'ignore',
    });
    await eventually(() => processesMarked(`${temporary}/exitspec-`).length > 0);
    child.kill('SIGINT');
    assert.deepEqual(await once(child, 'exit'), [3, null]);
    assert.deepEqual([processesMarked(temporary), readdirSync(temporary)], [[], []]);
  });

  it('draws its progress', () => {
    assert.equal(
      progressBar({ done: 5, planned: 20, findings: 1, runs: 9 }),
      '[######------------------] 5/20 traces, 1 finding, 9 runs',
    );
  });
});
