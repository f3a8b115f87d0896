const assert = require('node:assert/strict');
const { cpSync, existsSync, mkdirSync, readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { execute, root, scratch } = require('../support/cli');

async function succeed(program, args, cwd) {
  const { status, out, err } = await execute(program, args, { cwd });
  assert.equal(status, 0, `${program} ${args.join(' ')}\n${out}${err}`);
  return out;
}

describe('installing', () => {
  const home = scratch();
  const sources = {};

  before(async () => {
    // A repository of the files as they stand, so that nothing which is only built here can hide a gap.
    const repository = join(home, 'repository');
    for (const file of (await succeed('git', ['ls-files', '-co', '--exclude-standard'], root))
      .trim()
      .split('\n')) {
      if (existsSync(join(root, file))) cpSync(join(root, file), join(repository, file));
    }
    for (const args of [
      'init -q',
      'add -A',
      '-c user.name=test -c user.email=test@example.invalid commit -qm test',
    ]) {
      await succeed('git', args.split(' '), repository);
    }
    sources.git = `git+file://${repository}`;
    sources.tarball = join(
      home,
      JSON.parse(await succeed('npm', ['pack', '--json', '--pack-destination', home], root))[0].filename,
    );
  });

  for (const [source, place] of [
    ['tarball', 'project'],
    ['tarball', 'global'],
    ['git', 'project'],
    ['git', 'global'],
  ]) {
    it(`works from a ${source} into a ${place} folder`, async () => {
      const cwd = join(home, `${source}-${place}`);
      const prefix = join(home, `${source}-prefix`);
      mkdirSync(cwd);
      if (place === 'project') writeFileSync(join(cwd, 'package.json'), '{ "private": true }');
      const flags = place === 'global' ? ['--global', '--prefix', prefix] : [];
      await succeed(
        'npm',
        ['install', '--no-audit', '--no-fund', '--prefer-offline', ...flags, sources[source]],
        cwd,
      );
      const bin = place === 'global' ? join(prefix, 'bin/exitspec') : join(cwd, 'node_modules/.bin/exitspec');
      const exitspec = (line) => succeed(bin, line.split(' '), cwd);

      writeFileSync(join(cwd, 't.trace'), 'A fork B\nB getppid -> A\n');
      await exitspec('init kernel.ts');
      assert.match(await exitspec('check queues --model kernel.ts'), /PASS posix \+ my-kernel/);
      assert.match(await exitspec('check job-control --calls 6'), /PASS posix/);
      assert.equal(await exitspec('judge t.trace'), 'allowed t.trace\n');
      // Whether this machine's kernel conforms is not the question.
      assert.ok([0, 1].includes((await execute(bin, ['conform', 't.trace'], { cwd })).status));
      await exitspec('generate --format c --clause wnowait-may-share --out suite');
      await succeed('make', ['-C', 'suite'], cwd);
      await exitspec('report --out page.html --calls 3');
      assert.match(readFileSync(join(cwd, 'page.html'), 'utf8'), /orphaned-group-signalled/);
      if (place === 'global') return;

      const compiler = [
        require.resolve('typescript/bin/tsc'),
        '--strict',
        '--noEmit',
        '--module',
        'node20',
        '--target',
        'es2023',
      ];
      await succeed(process.execPath, [...compiler, 'kernel.ts'], cwd);
      const program = `import { oracle } from 'exitspec'; import { createRequire } from 'node:module';
        const schema = createRequire(import.meta.url)('exitspec/schemas/trace.json');
        const hidden = await import('exitspec/dist/spec/rules.js').catch(({ code }) => code);
        console.log(oracle()('A wait -> ECHILD').verdict, schema.type, hidden);`;
      writeFileSync(join(cwd, 'use.mjs'), program);
      assert.equal(
        await succeed(process.execPath, ['use.mjs'], cwd),
        'allowed object ERR_PACKAGE_PATH_NOT_EXPORTED\n',
      );
    });
  }
});
