const assert = require('node:assert/strict');
const { join } = require('node:path');
const { checkDocument } = require('../../dist/traces/files/documents');
const { version } = require('../../package.json');
const { bin, cli, execute, root, scratch, spawnCli } = require('../support/cli');

const files = {
  'a.trace': 'A fork B\nB _exit 3\nA wait -> B exited 3\n',
  'b.trace': 'A fork B\nB _exti 3\n',
  'c.trace': '# A comment.\nA fork B\nB _exit 3\nA wait -> B exited 4\n',
};

describe('judge', () => {
  const folder = scratch(files);

  it('prints one line a file, with the explanation indented', async () => {
    const [allowed, forbidden] = [join(folder, 'a.trace'), join(folder, 'c.trace')];
    const { status, out } = await cli('judge', allowed, forbidden);
    assert.equal(status, 1);
    assert.deepEqual(
      out.split('\n').filter((line) => /^\S/.test(line)),
      [`allowed ${allowed}`, `forbidden ${forbidden}:4 status-generated`],
    );
    assert.match(out, /\n {2}"A wait" gave B exited 4, but must give B exited 3/);
  });

  it('gives exit 2 with the place and the cause for a malformed file, and still judges the others', async () => {
    const { status, out, err } = await cli('judge', folder);
    assert.deepEqual([status, out.match(/^\w+/gm)], [2, ['allowed', 'forbidden']]);
    assert.match(err, /^exitspec: .*b\.trace:2:3: .*Did you mean "_exit"\?\n$/);
  });

  it('prints JSON that fits its schema', async () => {
    const report = checkDocument('judge', JSON.parse((await cli('judge', folder, '--json')).out), 'judge');
    assert.deepEqual(
      report.files.map(({ verdict }) => verdict),
      ['allowed', 'error', 'forbidden'],
    );
  });

  it('takes no empty file or folder for a pass', async () => {
    for (const path of [scratch(), join(scratch({ 'e.trace': '' }), 'e.trace')])
      assert.equal((await cli('judge', path)).status, 2);
  });

  it('reads standard input', async () => {
    assert.deepEqual(await spawnCli(['judge', '-'], { input: files['a.trace'] }), {
      status: 0,
      out: 'allowed -\n',
      err: '',
    });
  });
});

describe('run', () => {
  const run = (text, ...flags) => cli('run', join(scratch({ 't.trace': text }), 't.trace'), ...flags);

  it('fills in each result, lists the choices, and prints a trace that is allowed', async () => {
    const { status, out } = await run(
      'A fork B\nA fork C  # Two children.\nB _exit 1 || C _exit 2\nA wait\nA getppid\n',
    );
    assert.equal(status, 0);
    assert.match(
      out,
      /A fork C +-> ok +# Two children.\nB _exit 1 \|\| C _exit 2\nA wait +# allowed: B exited 1 \| C exited 2\nA getppid +-> init/,
    );
    assert.equal((await run(out)).status, 0);
  });

  it('marks a forbidden line', async () => {
    const { status, out, err } = await run(files['c.trace']);
    assert.equal(status, 1);
    assert.match(out, /B exited 4 +# FORBIDDEN; allowed: B exited 3/);
    assert.match(err, /^forbidden .*:4 /);
    const [{ lines }] = checkDocument(
      'run',
      JSON.parse((await run(files['c.trace'], '--json')).out),
      'run',
    ).files;
    assert.deepEqual(lines.at(-1), { number: 4, text: 'A wait -> B exited 4', allowed: [['B exited 3']] });
  });
});

describe('the command line', () => {
  for (const command of ['properties', 'scenarios', 'faults']) {
    it(`lists ${command} as text and as objects with IDs`, async () => {
      const items = JSON.parse((await cli(command, '--json')).out);
      const { out } = await cli(command);
      assert.deepEqual(
        out.match(/^\S+/gm),
        items.map(({ id }) => id),
      );
      assert.deepEqual(JSON.parse((await cli(command, items[1].id, '--json')).out), [items[1]]);
    });
  }

  it('explains a clause', async () => {
    assert.match(
      (await spawnCli(['clauses'])).out,
      /no-flush\n.*\n {2}Rule: _exit. Fired [1-9][^]*Not modelled: core files/,
    );
  });

  it('has an example in the help of every command', async () => {
    const commands = (await cli('--help')).out
      .split('Commands:')[1]
      .split('\n\n')[0]
      .match(/^ {2}(?!help)\w+/gm);
    assert.ok(commands.length >= 9);
    for (const command of commands)
      assert.match(
        (await cli(command.trim(), '--help')).out,
        new RegExp(`Examples?:\\n +exitspec ${command.trim()}`),
      );
    assert.deepEqual(await cli('--version'), { status: 0, out: `${version}\n`, err: '' });
  });

  const misuse = [
    [[], /Usage/],
    [['chek'], /Did you mean check/],
    [['check', 'job-contrl'], /Did you mean "job-control"/],
    [['check', '--property', 'status-only'], /unknown property/],
    [['check', '--profile', 'linx'], /Did you mean "linux"/],
    [['check', '--fault', 'nope'], /unknown fault/],
    [['check', '--seed', 'x'], /whole number/],
    [['check', '--processes', '99'], /from 1 to 12/],
    [['check', '--timeout', 'soon'], /number of seconds/],
    [['check', '--max-memory', 'lots'], /megabytes/],
    [['check', '--shard', '3/2'], /I from 1 to N/],
    [['check', '--reading', '1'], /ID=READING/],
    [['check', '--reading', '1=literl'], /Did you mean "literal"/],
    [['check', '--without', 'XYZ'], /unknown option group/],
    [['check', '--watch'], /needs --model/],
    [['check', '--out', join(root, 'package.json', 'below')], /cannot make the folder/],
    [['diff', 'posix', 'linx'], /Did you mean "linux"/],
    [['init', 'kernel.txt'], /ends in .ts or .js/],
  ];
  for (const [args, pattern] of misuse) {
    it(`gives exit 2 for "${args.join(' ').replace(root, '.')}"`, async () => {
      const { status, out, err } = await cli(...args);
      assert.deepEqual([status, out], [2, '']);
      assert.match(err, pattern);
    });
  }

  it('ends quietly when its reader has gone', async () => {
    const script = '"$0" "$1" judge "$2" "$2" "$2" "$2" --profile linux | head -1';
    const { out, err } = await execute('sh', [
      '-c',
      script,
      process.execPath,
      bin,
      join(root, 'test/cases/linux'),
    ]);
    assert.deepEqual([out.split('\n').length, err], [2, '']);
  });

  it('shows progress and colour only on a terminal, and no colour under NO_COLOR', () => {
    const [fs, tty] = [require('node:fs'), require('node:tty')];
    const { processConsole } = require('../../dist/cli/process-console');
    const { paint, print } = require('../../dist/cli/output/console');
    const real = { isatty: tty.isatty, writeSync: fs.writeSync, now: performance.now, env: process.env };
    const written = (isTerminal, env) => {
      const streams = { 1: '', 2: '' };
      let clock = 0;
      tty.isatty = () => isTerminal;
      fs.writeSync = (descriptor, bytes) => ((streams[descriptor] += bytes), bytes.length);
      performance.now = () => (clock += 1000);
      process.env = env;
      try {
        const console = processConsole();
        console.progress('busy');
        print(console, `${paint(console, 'good', 'done')}\x07`);
      } finally {
        [tty.isatty, fs.writeSync, performance.now, process.env] = Object.values(real);
      }
      return streams;
    };
    assert.deepEqual(written(false, {}), { 1: 'done\ufffd\n', 2: '' });
    assert.deepEqual(written(true, {}), { 1: '\x1b[32mdone\x1b[0m\ufffd\n', 2: '\r\x1b[Kbusy\r\x1b[K' });
    assert.equal(written(true, { NO_COLOR: '1' })[1], 'done\ufffd\n');
  });
});
