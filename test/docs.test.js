const assert = require('node:assert/strict');
const { existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } = require('node:fs');
const { dirname, join } = require('node:path');
const api = require('../dist');
const { consequences } = require('../dist/spec/consequences/steps');
const { linux } = require('../dist/spec/profiles/linux');
const { standardRules } = require('../dist/spec/variant/rules');
const { withRuleReference } = require('../tools/scripts/rule-reference');
const { bin, cli, execute, root, scratch } = require('./support/cli');

const pages = [
  'README.md',
  ...readdirSync(join(root, 'docs'))
    .filter((name) => name.endsWith('.md'))
    .map((name) => `docs/${name}`),
];
const textOf = (page) => readFileSync(join(root, page), 'utf8');
const blocksOf = (page) =>
  [...textOf(page).matchAll(/^```(\w*)\n([^]*?)^```/gm)].map(([, language, text]) => ({ language, text }));
const blocksIn = (page, wanted) =>
  blocksOf(page)
    .filter(({ language }) => language === wanted)
    .map(({ text }) => text);
const squeezed = (text) => text.replace(/\s+/g, ' ').trim();

/** Runs a page's shell blocks in order, in an empty folder. An `output` block must be part of what the one before it printed. */
async function follow(page, wanted = () => true) {
  const cwd = scratch();
  let printed = '';
  let commands = 0;
  for (const { language, text } of blocksOf(page)) {
    if (language === 'output')
      assert.ok(squeezed(printed).includes(squeezed(text)), `${text}\nis not in\n${printed}`);
    if (language !== 'sh') continue;
    printed = '';
    for (const line of text.trim().split('\n').filter(wanted)) {
      const { status, out, err } = await execute(
        'sh',
        ['-c', `exitspec() { "$0" '${bin}' "$@"; }; ${line}`, process.execPath],
        { cwd },
      );
      assert.equal(status, Number(/# exit status (\d)/.exec(line)?.[1] ?? 0), `${line}\n${out}${err}`);
      printed += out;
      commands++;
    }
  }
  assert.ok(commands > 0);
}

describe('the docs', () => {
  it('take a newcomer from init to a counterexample @slow', () => follow('docs/kernel-models.md'));
  it('take a newcomer to a lost wake-up @slow', () => follow('docs/kernel-code.md'));
  it("show the README's real output", () =>
    follow('README.md', (line) => line.startsWith('exitspec check --fault')));
  it('show commands that work', () => follow('docs/command-line.md'));
  it('show how to generate a suite', () =>
    follow('docs/regression-suites.md', (line) => /^exitspec generate .*--size small/.test(line)));

  it('show traces that are allowed', () => {
    const traces = pages.flatMap((page) => blocksIn(page, 'trace'));
    assert.ok(traces.length >= 4);
    for (const trace of traces) assert.equal(api.oracle()(trace).verdict, 'allowed', trace);
  });

  it('show programs and models that work', async () => {
    const [program] = blocksIn('docs/api.md', 'js');
    const [model] = blocksIn('docs/kernel-models.md', 'ts');
    const cwd = scratch({ 'example.js': program });
    mkdirSync(join(cwd, 'node_modules'));
    symlinkSync(root, join(cwd, 'node_modules/exitspec'));
    assert.deepEqual(await execute(process.execPath, ['example.js'], { cwd }), {
      status: 0,
      out: '',
      err: '',
    });
    writeFileSync(join(cwd, 'model.ts'), model);
    const { status, out } = await cli('check', 'status', '--calls', '3', '--model', join(cwd, 'model.ts'));
    assert.equal(status, 0);
    assert.match(out, /fails +full-value-reported +as expected: known deviation status-cut/);
  });

  it('have no broken link, and the README lists every page', () => {
    for (const page of pages) {
      for (const [, target] of textOf(page).matchAll(/\]\((?!https?:)([^)#]+)[^)]*\)/g)) {
        assert.ok(existsSync(join(root, dirname(page), target)), `${page}: ${target}`);
      }
      assert.ok(page === 'README.md' || textOf('README.md').includes(`(${page})`), page);
    }
  });

  it('name every export, teardown step and Linux deviation', () => {
    const reference = textOf('docs/api.md');
    for (const name of [...Object.keys(api), ...Object.keys(consequences)])
      assert.ok(reference.includes(`\`${name}`), name);
    for (const { id } of linux.deviations) assert.ok(textOf('docs/checking.md').includes(`\`${id}\``), id);
  });

  it('give every rule, as the source has it', () => {
    const reference = textOf('docs/api.md');
    assert.equal(reference, withRuleReference(reference), 'run "make docs"');
    const listed = [...reference.split('`make docs`')[1].matchAll(/^\| `(\w+)\(world/gm)].map(
      ([, rule]) => rule,
    );
    assert.deepEqual(listed.sort(), Object.keys(standardRules).sort());
  });

  it('name every command and flag', async () => {
    const reference = textOf('docs/command-line.md');
    const commands = (await cli('--help')).out
      .split('Commands:')[1]
      .split('\n\n')[0]
      .match(/(?<=^ {2})(?!help)\w+/gm);
    for (const command of commands) {
      const flags = (await cli(command, '--help')).out.match(/(?<=^ {2})--[\w-]+/gm) ?? [];
      for (const word of [command, ...flags])
        assert.ok(reference.includes(`\`${word}`), `${command}: ${word}`);
    }
  });
});
