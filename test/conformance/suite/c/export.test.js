// The text of exported C tests. run.test.js builds and runs some.
const assert = require('node:assert/strict');
const { parseTrace } = require('../../../../dist/traces/parse');
const { judge } = require('../../../../dist/model/oracle/judge');
const { buildVariant } = require('../../../../dist/model/loading/recipe');
const { InputError } = require('../../../../dist/spec/errors');
const { exportC, suiteTestC, supportFiles, whyNotInC } = require('../../../../dist/conformance/suite/c');
const { casesIn, traceOf } = require('../../../support/targets');

const posix = buildVariant();
const exported = (text, variant = posix) => exportC(traceOf(text), variant, { name: 'case' });
const checksOf = (source) => /^BEGIN_TEST[^]*^END_TEST/m.exec(source)[0];
const shell = `A fork B; B setpgid B B; B sigaction SIGHUP catch; A kill B SIGSTOP; A _exit 0`;

describe('exportC', () => {
  it('puts the test first, and defines only the calls that it makes', () => {
    const source = exported('A fork B; B _exit 3; A waitpid B WNOHANG');
    assert.ok(source.indexOf('\nEND_TEST') < source.indexOf('#include'));
    const defined = [...source.matchAll(/^ +CALL\((\w+),/gm)].map(([, name]) => name);
    assert.deepEqual(defined, ['fork', '_exit', 'waitpid', 'settle']);
    assert.doesNotMatch(source, /semget|posix_openpt|#include "/);
  });

  it('leaves the runtime out of a test in a folder', () => {
    const source = suiteTestC(traceOf(shell), posix, { name: 'jobs/shell' });
    assert.match(source, /#include "\.\.\/exitspec\.h"/);
    assert.ok(source.split('\n').length < 50);
  });

  it('expects what the variant allows, whatever the arrows say', () => {
    const text = (arrow) => `A fork B; B _exit 0x1234; A waitid B WEXITED ${arrow}`;
    const check = (source) => /EXPECT\("(B[^"]*)"/.exec(source)[1];
    for (const arrow of ['', '-> B exited 0x1234', '-> B exited 0x34', '-> ECHILD']) {
      assert.equal(check(exported(text(arrow))), 'B exited 4660');
      assert.equal(check(exported(text(arrow), buildVariant({ profile: 'linux' }))), 'B exited 52');
    }
  });

  it('accepts every allowed result, though an arrow picks one', () => {
    const text = 'A sigaction SIGCHLD catch SA_NOCLDWAIT; A fork B; B _exit 0; signals A';
    assert.match(exported(`${text} -> none`), /EXPECT\("SIGCHLD \| none"/);
    assert.equal(checksOf(exported(`${text} -> none`)), checksOf(exported(`${text} -> SIGCHLD`)));
  });

  it('branches only while a result matters to a later line', () => {
    const race = 'A fork B; B _exit 3 || A kill B SIGKILL';
    assert.doesNotMatch(checksOf(exported(`${race}; A wait; A wait`)), /PATH/);
    const checks = checksOf(exported(`${race}; A waitid B WEXITED WNOWAIT; A getppid; A wait; A wait`));
    assert.equal(checks.match(/ON_PATH\(1\)/g).length, 2);
  });

  it('names the clause that judge blames, for every forbidden pair', () => {
    const forbidden = casesIn('pairs').filter(({ file }) => file.includes('.forbidden.'));
    const runnable = forbidden.filter(({ trace }) => whyNotInC(trace) === null);
    assert.ok(runnable.length > 30);
    for (const { file, trace } of runnable) {
      const { line, clause } = judge(trace, posix);
      const steps = checksOf(exportC(trace, posix, { name: file })).split(' LINE');
      const step = steps.find((text) => text.startsWith(`(${line}, `));
      assert.ok(step.includes(`, CLAUSE_${clause.toUpperCase().replaceAll('-', '_')})`), file);
    }
  });

  it('checks that a caller which must be dead is dead, and ends there', () => {
    const checks = checksOf(exported('A fork B; A kill B SIGTERM; B getppid -> A; A wait'));
    assert.match(checks, /"B getppid"\)\s+EXPECT\("cannot", /);
    assert.doesNotMatch(checks, /A wait/);
  });

  it('numbers the lines itself where their numbers do not tell them apart', () => {
    const { lines } = parseTrace('A fork B\nA getppid');
    const trace = { mode: 'settled', lines: lines.map((line) => ({ ...line, number: 7 })) };
    assert.match(exportC(trace, posix, { name: 'case' }), /LINE\(1, "A fork B"\)[^]*LINE\(2, "A getppid"\)/);
  });

  it('skips where the variant leaves a call out', () => {
    assert.match(
      checksOf(exported('A semop S 1', buildVariant({ without: ['XSI'] }))),
      /SKIP\(.*not selected/,
    );
  });
});

describe('whyNotInC', () => {
  it('has nothing against a settled trace, with or without a race', () => {
    assert.equal(whyNotInC(traceOf(`${shell}; B fork C; B _exit 0 || C _exit 0`)), null);
  });

  for (const [text, reason] of [
    ['A mmap R; lockers R', /"lockers R" is for models only/],
    ['unsettled; A fork B', /unsettled.*cannot be forced/],
    ['stepwise; A fork B; A kill B SIGTERM; * deliver B SIGTERM', /stepwise.*cannot be forced/],
    [Array.from({ length: 256 }, (_, count) => `A fork P${count}`).join(';'), /at most 256 processes/],
  ]) {
    it(`gives a reason, which the test prints too: ${reason.source}`, () => {
      assert.match(whyNotInC(traceOf(text)), reason);
      assert.match(checksOf(exported(text)).replaceAll('\\"', '"'), reason);
    });
  }
});

describe('supportFiles', () => {
  it('refuses a name that make or the shell would take for something else', () => {
    for (const name of ['', 'a b', '$(id)', '-f', '../x', 'a:b', 'a//b', 'check', 'Makefile', 'all-tests'])
      assert.throws(() => supportFiles([name]), InputError);
  });
});
