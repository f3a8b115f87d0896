const assert = require('node:assert/strict');
const { readFileSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { check, defineKernel, diff, oracle } = require('../../../dist');
const { checkDocument } = require('../../../dist/traces/files/documents');
const { cli, scratch } = require('../../support/cli');
const { example, outcomeOf, starterWith, xv6Pairs, xv6Without } = require('../../support/kernels');

const small = { scenarios: ['racing-exits'], processes: 2, calls: 3 };
const inWait = 'sleep(process, k.tableLock);';
const inGetppid = 'const { parent } = process;';
const wakeParent = 'wakeup(process.parent ?? k.init);';

describe('a kernel that is written as code', () => {
  const bad = {
    'xv6/no-wait-lock': ['no-lost-wakeup in 1', /state A +-> zombie/],
    'xv6/lock-order': ['no-deadlock in 3', /-> blocks \|\| B _exit 1/],
    'xv6/kill-race': ['no-lost-wakeup in 3', /A wait -> blocks \|\| B kill A SIGKILL/],
    'task-list/false-echild': ['refinement in 3', /A wait +-> ECHILD/],
  };
  for (const [name, [outcome, pattern]] of Object.entries(bad)) {
    it(`${name} fails ${outcome}, with a trace that it allows and POSIX forbids`, () => {
      const model = example(name);
      const report = checkDocument(
        'check',
        check({ model, scenarios: ['racing-kills'], processes: 2 }),
        name,
      );
      const [{ trace }] = report.counterexamples;
      assert.equal(outcomeOf(report), outcome);
      assert.match(trace, pattern);
      assert.deepEqual([oracle({ model })(trace).verdict, oracle()(trace).verdict], ['allowed', 'forbidden']);
    });
  }

  it('is told with a column for each thread, and the place of each step', async () => {
    const { status, out } = await cli('check', '--model', example('xv6/lock-order'));
    assert.equal(status, 1);
    assert.match(out, /^ +A +B\n +1\. +A fork B\n/m);
    assert.match(
      out,
      /2\. +A wait\n +kernel\.ts:\d+ +acquire waitLock\n +3\. +│ +B _exit 1\n +lock-order\.ts:6 +│ +acquire B\.lock\n/,
    );
  });

  it('passes within bounds that it prints, with the calls that it has', async () => {
    const { status, out } = await cli(
      'check',
      '--model',
      example('xv6/kernel'),
      '--calls',
      '3',
      '--runs',
      '5',
    );
    assert.equal(status, 0);
    assert.match(
      out,
      /every interleaving +of up to 3 calls[^]*PASS posix \+ xv6 with only fork, exit, kill, wait, SIGKILL/,
    );
  });

  it('fails without any one acquire of xv6 and its releases @slow', () => {
    const found = xv6Pairs.map((pair) =>
      check({ model: xv6Without(pair, { guards: true }), scenarios: ['racing-kills'] }),
    );
    assert.deepEqual(
      found.map(({ counterexamples }) => counterexamples[0].property),
      [...Array(8).fill('fields-guarded'), 'no-lost-wakeup'],
    );
  });

  // Each is a change to the starter.
  const flawed = [
    [
      'fields-guarded in 1',
      /at \S+kernel\.ts:\d+, A reads A\.parent without tableLock/,
      ['return parent;', 'return process.parent;'],
    ],
    [
      'locks-released in 1',
      /A returns from getppid while it holds tableLock/,
      [inGetppid, `${inGetppid} return parent;`],
    ],
    ['locks-released in 1', /A ends while it holds tableLock/, [wakeParent, `${wakeParent} endThread();`]],
    [
      'locks-released in 1',
      /A releases tableLock, which nobody holds/,
      ['return parent;', 'release(k.tableLock); return parent;'],
    ],
    [
      'no-deadlock in 1',
      /A waits at \S+ for tableLock, which A holds/,
      [inGetppid, `acquire(k.tableLock); ${inGetppid}`],
    ],
    ['no-deadlock in 0', /./, [inWait, 'acquire(k.tableLock);']],
    ['no-deadlock in 1', /A waits at \S+ for tableLock, which init holds/, [inWait, 'sleep(process);']],
    ['no-lost-wakeup in 1', /init sleeps on init/, [wakeParent, '']],
    [
      'no-lost-wakeup in 3',
      /sleeps on/,
      [
        inWait,
        `if (process === k.init) ${inWait} else { release(k.tableLock); sleep(process); acquire(k.tableLock); }`,
      ],
    ],
    [
      'no-panic in 2',
      /B panics: no grandchild/,
      [inGetppid, `${inGetppid} if (parent !== k.init) panic('no grandchild');`],
    ],
    ['refinement in 1', /gave blocks, but must give init/, ['return parent;', 'for (;;) preempt();']],
    ['refinement in 1', /gave A, but must give init/, ['return parent;', 'return anyOf([parent, process]);']],
    [
      'no-dead in 1',
      /the invariant no-dead is false/,
      ['calls: {', "invariants: { 'no-dead': () => k.processes.every((p) => p.state !== 'dead') }, calls: {"],
    ],
  ];
  // Each is built otherwise, and no program could tell.
  const sound = {
    polls: [[inWait, 'release(k.tableLock); preempt(); acquire(k.tableLock);']],
    'waits for a condition': [
      [
        inWait,
        "release(k.tableLock); until(() => k.processes.some((p) => p.parent === process && p.state === 'dead')); acquire(k.tableLock);",
      ],
    ],
    'sleeps for a while in a call that cannot block': [
      ['global: {', 'global: { busy: flag(),'],
      [
        inGetppid,
        `while (k.busy) sleep('busy', k.tableLock); k.busy = true; release(k.tableLock); acquire(k.tableLock); k.busy = false; wakeup('busy'); ${inGetppid}`,
      ],
    ],
    'shows a false state under its lock': [
      [inGetppid, `process.state = 'free'; preempt(); process.state = 'live'; ${inGetppid}`],
    ],
    'lets the child run before fork returns': [
      ["return 'ok';", "startThread(child.threads[0]); preempt(); return 'ok';"],
    ],
  };

  for (const [outcome, message, change] of flawed) {
    it(`fails ${outcome} with ${change[1] || `no ${change[0]}`}, with and without reductions`, () => {
      const model = starterWith(change);
      const [report, unreduced] = [true, false].map((reductions) => check({ model, ...small, reductions }));
      assert.deepEqual([outcomeOf(report), outcomeOf(unreduced)], [outcome, outcome]);
      assert.match(report.counterexamples[0].message, message);
      const judge = () => oracle({ model })(report.counterexamples[0].trace);
      if (outcome.startsWith('no-panic')) assert.throws(judge, message);
      else assert.equal(judge().verdict, 'allowed');
    });
  }

  for (const [how, changes] of Object.entries(sound)) {
    it(`passes if it ${how}, with and without reductions`, () => {
      const model = starterWith(...changes);
      const [report, unreduced] = [true, false].map((reductions) => check({ model, ...small, reductions }));
      assert.deepEqual([outcomeOf(report), outcomeOf(unreduced)], ['passes', 'passes']);
      assert.ok(report.searches[0].states < unreduced.searches[0].states);
    });
  }

  it('gives a stepwise trace where no lines can race so', () => {
    const model = starterWith([
      'child.parent = process;',
      'child.parent = k.init; release(k.tableLock); startThread(child.threads[0]); acquire(k.tableLock); child.parent = process;',
    ]);
    const [{ trace, message }] = check({ model, ...small }).counterexamples;
    assert.match(trace, /^stepwise$/m);
    assert.match(message, /no order of these calls under POSIX ends with: B returns -> init/);
    assert.equal(oracle({ model })(trace).verdict, 'allowed');
  });

  it('is caught beyond the scenarios by random runs, which are shrunk', () => {
    const model = starterWith(['value & 0xff', '(value === 128 ? 0 : value & 0xff)']);
    const [found] = check({ model, scenarios: ['random'] }).counterexamples;
    assert.ok(found.length <= 4 && found.minimal === 'shrunk', found.trace);
    assert.match(found.trace, /exited 0\n$/);
  });

  it('gives no verdict when it is cut short', () => {
    assert.equal(check({ model: example('xv6/kernel'), timeout: 0.001 }).verdict, 'no-verdict');
  });
});

describe('the oracle, for such a kernel', () => {
  const verdictOf = (name, trace) => oracle({ model: example(name) })(trace).verdict;

  it('gives the result of a call that takes several steps, in every mode', () => {
    const judge = oracle({ model: example('xv6/kernel') });
    const allowed = (trace) => judge(trace).allowed.map(String);
    assert.deepEqual(allowed('A fork B\nB _exit 3\nA wait -> ok'), ['B exited 3']);
    assert.deepEqual(allowed('unsettled\nA fork B\nB _exit 3\nA wait -> ok'), ['B exited 3', 'blocks']);
    assert.deepEqual(allowed('unsettled\nA fork B\nB _exit 3\nA kill B SIGKILL -> EPERM'), ['ok']);
    assert.deepEqual(allowed('stepwise\nA wait -> blocks\n* resume A\nA returns -> ok'), ['blocks']);
    assert.deepEqual(allowed('A fork B\nA wait\nB kill A SIGKILL\nA returns -> ok'), ['unfinished']);
    assert.deepEqual(allowed('A setsid -> ok'), ['ENOSYS']);
  });

  it('allows a race only in the kernel that has it', () => {
    const trace =
      'A fork B\nA thread t\nA wait\nA.t wait\nB _exit 1\nA returns -> B exited 1\nA.t returns -> B exited 1';
    assert.equal(verdictOf('task-list/double-reap', trace), 'allowed');
    assert.equal(verdictOf('task-list/double-reap-fixed', trace), 'forbidden');
  });

  it('uses slots again in a long trace', () => {
    const rounds = Array.from(
      { length: 30 },
      (_, at) => `A fork B${at}\nB${at} _exit ${at}\nA wait -> B${at} exited ${at}`,
    );
    assert.equal(verdictOf('xv6/kernel', `${rounds.join('\n')}\nA kill B0 SIGKILL -> ESRCH`), 'allowed');
  });

  it('serves diff, which finds a race that needs calls to overlap @slow', () => {
    const bounds = { scenarios: ['racing-kills'], processes: 2, calls: 3 };
    const { differences } = diff(
      { model: example('xv6/kernel') },
      { model: example('xv6/kill-race') },
      bounds,
    );
    assert.ok(differences.length > 0);
    for (const { kind, of } of differences)
      assert.deepEqual([kind, of], ['deviation', 'posix + xv6-kill-race']);
    assert.match(differences[0].trace, /\|\|/);
  });
});

describe('a mistake in such a kernel', () => {
  const mistakes = [
    [/Did you mean "parent"/, ["'parent', 'status']", "'parnet', 'status']"]],
    [/Did you mean "getppid"/, ['getppid(', 'getpid(']],
    [/kernel\.stateOf must be a function/, [/stateOf:.*/, '']],
    [/needs the calls fork, exit, and one of wait/, ['wait({', 'getsid({']],
    [
      /kernel\.ts:\d+: stateOf returned live, but must return one of/,
      [/stateOf:.*/, 'stateOf: ({ state }) => state,'],
    ],
    [
      /kernel\.ts:\d+: getppid returned undefined, but must return a process, null or an errno name[^]*A getppid/,
      ['return parent;', 'return;'],
    ],
    [/kernel\.ts:\d+: status cannot be 65799[^]*A _exit 65799/, ['value & 0xff', 'value']],
    [
      /kernel\.ts:\d+: parent cannot be the thread A: it takes a process/,
      ['child.parent = process;', 'child.parent = process.threads[0];'],
    ],
    [/kernel\.ts:\d+: Cannot add property stat/, ["child.state = 'live'", "child.stat = 'live'"]],
    [
      /kernel\.ts:\d+: acquire takes a lock of the tables, not undefined/,
      [inGetppid, 'acquire(process.lock);'],
    ],
    [
      /kernel\.ts:\d+: a condition only looks, but this one writes A\.status/,
      [inGetppid, 'until(() => process.status++);'],
    ],
    [
      /not deterministic/,
      [
        'return parent;',
        'const noise = Math.floor(Math.random() * 2 ** 30); acquire(k.tableLock); release(k.tableLock); return noise < 0 ? process : parent;',
      ],
    ],
    [/tables can be used only in its calls/, ['export default', 'k.init.status = 1; export default']],
  ];
  for (const [pattern, ...changes] of mistakes) {
    it(`is bad input: ${pattern.source}`, async () => {
      const { status, err } = await cli('check', '--calls', '2', '--model', starterWith(...changes));
      assert.equal(status, 2);
      assert.match(err, pattern);
    });
  }

  it('is bad input: it is given as an object, or with a fault', () => {
    assert.throws(
      () => check({ model: defineKernel({ name: 'k', tables: {} }) }),
      /give the path of its file/,
    );
    assert.throws(
      () => check({ model: example('xv6/kernel'), fault: 'dying-child-on-no-list' }),
      /a fault changes the rules/,
    );
  });
});

describe('init', () => {
  it('starts such a kernel as JavaScript too, and leads an editor to the types', async () => {
    const folder = scratch();
    const { out } = await cli('init', '--sequential', join(folder, 'mine.js'));
    assert.match(out, /Wrote \S+tsconfig\.json/);
    const [types] = JSON.parse(readFileSync(join(folder, 'tsconfig.json'), 'utf8')).compilerOptions.paths
      .exitspec;
    assert.match(readFileSync(types, 'utf8'), /defineModel/);
    assert.equal(check({ model: join(folder, 'mine.js'), ...small }).verdict, 'passes');
    assert.doesNotMatch((await cli('init', folder)).out, /tsconfig/);
  });

  it("leaves the folder's own tsconfig.json alone, and says what to add", async () => {
    const folder = scratch();
    writeFileSync(join(folder, 'tsconfig.json'), '{}');
    assert.match((await cli('init', folder)).out, /add this to "compilerOptions"[^]*"paths": {"exitspec":/);
    assert.equal(readFileSync(join(folder, 'tsconfig.json'), 'utf8'), '{}');
  });
});
