const assert = require('node:assert/strict');
const { cpSync, mkdirSync, symlinkSync } = require('node:fs');
const { join } = require('node:path');
const fc = require('fast-check');
const { formatTrace, InputError, oracle, parseTrace, scripts } = require('../../../dist');
const { portableResults } = require('../../../dist/conformance/suite/selection/behaviours');
const { buildVariant } = require('../../../dist/model/loading/recipe');
const { choicesFrom } = require('../../../dist/model/random/choices');
const { editsWeighted } = require('../../../dist/model/random/edits');
const { Script } = require('../../../dist/model/random/script');
const { SettledRuns } = require('../../../dist/model/random/settled');
const { actionsOf, lengthOf } = require('../../../dist/traces/trace');
const { execute, root, scratch } = require('../../support/cli');
const { traceOf } = require('../../support/traces');

const posix = buildVariant();
const textOf = (script) => formatTrace(script).trimEnd().replaceAll('\n', '; ');
const wordsOf = (options) =>
  new Set(
    fc
      .sample(scripts(options), { seed: 1, numRuns: 15 })
      .flatMap(actionsOf)
      .flatMap(({ kind, name, args }) => (kind === 'call' ? [name, ...args] : [])),
  );

describe('scripts()', () => {
  it('gives scripts without results that every conforming system can run, the same for one seed', () => {
    const sample = (seed, numRuns) => fc.sample(scripts({ maxCalls: 12 }), { seed, numRuns });
    const all = sample(4, 20);
    for (const script of all) {
      assert.equal(formatTrace(parseTrace(formatTrace(script))), formatTrace(script));
      assert.ok(actionsOf(script).every(({ result }) => result === undefined));
      assert.ok(lengthOf(script) >= 1 && lengthOf(script) <= 12, textOf(script));
      assert.equal(portableResults(script, posix).length, script.lines.length, textOf(script));
      assert.equal(oracle()(script).verdict, 'allowed');
    }
    assert.deepEqual(sample(4, 2), all.slice(0, 2));
    assert.notDeepEqual(sample(5, 2), all.slice(0, 2));
  });

  it('keeps to the calls, flags and signals that it is given', () => {
    const words = wordsOf({ only: ['processes', 'kill'], unsupported: ['exit', 'WUNTRACED', 'SIGKILL'] });
    for (const word of ['fork', '_exit', 'waitpid', 'kill', 'WNOHANG']) assert.ok(words.has(word), word);
    for (const word of ['exit', 'WUNTRACED', 'SIGKILL', 'setsid', 'quick_exit'])
      assert.ok(!words.has(word), word);
  });

  it('has a call that only a model can make only if it is named', () => {
    assert.deepEqual(
      [...wordsOf({ only: ['tables'] })].filter((word) => /open/.test(word)),
      ['opendir'],
    );
    assert.ok(wordsOf({ only: ['iconv_open'] }).has('iconv_open'));
  });

  it('shrinks a failure to the lines that it needs, and finds it again from its path', () => {
    const isKill = ({ name, actor, args }) => name === 'kill' && actor !== args[0];
    const neverKills = fc.property(scripts(), (script) => !actionsOf(script).some(isKill));
    const { counterexample, counterexamplePath: path } = fc.check(neverKills, { seed: 2 });
    assert.equal(lengthOf(counterexample[0]), 2, textOf(counterexample[0]));
    assert.match(fc.stringify(counterexample), /^\[\n {2}A fork B\n {2}[AB] kill [AB] \w+\n/);
    assert.deepEqual(
      fc.check(neverKills, { seed: 2, path, endOnFailure: true }).counterexample,
      counterexample,
    );
  });

  it('gives copies, which a test may change', () => {
    const arbitrary = scripts({ only: ['fork'], maxCalls: 1 });
    const first = () => fc.sample(arbitrary, { seed: 1, numRuns: 1 })[0];
    first().lines[0].actions[0].args[0] = 'changed';
    assert.match(textOf(first()), /^A fork B/);
  });

  for (const [options, message] of [
    ['linux', /Did you mean { profile: 'linux' }\?/],
    [{ calls: 5 }, /unknown option "calls"/],
    [{ only: 'fork' }, /Did you mean \['fork'\]\?/],
    [{ only: ['frok'] }, /frok.*fork/],
    [{ unsupported: ['SIGKIL'] }, /SIGKILL/],
    [{ maxCalls: 1.5 }, /"maxCalls" must be a whole number/],
    [{ maxCalls: 0 }, /no call that a script could start with/],
    [{ only: [] }, /no call that a script could start with/],
    [{ only: ['read'] }, /no call that a script could start with/],
    [{ only: ['quick_exit'], edition: 2017 }, /no call that a script could start with/],
  ]) {
    it(`refuses ${JSON.stringify(options)}`, () =>
      assert.throws(
        () => scripts(options),
        (error) => error instanceof InputError && message.test(error.message),
      ));
  }

  it('tests the example simulator in mocha, with a fast-check of its own @slow', async () => {
    const cwd = scratch();
    cpSync(join(root, 'examples/simulator'), cwd, { recursive: true });
    mkdirSync(join(cwd, 'node_modules'));
    cpSync(join(root, 'node_modules/fast-check'), join(cwd, 'node_modules/fast-check'), { recursive: true });
    symlinkSync(root, join(cwd, 'node_modules/exitspec'));
    for (const name of ['mocha', 'pure-rand'])
      symlinkSync(join(root, 'node_modules', name), join(cwd, 'node_modules', name));
    const mocha = (BUG) =>
      execute(process.execPath, [require.resolve('mocha/bin/mocha.js'), 'simulator.test.js'], {
        cwd,
        env: { BUG },
      });
    assert.match((await mocha('0')).out, /1 passing/);
    const { status, out } = await mocha('1');
    assert.equal(status, 1);
    const lines = /Counterexample: \[\n([^\]]*)\]/.exec(out)[1].trim().split(/\n\s*/);
    assert.deepEqual(lines, ['A fork B', 'B _exit 0', 'state B', 'A _exit 0', 'state A', 'state B']);
  });
});

describe('a script that is edited', () => {
  const empty = Script.empty(new SettledRuns(posix, { mostOpen: 6 }));
  const rerun = (lines) => textOf(empty.rewritten(lines));
  const linesOf = (text) => traceOf(text).lines.map(({ actions }) => ({ actions }));

  it('gets the usual names, and loses the lines that cannot be made', () => {
    const lines = linesOf(
      'A fork P; A fork Q; P _exit 1; P fork R; R getppid; Q setlk Z; A setlk Y; A getlk Z',
    );
    assert.equal(rerun(lines), 'A fork B; A fork C; B _exit 1; C setlk F; A setlk G; A getlk F');
    assert.equal(rerun(lines.slice(1, 6)), 'A fork B; B setlk F');
    assert.equal(rerun(linesOf('A pipe P; A pipe Q; A close P.w; A read Q').slice(1)), 'A pipe X; A read X');
    assert.equal(
      rerun([
        ...linesOf('A thread t'),
        { actions: [{ ...linesOf('A return 1')[0].actions[0], actor: 'A.t' }] },
      ]),
      'A thread t',
    );
  });

  for (const [name, wanted] of Object.entries({
    twinProcess: 'A fork B; A fork C; B setlk F; C setlk F; B _exit 7',
    twinResource: 'A fork B; B setlk F; B setlk G; B _exit 7',
    interpose: 'A subreaper; A fork B; B fork C; B _exit 7; C setlk F; C _exit 7',
    delegate: 'A fork B; B thread t; B.t setlk F; B _exit 7',
  })) {
    it(`can become another by ${name}`, () => {
      const [edit, choose] = [editsWeighted({ [name]: 1 }), choicesFrom(1)];
      const lines = linesOf('A fork B; B setlk F; B _exit 7');
      assert.ok(Array.from({ length: 60 }, () => rerun(edit(lines, choose))).includes(wanted));
    });
  }
});
