// What users stored with a release must open in every later one. Never regenerate these files.
const assert = require('node:assert/strict');
const { cpSync, readdirSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { formatTrace, oracle, parseTrace } = require('../../dist');
const { readDocument } = require('../../dist/traces/files/documents');
const { OutputFolder } = require('../../dist/traces/files/output-folder');
const { formatAction } = require('../../dist/traces/format');
const { readTraces } = require('../../dist/traces/trace-files');
const { conform, folderOf, modelTarget, simulate } = require('../support/campaigns');
const { cli, root, scratch } = require('../support/cli');
const { quoted, withTarget } = require('../support/targets');

const stored = (name) => join(root, 'test/release/stored', name);
const shards = (kind) => [1, 2].map((index) => stored(`${kind}-v1-shard-${index}.json`));
const textOf = (name) => readFileSync(stored(name), 'utf8');
const linesOf = ({ lines }) =>
  lines
    .filter(({ actions }) => actions.length > 0)
    .map(({ actions }) => actions.map(formatAction).join(' || '));

/** What the agent did, both in the stored console log and in the stored exchange. */
const recorded = [
  [
    'A fork B -> ok',
    'B sigaction SIGHUP catch -> ok',
    'A kill B SIGHUP -> ok',
    'signals B -> SIGHUP',
    'A wait -> blocks',
    'B _exit 16',
    'A returns -> B exited 16',
    'state B -> gone',
  ],
  ['A fork B -> ok', 'B _exit 3 || A wait -> B exited 3', 'A waitpid any WNOHANG -> ECHILD'],
  ['A fork B -> ok', 'B _exit 3', 'settle', 'A wait -> B exited 3'],
  ['A fork B -> ok', 'B _exit 0'],
  ['A mmap R -> ok'],
];

const replaying = (name) => {
  const words = [process.execPath, join(__dirname, 'replay-target.js'), stored(name)];
  return { command: `exec env -u NODE_OPTIONS ${words.map(quoted).join(' ')}` };
};

describe('version 1', () => {
  it("of a check's results can be merged", async () => {
    const { status, out } = await cli('merge', '--verbose', ...shards('check'));
    assert.equal(status, 0);
    assert.match(out, /Expected counterexample to no-orphaned-stopped-group[^]*holds +queues-closed/);
  });

  it("of a campaign's results can be merged", async () => {
    const { status, out } = await cli('merge', ...shards('conform'));
    assert.equal(status, 1);
    assert.match(out, /semadj-applied\.omitted/);
  });

  it('of a baseline still excuses its finding', async () => {
    const traces = folderOf('A fork B; B semop S 1 SEM_UNDO; B _exit 0; A semval S');
    const target = modelTarget({ faults: ['semadj-not-applied'] });
    assert.equal((await conform(traces, ...target)).status, 1);
    assert.equal((await conform(traces, '--baseline', stored('baseline-v1.json'), ...target)).status, 0);
  });

  describe('of a baseline whose bugs have other names today', () => {
    const baseline = stored('baseline-v1-renamed.json');
    const kernel = {
      faults: ['no-foreground-hangup', 'si-status-cut', 'mask-ignored'],
      rewrites: [
        ['waitpid .*WNOHANG.* -> . exited', 'EINVAL'],
        ['^A\\.t waitid .* -> . exited', 'ECHILD'],
      ],
    };
    const entries = JSON.parse(textOf('baseline-v1-renamed.json')).findings;
    const traces = entries.map(({ trace }) => trace.join(';'));

    it('still matches each, under its old name', async () => {
      const old = entries.map(({ id }) => id);
      assert.ok((await simulate(kernel, traces)).ids.some((id) => !old.includes(id)));
      const { status, ids, report } = await simulate(kernel, traces, { baseline });
      assert.deepEqual([status, ids.filter((id) => !old.includes(id)), report.fixed], [0, [], []]);
    });

    it('still matches when only the merge of shards is given it', async () => {
      const { report } = await simulate(kernel, traces, { shard: { index: 1, count: 1 } });
      const shard = join(scratch({ shard: JSON.stringify(report) }), 'shard');
      assert.equal((await cli('merge', shard, '--baseline', baseline)).status, 0);
    });
  });

  it('of a trace as text is read and written back unchanged, and keeps its verdict', () => {
    const trace = parseTrace(textOf('run-v1.trace'));
    assert.equal(formatTrace(trace), textOf('run-v1.trace'));
    assert.equal(oracle()(trace).verdict, 'allowed');
  });

  it('of a console log gives every line of every trace, and their verdicts', async () => {
    const traces = [...readTraces([stored('console-v1.log')])].map(({ trace }) => trace);
    assert.deepEqual(traces.map(linesOf), recorded);
    assert.equal(traces[2].mode, 'unsettled');
    const { files } = JSON.parse((await cli('judge', '--json', stored('console-v1.log'))).out);
    assert.deepEqual(
      files.map(({ file, verdict }) => `${file.split('#').at(-1)} ${verdict}`),
      [
        'reap.trace allowed',
        'race.trace allowed',
        'unsettled.trace allowed',
        'cannot.trace no-verdict',
        'unsupported.trace no-verdict',
      ],
    );
  });

  it("of the agent's protocol is still spoken, request for request", async () => {
    const requests = textOf('protocol-v1.txt').matchAll(/^> begin (\w+\n(?:> .*\n)*?)> end$/gm);
    const runs = [];
    await withTarget(replaying('protocol-v1.txt'), async (target) => {
      for (const [, text] of requests) runs.push(await target.run(parseTrace(text.replace(/^> /gm, ''))));
    });
    assert.deepEqual(
      runs.map(({ ending }) => ending.kind),
      ['completed', 'completed', 'completed', 'cannot-act', 'unsupported'],
    );
    assert.deepEqual(
      runs.map((run) => linesOf(run.recorded)),
      recorded,
    );
  });

  for (const name of [
    'baseline-v1',
    'check-v1-shard-1',
    'conform-v1-shard-1',
    'diff-v1',
    'judge-v1',
    'run-v1',
    'suite-v1',
    'trace-v1',
  ]) {
    it(`in ${name}.json fits today's schema, with no field lost`, () => {
      const text = textOf(`${name}.json`);
      assert.deepEqual(readDocument(name.split('-')[0], text, name), JSON.parse(text));
    });
  }

  it("of a diff's results holds traces that still tell the two sides apart", () => {
    const { differences } = JSON.parse(textOf('diff-v1.json'));
    assert.ok(differences.length > 0);
    for (const { trace, allowedBy, forbiddenBy } of differences) {
      assert.equal(oracle({ profile: allowedBy })(trace).verdict, 'allowed');
      assert.equal(oracle({ profile: forbiddenBy })(trace).verdict, 'forbidden');
    }
  });

  it("of a run's results has the fields and values that today's has", async () => {
    const [{ file, ...before }] = JSON.parse(textOf('run-v1.json')).files;
    const folder = scratch({ [file]: before.lines.map(({ text }) => text).join('\n') });
    const [today] = JSON.parse((await cli('run', '--json', join(folder, file))).out).files;
    for (const [field, value] of Object.entries(before)) assert.deepEqual(today[field], value);
  });
});

describe('what release 0.2.0 stored', () => {
  const own = (name) => stored(`0.2.0/${name}`);
  const jsonOf = (name) => JSON.parse(readFileSync(own(name), 'utf8'));
  const halves = (kind) => [1, 2].map((index) => own(`${kind}-shard-${index}.json`));
  const kernel = { faults: ['semadj-not-applied'], hangs: 'setsid$' };
  const copyOf = (name) => {
    const folder = scratch();
    cpSync(own(name), folder, { recursive: true });
    return folder;
  };

  const documents = 'baseline check check-shard-1 conform conform-shard-1 diff judge run trace'.split(' ');
  for (const [schema, name] of [
    ...documents.map((each) => [each.split('-')[0], each]),
    ['suite', 'suite/manifest'],
  ]) {
    it(`in ${name}.json fits today's schema, with no field lost`, () => {
      const path = own(`${name}.json`);
      assert.deepEqual(readDocument(schema, readFileSync(path, 'utf8'), path), jsonOf(`${name}.json`));
    });
  }

  it('of the shards of a check can be merged', async () => {
    assert.equal((await cli('merge', ...halves('check'))).status, 0);
  });

  it('of the shards of a campaign merges to what the whole campaign gave, and fits its baseline', async () => {
    const { status, out } = await cli('merge', '--json', ...halves('conform'));
    const essence = ({ verdict, findings, lacks, skipped }) => [verdict, findings, lacks, skipped];
    assert.deepEqual([status, essence(JSON.parse(out))], [1, essence(jsonOf('conform.json'))]);
    assert.equal((await cli('merge', ...halves('conform'), '--baseline', own('baseline.json'))).status, 0);
  });

  it('of a baseline matches by likeness, says so, and is renewed without losing a finding', async () => {
    const traces = folderOf('A fork B; B semop S 2 SEM_UNDO; A kill B SIGKILL; A semval S');
    const renewed = join(scratch(), 'known.json');
    const campaign = (...flags) => cli('conform', traces, ...modelTarget(kernel), '--baseline', ...flags);
    const first = await campaign(own('baseline.json'), '--write-baseline', renewed);
    assert.equal(first.status, 0);
    assert.match(first.out, /1 matched only by likeness.*--write-baseline/);
    assert.deepEqual(JSON.parse(readFileSync(renewed, 'utf8')).findings, jsonOf('baseline.json').findings);
    const second = await campaign(renewed);
    assert.deepEqual([second.status, /likeness/.test(second.out)], [0, false]);
  });

  it('of saved findings can be run again', async () => {
    const resultsOn = async (settings) =>
      (await simulate(settings, [], { files: [own('found')] })).report.retests.map(({ result }) => result);
    assert.deepEqual(await resultsOn(kernel), ['still-failing', 'still-failing']);
    assert.deepEqual(await resultsOn({}), ['fixed', 'fixed']);
  });

  it('of the record of written files still lets them be replaced', () => {
    const folder = copyOf('found');
    const name = 'semadj-applied.omitted.trace';
    assert.equal(new OutputFolder(folder).write(name, 'A getppid\n'), join(folder, name));
  });

  it('of a suite can be judged, and generated over', async () => {
    const folder = copyOf('suite');
    assert.equal((await cli('judge', folder)).status, 0);
    const flags = ['--format', 'json', '--size', 'small', '--clause', 'zombie', '--out', folder];
    assert.equal((await cli('generate', ...flags)).status, 0);
    assert.deepEqual(
      readdirSync(folder).filter((name) => name.endsWith('.trace')),
      [],
    );
  });

  it('of a trace as JSON keeps its verdict', async () => {
    const [{ clause }] = JSON.parse((await cli('judge', '--json', own('trace.json'))).out).files;
    assert.equal(clause, jsonOf('judge.json').files[1].clause);
  });

  it('of a sealed console log gives every line of every trace', () => {
    const entries = [...readTraces([own('console.log')])];
    assert.deepEqual(
      entries.map(({ trace, cutShort }) => cutShort ?? linesOf(trace)),
      recorded,
    );
  });

  it("of version 2 of the agent's protocol is still spoken, request for request", async () => {
    const requests = readFileSync(own('protocol-v2.txt'), 'utf8').replace(
      /^> exitspec> \d+ (.*) #.*$|^<.*\n/gm,
      '$1',
    );
    const runs = [];
    await withTarget(replaying('0.2.0/protocol-v2.txt'), async (target) => {
      for (const [, mode, lenient, text] of requests.matchAll(/^begin (\w+) \d+\n(lenient\n)?([^]*?)^end$/gm))
        runs.push(await target[lenient ? 'runLeniently' : 'run'](parseTrace(`${mode}\n${text}`)));
    });
    assert.deepEqual(
      runs.slice(0, 5).map((run) => linesOf(run.recorded)),
      recorded,
    );
    assert.deepEqual(runs[5].unseen, [{ index: 3, reason: 'a signal handler gets no siginfo_t' }]);
    assert.deepEqual(runs[6].skipped, [
      { index: 2, reason: 'B has ended', state: 'zombie' },
      { index: 3, reason: 'B has ended' },
    ]);
  });
});
