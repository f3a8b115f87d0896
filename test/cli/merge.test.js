const assert = require('node:assert/strict');
const { readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { conform, folderOf, modelTarget } = require('../support/campaigns');
const { cli, scratch, spawnCli } = require('../support/cli');

const fileOf = (text) => join(scratch({ 'shard.json': text }), 'shard.json');

async function shardsOf(count, run) {
  const indices = Array.from({ length: count }, (_, at) => `${at + 1}/${count}`);
  return (await Promise.all(indices.map((shard) => run(['--json', '--shard', shard])))).map(({ out }) =>
    fileOf(out),
  );
}

describe('merge', () => {
  const checking = ['check', 'semadj', 'segments', 'queues', '--depth', 'quick', '--jobs', '1'];
  const campaign = [
    folderOf(
      'A fork B; B semop S 1 SEM_UNDO; B _exit 0; A semval S',
      'A fork B; B semop S 2 SEM_UNDO; A kill B SIGKILL; A semval S',
      'A fork B; B _exit 0; A sigaction SIGCHLD ignore; state B',
      'A fork B; B shmat M; B _exit 0; A shm_nattch M',
    ),
    ...['--runs', '4', ...modelTarget({ faults: ['semadj-not-applied', 'segments-stay-attached'] })],
  ];
  let checks, campaigns;

  before(async () => {
    checks = await shardsOf(2, (flags) => spawnCli([...checking, ...flags]));
    campaigns = await shardsOf(3, (flags) => cli('conform', ...campaign, ...flags));
  });

  it('gives the verdicts of the whole check', async () => {
    const whole = JSON.parse((await spawnCli([...checking, '--json'])).out);
    const merged = await cli('merge', '--json', ...checks.toReversed());
    const { verdict, properties, shard } = JSON.parse(merged.out);
    assert.deepEqual([merged.status, verdict, properties, shard], [0, 'passes', whole.properties, undefined]);
  });

  it('fails if one shard of a check does', async () => {
    const files = await shardsOf(2, (flags) =>
      spawnCli([...checking, '--fault', 'semadj-not-applied', ...flags]),
    );
    const out = scratch();
    assert.equal((await cli('merge', ...files, '--out', out)).status, 1);
    assert.notDeepEqual(readdirSync(out), []);
  });

  it('gives the findings of the whole campaign, each once', async () => {
    const whole = (await conform(...campaign)).report;
    const { out, status } = await cli('merge', '--json', ...campaigns);
    const essence = ({ verdict, findings, clauses, openPoints, totals }) => [
      findings.map(({ id, count }) => [id, count]),
      [verdict, clauses, openPoints, totals.traces, totals.planned],
    ];
    assert.deepEqual(essence(JSON.parse(out)), essence(whole));
    assert.deepEqual([status, whole.findings.length], [1, 2]);
  });

  it('writes a baseline, and judges by one', async () => {
    const path = join(scratch(), 'known.json');
    await cli('merge', ...campaigns, '--write-baseline', path);
    const { status, out } = await cli('merge', ...campaigns, '--baseline', path);
    assert.equal(status, 0);
    assert.match(out, /Passes: 0 new findings, 2 known/);
  });

  const altered = (file, change) => {
    const report = JSON.parse(readFileSync(file, 'utf8'));
    change(report);
    return fileOf(JSON.stringify(report));
  };

  it('gives no verdict if a shard was stopped', async () => {
    const quiet = campaigns.map((file) =>
      altered(file, (report) => Object.assign(report, { findings: [], tests: {} })),
    );
    const stopped = altered(quiet[1], (report) => (report.stopped = 'interrupted by SIGINT'));
    assert.equal((await cli('merge', ...quiet)).status, 0);
    const { status, out } = await cli('merge', ...quiet.with(1, stopped));
    assert.equal(status, 3);
    assert.match(out, /shard 2: interrupted/);
  });

  it('refuses a missing, repeated or foreign shard', async () => {
    const [first, second, third] = campaigns;
    const cases = [
      [[first, third], /a shard is missing: 2\/3/],
      [[checks[1]], /a shard is missing: 1\/2/],
      [[first, second, second, third], /shard 2\/3 is given twice/],
      [[first, second, checks[0]], /differ in command/],
      [[first, second, altered(third, ({ plan }) => plan.seed++)], /differ in seed \(2, not 1\)/],
      [[first, second, altered(third, ({ system }) => (system.description = 'another'))], /differ in system/],
      [[first, second, altered(third, ({ shard }) => shard.count++)], /differ in number of shards/],
      [[altered(first, ({ shard }) => (shard.index = 4))], /there is no shard 4\/3/],
      [[altered(first, (report) => delete report.shard)], /made without --shard/],
      [[altered(first, (report) => delete report.findings)], /"findings" is missing/],
      [[first, fileOf('')], /it is empty/],
      [[fileOf('[]')], /not the --json result/],
      [[...checks, '--write-baseline', 'known.json'], /no baseline/],
      [[...campaigns, '--reporter', 'junit'], /no junit/],
    ];
    for (const [args, message] of cases) {
      const { status, err } = await cli('merge', ...args);
      assert.equal(status, 2, String(message));
      assert.match(err, message);
    }
  });
});
