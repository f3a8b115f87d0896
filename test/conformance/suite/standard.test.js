const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { scriptOf } = require('../../../dist/traces/edits');
const { formatTrace } = require('../../../dist/traces/format');
const { parseTrace } = require('../../../dist/traces/parse');
const { actionsOf } = require('../../../dist/traces/trace');
const { needsOf } = require('../../../dist/traces/traits');
const { allowedResults } = require('../../../dist/model/oracle/judge');
const { buildVariant } = require('../../../dist/model/loading/recipe');
const { calls } = require('../../../dist/spec/vocabulary');
const {
  parseEntries,
  standardFile,
  standardTests,
} = require('../../../dist/conformance/suite/selection/standard');

const posix = buildVariant();
const testsOf = (entries, variant = posix, clauses = []) =>
  standardTests(variant, clauses, () => {}, entries);
const entryOf = (script) => parseEntries(`end\tit ends\t\t${script.replaceAll('; ', '\t')}`);
const linesOf = (script, variant) =>
  formatTrace(testsOf(entryOf(script), variant)[0].trace)
    .replace(/ +/g, ' ')
    .trimEnd()
    .split('\n');

describe('the shipped scripts', () => {
  let entries;
  before(() => (entries = parseEntries(readFileSync(standardFile, 'utf8'))));

  it('have every call, with every flag and value; if not, run "make suite"', () => {
    const scripted = entries.flatMap(({ script }) => script.flat());
    // A call that only asks may stand among the closing questions alone, in a test of its family.
    const families = Object.keys(calls).flatMap((name) =>
      scripted.some((call) => call.name === name) ? [] : calls[name].family,
    );
    const asking = families.flatMap((family) =>
      entries
        .filter(({ script }) => script.flat().some(({ name }) => calls[name]?.family === family))
        .slice(0, 60),
    );
    const made = [...scripted, ...testsOf(asking).flatMap(({ trace }) => actionsOf(trace))];
    const missing = [];
    for (const [name, { flags = [], values = [] }] of Object.entries(calls)) {
      const words = new Set(made.flatMap((call) => (call.name === name ? [name, ...call.args] : [])));
      for (const word of [name, ...flags, ...values])
        if (!words.has(String(word))) missing.push(`${name} ${word}`);
    }
    // The limit of a semval is the system's, so these lines can have no arrow, and no test is built for them.
    const open = ['32767', '32768'];
    for (const value of open)
      assert.equal(allowedResults(parseTrace(`A setval S ${value}`), posix)[0].allowed.length, 2);
    assert.deepEqual(
      missing.filter((line) => !open.some((value) => line === `setval ${value}`)),
      [],
    );
  });

  it('race an end with each call that blocks', () => {
    const racing = entries.flatMap(({ script }) => script.filter((line) => line.length > 1).flat());
    for (const name of Object.keys(calls).filter((each) => calls[each].blocks))
      assert.ok(
        racing.some((call) => call.name === name),
        name,
      );
  });

  it('have distinct names that suit any file system', () => {
    assert.equal(new Set(entries.map(({ name }) => name)).size, entries.length);
    for (const { name } of entries) assert.match(name, /^[a-z][a-z0-9-]{3,110}$/);
  });

  it('give an arrow exactly where the judge allows one result', () => {
    for (const variant of [posix, buildVariant({ profile: 'linux', edition: '2024' })]) {
      const tests = testsOf(
        entries.filter((_, at) => at % 120 === 0),
        variant,
      );
      assert.ok(tests.length > 10);
      for (const { name, trace } of tests) {
        const results = allowedResults(scriptOf(trace), variant);
        assert.equal(results.length, trace.lines.length, name);
        results.forEach(({ allowed }, at) => {
          const { actions, comment } = trace.lines[at];
          assert.equal(comment !== undefined, allowed.length > 1, name);
          for (const [own, { result }] of actions.entries())
            assert.ok(result === undefined || allowed.every((each) => each[own] === result), name);
        });
      }
    }
  });
});

describe('the questions that end a test', () => {
  it('ask a wait again after it has consumed, and need nothing new', () => {
    assert.deepEqual(linesOf('A fork B; B fork C; B _exit 255').slice(3), [
      'state B -> zombie',
      'state A -> running',
      'state C -> running',
      'C getppid -> init',
      'A waitpid any WNOHANG -> B exited 255',
      'state B -> gone',
      'A waitpid any WNOHANG -> ECHILD',
    ]);
  });

  it('close the ends of a pipe that the living hold, to see those of the dead', () => {
    assert.deepEqual(linesOf('A pipe X; A fork B; B _exit 7').slice(-2), [
      'A close X.w -> ok',
      'A read X -> eof',
    ]);
  });

  it('continue a stopped process, and unblock a pending signal', () => {
    const lines = linesOf(
      'A sigaction SIGCHLD catch; A block SIGCHLD; A fork B; B fork C; B kill C SIGSTOP; B _exit 7',
    );
    for (const line of ['A sigpending -> SIGCHLD', 'A kill C SIGCONT -> ok', 'C getppid -> init'])
      assert.ok(lines.includes(line), line);
  });

  it('signal and end a process that a call has changed quietly', () => {
    const lines = linesOf('A sigaction SIGTERM catch; A atexit; A fork B');
    for (const line of ['signals B -> SIGTERM', 'effects B -> atexit']) assert.ok(lines.includes(line), line);
  });

  it('let a real system show that the locks of others stay, unless the script has a line that only a model can run', () => {
    const script = 'A mmap R; A mlock R; A fork B; B mlock R; B _exit 7';
    const [{ modelOnly, clauses }] = testsOf(entryOf(script));
    assert.deepEqual([modelOnly, clauses.includes('other-memory-locks-kept')], [undefined, true]);
    assert.ok(linesOf(script).includes('A locked R -> yes'));
    const [own] = testsOf(entryOf(`A iconv_open I; ${script}`));
    assert.ok(own.modelOnly && actionsOf(own.trace).some(({ name }) => name === 'lockers'));
    assert.ok(!linesOf(script).some((line) => line.startsWith('lockers')));
  });

  it('keep to what the kernel has', () => {
    const model = { name: 'plain', unsupported: ['waitpid', 'getppid', 'threads'] };
    const variant = buildVariant({ model });
    assert.deepEqual(testsOf(entryOf('A thread t; A fork B; B _exit 7'), variant), []);
    const [{ trace }] = testsOf(entryOf('A fork B; B fork C; B _exit 7'), variant);
    assert.deepEqual(actionsOf(trace).flatMap(needsOf), []);
    assert.deepEqual(
      actionsOf(trace)
        .slice(3)
        .filter(({ kind }) => kind === 'call')
        .map(({ name }) => name),
      ['wait'],
    );
  });

  it('are not asked of a script that some system cannot run, or of another clause', () => {
    assert.deepEqual(testsOf(entryOf('A fork B; A waitpid group:A; B setpgid B B; A getppid')), []);
    const locked = entryOf('A fork B; B setlk F; B _exit 7');
    assert.deepEqual(testsOf(locked)[0].clauses, ['record-locks-removed']);
    assert.deepEqual(testsOf(locked, posix, ['semadj-applied']), []);
  });
});
