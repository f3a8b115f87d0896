const assert = require('node:assert/strict');
const fc = require('fast-check');
const { formatAction } = require('../../../dist/traces/format');
const { parseTrace } = require('../../../dist/traces/parse');
const { allowedResults, judge } = require('../../../dist/model/oracle/judge');
const { alongTrace, longestRun } = require('../../../dist/model/oracle/follow');
const { judgeFile } = require('../../../dist/model/oracle/judge-files');
const { standardEffort } = require('../../../dist/model/oracle/limits');
const { oneRun } = require('../../../dist/model/oracle/one-run');
const { Run } = require('../../../dist/model/oracle/run');
const { buildVariant } = require('../../../dist/model/loading/recipe');

const variants = { posix: buildVariant(), linux: buildVariant({ profile: 'linux' }) };
const { posix } = variants;
const traceOf = (lines) => parseTrace(lines.join('\n'));

const plainly = (work) => work({ symmetryFrom: undefined });
const eagerly = (work) => work({ symmetryFrom: 2 });

// `@` is each child in turn in a line for all, and any one child in a single line. `%` is a new name.
const forAll = [
  'A setpgid @ L',
  'A setpgid @ @',
  '@ sigaction SIGHUP catch',
  '@ read X',
  '@ setlkw F',
  '@ semop S -1',
  'A kill @ SIGSTOP',
  '@ mmap R\n@ mlock R',
  '@ thread t',
];
const endings = ['A kill @ SIGKILL', '@ _exit 1', 'A kill @ SIGSTOP', 'A kill @ SIGHUP', 'A kill @ 0'];
const single = [
  ...Array(8).fill('A wait'),
  ...[
    'A waitpid any WNOHANG WUNTRACED WCONTINUED',
    'A waitpid any WUNTRACED',
    'A waitid any WEXITED WNOWAIT',
    'A waitpid group:L',
    'A waitpid @ WNOHANG',
  ],
  ...[
    'A.t wait',
    'A.t returns',
    'A returns',
    '@ returns',
    'A wait || A.t wait',
    'A.t wait || @ _exit 2',
    'A kill @ SIGSTOP || @ getppid',
  ],
  ...[
    'state @',
    'signals @',
    'siginfo A',
    'lockers R',
    'A getlk F',
    'A unlock F',
    'A close X.w',
    'A semop S 1',
    'A semop S 2',
  ],
  ...[
    'A killpg L SIGKILL',
    'A killpg L SIGCONT',
    'A killpg L SIGHUP',
    '@ _exit 2',
    'A fork %',
    'A fork %\n% _exit 1',
    'A sigaction SIGCHLD catch',
    'settle',
  ],
];

const plans = fc.record({
  profile: fc.constantFrom('posix', 'linux'),
  mode: fc.constantFrom('settled', 'settled', 'settled', 'unsettled'),
  children: fc.integer({ min: 2, max: 4 }),
  rounds: fc.tuple(fc.subarray(forAll, { maxLength: 2 }), fc.constantFrom(...endings)),
  lines: fc.array(fc.tuple(fc.constantFrom(...single), fc.nat(99), fc.nat(99)), {
    minLength: 6,
    maxLength: 12,
  }),
});

/** Keeps the lines that can happen, and gives one in four an arrow. */
function traceFor({ profile, mode, children, rounds: [setUp, ending], lines }) {
  const variant = variants[profile];
  const names = ['B', 'C', 'D', 'E'].slice(0, mode === 'settled' ? children : 2);
  const kept = [
    mode,
    'A pipe X',
    'A fork L',
    'A setpgid L L',
    'A setlk F',
    ...names.map((name) => `A fork ${name}`),
    'A thread t',
  ];
  const add = (text, arrow = 1) => {
    const { line, allowed } = allowedResults(traceOf([...kept, text]), variant, {
      symmetryFrom: undefined,
      mostWork: 1_000_000,
    }).at(-1);
    if (allowed.length === 0) return;
    const results = allowed[(arrow >> 2) % allowed.length];
    const fits = arrow % 4 === 0 && text !== 'settle' && !text.includes('\n');
    kept.push(
      fits
        ? line.actions.map((action, at) => formatAction({ ...action, result: results[at] })).join(' || ')
        : text,
    );
  };
  for (const text of [...setUp, ending]) for (const name of names) add(text.replaceAll('@', name));
  lines.forEach(([text, child, arrow], at) =>
    add(text.replaceAll('@', names[child % names.length]).replaceAll('%', `N${at}`), arrow),
  );
  return [...kept, ...names.map((name) => `state ${name}`)];
}

/** There is nothing to compare where the oracle cannot do without the reduction. */
function unlessTooHard(work) {
  try {
    return work();
  } catch (error) {
    fc.pre(error.name !== 'NoVerdictError');
    throw error;
  }
}

describe('the symmetry between children', () => {
  it('changes no result and no verdict, and picks only real runs', () => {
    let reduced = 0;
    const property = fc.property(plans, fc.constantFrom('gone', 'zombie'), (plan, last) => {
      const variant = variants[plan.profile];
      const lines = unlessTooHard(() => traceFor(plan));
      const trace = traceOf(lines);
      const both = (work) => assert.deepEqual(eagerly(work), plainly(work), lines.join('\n'));
      both((options) => allowedResults(trace, variant, options));
      both((options) => ({
        ...judge(traceOf([...lines, `state B -> ${last}`, `state C -> ${last}`]), variant, options),
        clause: '',
      }));

      const run = eagerly((options) => oneRun(trace, variant, options));
      const plain = plainly((options) =>
        oneRun({ ...trace, lines: run.slice(1).map(({ line }) => line) }, variant, options),
      );
      assert.equal(plain.length, run.length);
      const hasClasses = (start) => {
        let seen = false;
        longestRun(start, trace.lines, ({ classes }) => (seen ||= classes?.length > 0));
        return seen;
      };
      reduced += eagerly((options) => alongTrace(trace, variant, options, hasClasses));
    });
    const numRuns = Number(process.env.EXITSPEC_SYMMETRY_RUNS ?? 40);
    fc.assert(property, { seed: 18, numRuns, endOnFailure: true });
    assert.ok(reduced > numRuns / 4, `only ${reduced} traces had a symmetry`);
  });

  it('does not join processes that look alike but depend on each other', () => {
    const family = (parent, ...children) => [
      `A fork ${parent}`,
      ...children.flatMap((child) => [`${parent} fork ${child}`, `${child} _exit 1`]),
      ...[`${parent} wait`, `${parent} _exit 0`, `A waitpid ${parent}`],
    ];
    // Each parent has reaped just one child, and then all six are A's.
    const families = ['P', 'Q'].flatMap((parent, at) => family(parent, ...['BCD', 'EFG'][at]));
    const lines = [
      'A subreaper',
      ...families,
      'A waitid any WEXITED WNOWAIT',
      'state B -> gone',
      'state C -> gone',
    ];
    assert.equal(
      eagerly((options) => judge(traceOf(lines), posix, options).verdict),
      'forbidden',
    );
  });

  it('gives no newborn the slot of a child that may still be there', () => {
    const names = [...'BCDEFGH'];
    const start = [...names.flatMap((name) => [`A fork ${name}`, `${name} _exit 1`]), 'A wait', 'A fork N'];
    for (const name of names)
      assert.equal(
        eagerly((options) => judge(traceOf([...start, `state ${name} -> zombie`]), posix, options).verdict),
        'allowed',
      );
  });

  const children = Array.from({ length: 24 }, (_, at) => `C${at}`);
  const endedBy = (ending) => [...children.map((name) => `A fork ${name}`), ...children.map(ending)];
  const killed = endedBy((name) => `A kill ${name} SIGKILL`);
  const waits = (count) => Array(count).fill('A wait');

  it('lists every child that a wait can give, and blames a child that was reaped unseen', () => {
    const lines = [...killed, ...waits(11), 'A wait -> C3 killed SIGKILL', ...waits(12)];
    assert.equal(allowedResults(traceOf(lines), posix).at(-1).allowed.length, 23);
    for (const name of ['C0', 'C9', 'C23'])
      assert.equal(
        judge(traceOf([...lines, `state ${name} -> zombie`]), posix).clause,
        'reaping-ends-lifetime',
      );
  });

  it('finds the one run that a late line demands, step by step', () => {
    const trace = traceOf([...killed, ...waits(23), 'state C5 -> zombie']);
    let run = Run.forTrace(trace, posix);
    for (const [at, moment] of oneRun(trace, posix).slice(1).entries()) {
      run = run.after(moment.line);
      assert.ok(run.states.includes(moment.run.states[0]), `line ${at + 1}`);
      run = run.withStates(moment.run.states);
    }
  });

  it('is no help where they differ: one run still allows the trace, and the rest has no verdict', () => {
    const lines = [...endedBy((name, at) => `${name} _exit ${at}`), ...waits(24)];
    const effort = { ...standardEffort, mostWork: 400_000, workForEachLine: 50_000 };
    const [allowed, forbidden] = [lines, [...lines, 'state C1 -> zombie']].map(traceOf);
    assert.equal(judge(allowed, posix, effort).verdict, 'allowed');
    assert.equal(oneRun(allowed, posix, effort).length, lines.length + 1);
    assert.throws(() => allowedResults(allowed, posix, effort), /too many states are possible here/);
    const { verdict, reason } = judgeFile({ file: 'f.trace', trace: forbidden }, posix, effort);
    assert.equal(verdict, 'no-verdict');
    assert.match(reason, /\.trace:\d+: .*too many states are possible here/);
  });
});
