const assert = require('node:assert/strict');
const { join } = require('node:path');
const { bin, execute, scratch, spawnCli } = require('../support/cli');
const { quoted } = require('../support/targets');

async function campaign(...args) {
  const { status, out, err } = await spawnCli(['conform', '--json', ...args]);
  assert.notEqual(out, '', err);
  const report = JSON.parse(out);
  // A timed wait can misjudge a busy machine, but not twice.
  const findings = report.findings.filter(({ recurs }) => recurs !== 'once');
  return { status, report, findings, ids: findings.map(({ id }) => id) };
}

describe('campaigns', () => {
  // A whole campaign takes minutes there, and is `make systems`.
  it("finds bugs of Debian's gVisor, from 2022, each in at most 12 lines", async () => {
    const [suite, out] = [scratch(), scratch()];
    const clauses = ['status-full-value', 'orphaned-stop-discarded', 'groups-and-sessions', 'queues-closed'];
    await spawnCli([
      'generate',
      '--format',
      'trace',
      '--size',
      'small',
      '--out',
      suite,
      ...clauses.flatMap((id) => ['--clause', id]),
    ]);
    const { status, report, findings, ids } = await campaign(suite, '--target', 'gvisor', '--out', out);
    const bugs = [
      'status-cut-to-8-bits',
      'orphaned-stop-discarded.state-stopped',
      'groups-and-sessions.setsid-hung',
    ];
    assert.deepEqual([status, bugs.filter((id) => !ids.includes(id))], [1, []]);
    for (const { trace } of findings) assert.ok(trace.trimEnd().split('\n').length <= 12, trace);
    assert.ok(
      report.skipped.some(({ file }) => file.includes('queues-closed')),
      'it has no mq_notify',
    );
    assert.equal((await spawnCli(['judge', out])).out.match(/^forbidden /gm).length, report.findings.length);
  });

  it("finds nothing in Debian's kernel under the linux profile", async () => {
    const { ids, report } = await campaign(
      '--target',
      'qemu',
      '--profile',
      'linux',
      '--no-suite',
      '--runs',
      '100',
      '--repeats',
      '2',
    );
    assert.deepEqual([ids, report.totals.traces], [[], report.totals.planned]);
  });

  it('finds that qemu-user leaves a zombie under SA_NOCLDWAIT', async () => {
    const { findings } = await campaign(
      '--target',
      'qemu-user',
      '--profile',
      'linux',
      '--size',
      'small',
      '--runs',
      '0',
    );
    assert.ok(findings.some(({ clause, trace }) => clause === 'no-zombie' && trace.includes('SA_NOCLDWAIT')));
  });
});

describe('shards under GNU parallel', () => {
  async function merged(command) {
    const cwd = scratch();
    const job = `${[process.execPath, bin].map(quoted).join(' ')} ${command} --shard {}/3 --json > shard-{}.json`;
    await execute('parallel', [job, ':::', '1', '2', '3'], { cwd });
    const files = [1, 2, 3].map((index) => join(cwd, `shard-${index}.json`));
    assert.equal((await spawnCli(['merge', ...files.slice(1)])).status, 2);
    return JSON.parse((await spawnCli(['merge', '--json', ...files])).out);
  }

  it('make up a whole check', async () => {
    const { verdict, searches } = await merged(
      'check semadj segments queues random --runs 50 --depth quick --jobs 1',
    );
    assert.equal(verdict, 'passes');
    assert.deepEqual([...new Set(searches.map(({ scenario }) => scenario))].sort(), [
      'queues',
      'random',
      'segments',
      'semadj',
    ]);
  });

  it('make up a whole campaign', async () => {
    const { totals, shard } = await merged('conform --no-suite --runs 20');
    assert.deepEqual([totals.traces, totals.planned, shard], [20, 20, undefined]);
  });
});
