const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { check, defineModel, diff, InputError, oracle } = require('../../../dist');
const { checkDocument } = require('../../../dist/traces/files/documents');
const { linux } = require('../../../dist/spec/profiles/linux');
const { bin, cli, execute, root, scratch, spawnCli } = require('../../support/cli');

const { modelFile } = require('../../support/models');

const surprises = (report) => report.counterexamples.filter(({ expected }) => !expected);
const quick = { depth: 'quick', runs: 0 };

describe('the worked examples', () => {
  const run = async (name, ...args) =>
    JSON.parse((await spawnCli(['check', '--model', join(root, 'examples', name), '--json', ...args])).out);

  it('type-check against the public API @slow', async () => {
    const { status, out } = await execute(process.execPath, [
      require.resolve('typescript/bin/tsc'),
      '-p',
      join(root, 'examples'),
    ]);
    assert.equal(status, 0, out);
  });

  const bad = {
    'bsd/skip-exiting': ['orphaned-groups-resumed', 5],
    'linux-order/wake-early': ['waiter-returns', 3],
    'linux-order/close-late': ['closed-before-wait-returns', 4],
  };
  for (const [name, wanted] of Object.entries(bad)) {
    it(`${name} breaks ${wanted[0]}, and its fix does not @slow`, async () => {
      const [{ property, length }] = surprises(await run(`${name}.ts`, '--runs', '5'));
      assert.deepEqual([property, length], wanted);
      assert.equal((await run(`${name}-fixed.ts`, '--depth', 'quick', '--runs', '5')).verdict, 'passes');
    });
  }

  for (const name of ['bsd/kernel.ts', 'linux-order/kernel.ts']) {
    it(`${name} passes @slow`, async () =>
      assert.equal((await run(name, '--calls', '4', '--runs', '5')).verdict, 'passes'));
  }
});

describe('a model', () => {
  it('is held to refinement, where no property would notice', async () => {
    const file = modelFile(`rules: { getppid: (world) => world.init }`);
    const { status, out } = await cli('check', 'adoption', '--model', file);
    assert.equal(status, 1);
    assert.match(out, /Counterexample to refinement[^]*2\. B getppid -> init[^]*must give A/);
  });

  it('may not hang where the specification returns', () => {
    const model = defineModel({ name: 'k', rules: { wakeParent() {} } });
    const [{ trace }] = check({
      model,
      scenarios: ['no-zombies'],
      properties: ['refinement'],
    }).counterexamples;
    assert.match(trace, /A returns +-> blocks\n$/);
  });

  it('has its races compared too', () => {
    const [{ trace }] = check({
      fault: 'dying-child-on-no-list',
      scenarios: ['no-zombies'],
      properties: ['refinement'],
    }).counterexamples;
    assert.match(trace, /^unsettled[^]*-> ECHILD\n$/);
  });

  const cut = {
    id: 'cut',
    description: 'Only 8 bits.',
    clause: 'status-full-value',
    breaks: ['full-value-reported'],
    rules: (posix) => ({
      reportedValue: (world, value, channel) => posix.reportedValue(world, value, channel) & 0xff,
    }),
  };

  it('has its deviations listed as known', () => {
    const report = check({ model: { name: 'k', deviations: [cut] }, scenarios: ['status'], ...quick });
    assert.deepEqual(
      [report.verdict, report.plan.deviations[0].id, report.counterexamples[0].expected],
      ['passes', 'cut', true],
    );
  });

  it('cannot hide another bug behind a deviation that breaks the same property', () => {
    const rules = (posix) => ({
      reportedValue: (world, value, channel) =>
        channel === 'waitid' ? 0 : posix.reportedValue(world, value, channel),
    });
    const [found] = surprises(
      check({ model: { name: 'k', rules, deviations: [cut] }, scenarios: ['status'], ...quick }),
    );
    assert.deepEqual([found.property, found.withoutDeviations], ['full-value-reported', true]);
  });

  it('can extend linux, take another adopter, and serve as an oracle', () => {
    const model = { name: 'k', extends: 'linux', fix: { adopter: 'ancestor' } };
    assert.equal(check({ model, scenarios: ['adoption'], calls: 4 }).verdict, 'passes');
    assert.equal(oracle({ model })('A fork B\nB fork C\nB _exit 0\nC getppid -> A').verdict, 'allowed');
    assert.throws(() => oracle({ model, profile: 'posix' }), InputError);
  });

  const steps = /The steps that led there:\n +stepwise\n +A fork B/;
  const mistakes = {
    throws: [
      `rules: { reparentChild() { throw new Error('oops'); } }`,
      /rule "reparentChild" failed: oops/,
      steps,
    ],
    'writes out of range': [
      `state: [own], rules: (p) => ({ fork(w, c, k) { own(c.owner).n++; return p.fork(w, c, k); } })`,
      /rule "fork" failed: n cannot be 2/,
      steps,
    ],
    'misspells a field': [
      `rules: { reparentChild(w, d, child) { child.parnet = w.init; } }`,
      /rule "reparentChild" failed: .*parnet/,
      steps,
    ],
    'loops for ever': [
      `rules: { reparentChild() { for (;;) try { while (true); } catch {} } }`,
      /rule "reparentChild" failed: it loops for ever/,
      steps,
    ],
    'recurses for ever': [
      `rules: { reparentChild: (w, d, c) => w.rules.reparentChild(w, d, c) }`,
      /rule "reparentChild" failed: Maximum call stack/,
      steps,
    ],
    'is not deterministic': [
      `rules: (p) => ({ _exit: (w, c) => p._exit(w, c, Math.floor(Math.random() * 2 ** 30)) })`,
      /rule "_exit" is not deterministic/,
      /A _exit/,
    ],
    'forgets a result': [
      `rules: (p) => ({ fork(w, c, k) { p.fork(w, c, k); } })`,
      /rule "fork" failed: it returned nothing/,
      steps,
    ],
    'is async': [`rules: { async reparentChild() {} }`, /must not be async/, steps],
    'forgets to list its state': [
      `rules: { reparentChild(w, d) { own(d).n = 1; } }`,
      /not listed under "state"/,
      steps,
    ],
    'has a property that throws': [
      `properties: [{ id: 'p', description: '', always(w) { w.processes[2].parent?.nope(); } }]`,
      /property "p" failed/,
      steps,
    ],
    'has a step that throws': [
      `teardown: [{ name: 'mine', run() { throw 7; } }]`,
      /teardown step "mine" failed: 7/,
      /\* teardown A mine/,
    ],
    'names an unknown rule': [
      `rules: { reparentChildrn() {} }`,
      /unknown rule "reparentChildrn". Did you mean "reparentChildren"/,
    ],
    'names an unknown point': [`fix: { 'semadj-rnge': 'clamp' }`, /Did you mean "semadj-range"/],
    'names an unknown option': [`fix: { 'semadj-range': 'wrap' }`, /unknown reading of semadj-range "wrap"/],
    'names an unknown step': [`teardown: ['descriptor']`, /Did you mean "descriptors"/],
    'lists a step twice': [`teardown: ['status', 'status']`, /listed twice/],
    'orders steps in a circle': [`teardown: ['waiters', 'children']`, /wait for each other/],
    'misspells a field of its own': [`rule: {}`, /Did you mean "rules"/],
    'has a bad scenario': [
      `scenarios: [{ id: 's', description: '', processes: 0, maxCalls: 1, calls: [] }]`,
      /scenarios\[0\].processes must be a whole number/,
    ],
    'takes a name that is in use': [
      `properties: [{ id: 'signals-act', description: '', always() {} }]`,
      /"signals-act" already/,
    ],
    'excuses an unknown property': [
      `deviations: [{ id: 'd', description: '', clause: 'zombie', breaks: ['nope'], rules: {} }]`,
      /unknown property in the deviation "d"/,
    ],
    'has a syntax error': [`rules: {`, /kernel.ts:3:\d+: /],
  };
  for (const [what, [fields, ...patterns]] of Object.entries(mistakes)) {
    it(`gets exit 2 if it ${what}`, async () => {
      const file = modelFile(fields, 'const own = processState({ n: integer(0, 1) });');
      const { status, out, err } = await cli('check', 'adoption', '--model', file);
      assert.deepEqual([status, out], [2, '']);
      for (const pattern of patterns) assert.match(err, pattern);
      assert.doesNotMatch(err, /^\s+at /m);
    });
  }

  it('gets exit 2 from every command that runs it', async () => {
    const file = modelFile(mistakes.throws[0]);
    const trace = join(scratch({ 't.trace': 'A fork B\nA _exit 0\n' }), 't.trace');
    for (const args of [
      ['judge', trace, '--model', file],
      ['diff', 'posix', file],
      ['check', 'random', '--model', file],
    ]) {
      const { status, err } = await cli(...args);
      assert.equal(status, 2);
      assert.match(err, /rule "reparentChild" failed: oops\nThe steps that led there:/);
    }
    const folder = scratch({ 'empty.js': '', 'spins.js': 'while (true);' });
    for (const [name, pattern] of Object.entries({
      'empty.js': /must export a model/,
      'spins.js': /loops for ever/,
      'absent.ts': /absent.ts/,
      '': /not a folder/,
    })) {
      assert.match((await cli('check', '--model', join(folder, name))).err, pattern);
    }
  });

  it('is checked again when it, or a file that it imports, is saved', async () => {
    const folder = scratch({
      'rules.ts': 'export default {}',
      'kernel.ts': `import rules from './rules'; export default { name: 'k', rules }`,
    });
    const child = spawn(
      'env',
      ['-u', 'NODE_OPTIONS', process.execPath, bin, 'check', 'queues', '--watch', '--model', 'kernel.ts'],
      { cwd: folder },
    );
    let output = '';
    const until = async (pattern) => {
      while (!pattern.test(output)) await once(child, 'output');
      output = '';
    };
    for (const stream of [child.stdout, child.stderr])
      stream.on('data', (data) => ((output += data), child.emit('output')));
    try {
      await until(/PASS/);
      writeFileSync(join(folder, 'rules.ts'), 'export default {');
      await until(/rules.ts:1/);
      writeFileSync(join(folder, 'rules.ts'), 'export default { closeQueues() {} }');
      await until(/FAIL posix \+ k: queues-closed/);
    } finally {
      child.kill();
    }
  });

  it('is started by init, which overwrites nothing', async () => {
    const folder = scratch();
    assert.equal((await cli('init', folder)).status, 0);
    writeFileSync(join(folder, 'mine.js'), 'precious');
    assert.equal((await cli('init', join(folder, 'mine.js'))).status, 2);
    assert.equal(readFileSync(join(folder, 'mine.js'), 'utf8'), 'precious');
    assert.equal(
      (await cli('check', 'stranded-jobs', '--calls', '4', '--model', join(folder, 'kernel.ts'))).status,
      0,
    );
  });
});

describe('diff', () => {
  it('lists the named Linux deviations, no unnamed one, and keeps narrowings apart @slow', async () => {
    const { status, out } = await spawnCli(['diff', 'posix', 'linux', '--json']);
    const { differences } = checkDocument('diff', JSON.parse(out), 'diff --json');
    const names = (wanted) =>
      new Set(differences.filter(({ kind }) => kind === wanted).map(({ name }) => name));
    assert.deepEqual([status, names('deviation')], [1, new Set(linux.deviations.map(({ id }) => id))]);
    assert.ok(names('narrowing').has('nocldwait-sigchld') && names('narrowing').has('status-order'));
    for (const { trace, allowedBy, forbiddenBy, clause } of differences) {
      assert.equal(oracle({ profile: allowedBy })(trace).verdict, 'allowed', trace);
      assert.equal(oracle({ profile: forbiddenBy })(trace).clause, clause, trace);
    }
  });

  it('finds a harmless rewrite equivalent', async () => {
    const file = modelFile(
      `rules: { isOrphaned: (world, group) => !world.membersOf(group).some((member) => world.rules.linksGroup(world, member)) }`,
    );
    const { status, out } = await cli('diff', 'posix', file, '--scenario', 'stranded-jobs', '--verbose');
    assert.equal(status, 0);
    assert.match(out, /3 processes +up to 5 calls[^]*equivalent within these bounds/);
  });

  it('shows an undeclared deviation in both directions', async () => {
    const out = scratch();
    const result = await cli(
      'diff',
      'si-status-cut',
      'posix',
      '--scenario',
      'status',
      '--calls',
      '3',
      '--out',
      out,
    );
    assert.equal(result.status, 1);
    assert.match(
      result.out,
      /UNNAMED[^]*exited 1\n[^]*UNNAMED[^]*exited 257\n|UNNAMED[^]*exited 257\n[^]*UNNAMED[^]*exited 1\n/,
    );
    assert.equal((await cli('judge', out)).status, 1);
  });

  it('calls a fixed option, or an order of steps, a narrowing, and another sense of the text a reading', () => {
    const kinds = (model, scenario, calls = 4) =>
      diff({}, { model: { name: 'k', ...model } }, { scenarios: [scenario], calls }).differences.map(
        ({ kind, name }) => `${kind} ${name}`,
      );
    assert.deepEqual(kinds({ fix: { 'streams-closed': 'closed' } }, 'handlers'), [
      'narrowing streams-closed',
    ]);
    assert.deepEqual(
      new Set(kinds({ teardown: ['queues', 'status'] }, 'queues', 5)),
      new Set(['narrowing undefined']),
    );
    assert.deepEqual(
      new Set(kinds({ fix: { 'parent-id': 'at-reap' } }, 'adoption')),
      new Set(['reading parent-id']),
    );
  });

  it('never says "equivalent" when it is cut short', async () => {
    const { status, out } = await cli('diff', 'posix', 'posix', '--timeout', '0.05');
    assert.deepEqual([status, /equivalent/.test(out)], [3, false]);
  });
});
