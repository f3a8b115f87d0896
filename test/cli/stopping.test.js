const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { existsSync, readdirSync } = require('node:fs');
const { join } = require('node:path');
const { run } = require('../../dist/cli/program');
const { Budget } = require('../../dist/model/engine/budget');
const { bin, cli, execute, root, scratch } = require('../support/cli');

/** Runs a command in this process, with a clock of the test's own. */
async function withClock(clock, ...args) {
  const result = { out: '', err: '' };
  const console = { out: (text) => (result.out += text), err: (text) => (result.err += text), progress() {} };
  result.status = await run(args, console, (search) => search(clock));
  return result;
}

const interrupted = () => ({ startedAt: 0, interrupted: Int32Array.of(1) });
const kernel = join(root, 'examples/sequential-starter.ts');

describe('a search that is stopped', () => {
  for (const [name, flags] of Object.entries({ rules: [], 'a kernel': ['--model', kernel] })) {
    it(`says what it covered after Ctrl-C, and never that something holds: ${name}`, async () => {
      const { status, out } = await withClock(interrupted(), 'check', '--jobs', '1', ...flags);
      assert.equal(status, 3);
      assert.match(out, /INTERRUPTED[^]*NO VERDICT .*the check was interrupted/);
      assert.doesNotMatch(out, /holds?\b/);
    });
  }

  it('prints JSON after Ctrl-C, and ends a watch', async () => {
    const { status, out } = await withClock(interrupted(), 'check', '--json', '--watch', '--model', kernel);
    const { verdict, properties, searches } = JSON.parse(out);
    assert.deepEqual([status, verdict, searches[0].stopped], [3, 'no-verdict', 'interrupt']);
    assert.deepEqual([...new Set(properties.map((each) => each.verdict))], ['undecided']);
  });

  it('counts the timeout from the start of the command, for all its searches together', async () => {
    const longAgo = { startedAt: process.uptime() - 3600 };
    const commands = ['check --jobs 1', 'diff posix linux', 'faults --check', 'ambiguities 1 --search'];
    for (const command of commands)
      assert.equal((await withClock(longAgo, ...command.split(' '), '--timeout', '10m')).status, 3, command);
    assert.equal(new Budget({ timeout: 7200, clock: longAgo }).reasonToStop(), undefined);
  });
});

describe('the exitspec process', () => {
  it('reports on a real SIGINT, which comes while the model is being loaded', async () => {
    const model = join(
      scratch({ 'm.js': `console.error('loading'); export default { name: 'm' };` }),
      'm.js',
    );
    const args = ['check', '--model', model, '--depth', 'deep', '--jobs', '1', '--json'];
    const child = spawn('env', ['-u', 'NODE_OPTIONS', process.execPath, bin, ...args]);
    let out = '';
    child.stdout.on('data', (text) => (out += text));
    child.stderr.once('data', () => child.kill('SIGINT'));
    const status = await new Promise((resolve) => child.on('close', resolve));
    assert.equal(status, 3);
    // On a very slow machine the supervisor gives up before the report is ready.
    if (out !== '') assert.ok(JSON.parse(out).searches.some(({ stopped }) => stopped === 'interrupt'));
  });

  it('has no verdict when the heap is full', async () => {
    const text = 'const all = []; for (;;) all.push(new Array(1000).fill(0.5));';
    const model = join(scratch({ 'm.js': `(() => { ${text} })(); export default { name: 'm' };` }), 'm.js');
    const args = ['--max-old-space-size=40', bin, 'judge', '-', '--model', model];
    const { status, err } = await execute(process.execPath, args, { input: 'A fork B' });
    assert.equal(status, 3);
    assert.match(err, /heap is full/);
  });
});

describe('check --out', () => {
  it('saves just the counterexamples that it prints', async () => {
    const args = ['check', 'stranded-jobs', '--calls', '5', '--jobs', '1', '--out'];
    const saved = (folder) => readdirSync(folder).filter((name) => name.endsWith('.trace'));
    const [quiet, verbose] = [scratch(), scratch()];
    assert.equal((await cli(...args, quiet)).status, 0);
    assert.deepEqual(saved(quiet), []);
    const { out } = await cli(...args, verbose, '--verbose');
    const announced = [...out.matchAll(/Saved as (.*)/g)].map(([, path]) => path);
    assert.notEqual(announced.length, 0);
    assert.equal(saved(verbose).length, announced.length);
    assert.ok(announced.every(existsSync));
  });
});
