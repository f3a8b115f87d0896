const assert = require('node:assert/strict');
const { mkdirSync, symlinkSync, writeFileSync } = require('node:fs');
const { join, relative } = require('node:path');
const { oracle } = require('../../../dist');
const { cli, execute, scratch } = require('../../support/cli');
const { sourceOf } = require('../../support/kernels');

const kernel = sourceOf('sequential-starter');
const run = (model) => oracle({ model })('A getppid -> init').verdict;
const runFiles = (files, entry = 'kernel.ts') => run(join(scratch(files), entry));

describe('a model file', () => {
  for (const name of ['größe', "o'brien", '100% a#b?', '%41']) {
    it(`is named as it was given, in a folder ${name}`, () => {
      const base = scratch();
      mkdirSync(join(base, name));
      symlinkSync(join(base, name), join(base, 'link'));
      const file = join(base, name, `${name}.ts`);
      for (const [change, place] of [
        ['return;', /^:\d+: getppid returned/],
        ['return (;', /^:\d+:\d+: Unexpected/],
      ]) {
        writeFileSync(file, kernel.replace('return parent;', change));
        for (const path of [file, relative('.', file), join(base, 'link', `${name}.ts`)])
          assert.throws(
            () => run(path),
            ({ message }) => message.startsWith(path) && place.test(message.slice(path.length)),
          );
      }
    });
  }

  const loads = {
    'has a shebang': { 'kernel.ts': `#!/usr/bin/env node\n${kernel}` },
    'has a byte order mark and CRLF': { 'kernel.ts': `\ufeff${kernel.replaceAll('\n', '\r\n')}` },
    'exports all of the package': { 'kernel.ts': `export * from 'exitspec';\n${kernel}` },
    'imports the package by way of another file': {
      'all.ts': `export * from 'exitspec';`,
      'kernel.ts': kernel.replace("from 'exitspec'", "from './all.ts'"),
    },
    'imports the package under one name': {
      'kernel.ts': kernel.replace(
        /import ({[^}]*}) from 'exitspec'/,
        "import * as all from 'exitspec'; const $1 = all",
      ),
    },
    'is CommonJS': {
      'kernel.ts': kernel
        .replace(/import ({[^}]*}) from 'exitspec'/, "const $1 = require('exitspec')")
        .replace('export default', 'module.exports ='),
    },
    'passes on the model of another': { 'a.ts': kernel, 'kernel.ts': `export { default } from './a.js';` },
    'has no import or export statement': { 'kernel.ts': `module.exports = { name: 'k' };` },
    'reads its own URL': { 'kernel.ts': `new URL('.', import.meta.url);\n${kernel}` },
  };
  for (const [what, files] of Object.entries(loads))
    it(`loads if it ${what}`, () => assert.equal(runFiles(files), 'allowed'));

  const mistakes = {
    'exports the package and no model': [`export * from 'exitspec';`, /must export a model/],
    'awaits at the top level': [`await 1;\n${kernel}`, /kernel\.ts:1:1: a model file cannot use await/],
    'imports a package that is missing': [
      `import 'absent';\n${kernel}`,
      /kernel\.ts: .*Cannot find module 'absent'/,
    ],
    'throws as it loads': [`\nnull.x;\n${kernel}`, /kernel\.ts: loading it failed: Cannot read/],
  };
  for (const [what, [text, pattern]] of Object.entries(mistakes))
    it(`is told so if it ${what}`, () => assert.throws(() => runFiles({ 'kernel.ts': text }), pattern));

  it('may import a file by its .ts name, under the tsconfig.json that init writes @slow', async () => {
    const folder = scratch({ 'other.ts': `export { default } from './kernel.ts';` });
    await cli('init', folder);
    const { status, out } = await execute(process.execPath, [
      require.resolve('typescript/bin/tsc'),
      '-p',
      folder,
    ]);
    assert.equal(status, 0, out);
  });
});
