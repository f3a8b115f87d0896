const assert = require('node:assert/strict');
const { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const { name, version, files, bin, main, types } = require('../../package.json');
const { execute, root, scratch } = require('../support/cli');

const textOf = (file) => readFileSync(join(root, file), 'utf8');

// The compiler leaves behind the output of a source that has been deleted.
const built = readdirSync(join(root, 'dist'), { recursive: true })
  .filter(
    (file) => /\.(js|d\.ts)$/.test(file) && existsSync(join(root, file.replace(/\.(js|d\.ts)$/, '.ts'))),
  )
  .map((file) => join('dist', file));

/** Any string that names a built file counts, since commands, workers and the page's script are loaded by path. */
function reachedFrom(starts, extension) {
  const reached = new Set(starts);
  for (const file of reached) {
    for (const [, path] of textOf(file).matchAll(/['"](\.\.?(?:\/[\w./-]*)?|[\w-]+\.js)['"]/g)) {
      const base = join(dirname(file), path);
      const found = [base, base + extension, join(base, `index${extension}`)].find((each) =>
        built.includes(each),
      );
      if (found !== undefined) reached.add(found);
    }
  }
  return [...reached];
}

describe('the package', () => {
  const code = reachedFrom([main, bin.exitspec], '.js');
  let packed;

  before(async () => {
    // npm would build the real package again, under the other tests. So it is asked about empty files of the same names.
    const cwd = scratch({ 'package.json': JSON.stringify({ name, version, files }) });
    for (const file of built) {
      mkdirSync(join(cwd, dirname(file)), { recursive: true });
      writeFileSync(join(cwd, file), '');
    }
    const { out } = await execute('npm', ['pack', '--dry-run', '--json', '--offline'], { cwd });
    packed = JSON.parse(out)[0].files.map(({ path }) => path);
  });

  it('has all that the command line, the API and its types reach', () => {
    const needed = [...code, ...reachedFrom([types], '.d.ts')];
    assert.deepEqual(
      needed.filter((file) => !packed.includes(file)),
      [],
    );
  });

  it('has no code that neither the command line nor the API reaches', () => {
    // A source that only declares types is built as a module that exports nothing.
    const hasCode = (file) => file.endsWith('.js') && /exports\.\w|require\(/.test(textOf(file));
    assert.deepEqual(
      packed.filter((file) => hasCode(file) && !code.includes(file)),
      [],
    );
  });
});
