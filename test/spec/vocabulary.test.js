const assert = require('node:assert/strict');
const { parseAction } = require('../../dist/traces/parse');
const { renameResult, setDifference, valueOf } = require('../../dist/traces/results');
const { mayBlock, newcomerOf, observationsAfter, roleOf } = require('../../dist/traces/traits');
const { calls, families, observations } = require('../../dist/spec/vocabulary');

describe('the declarations of calls', () => {
  it('refer only to calls, observations and flags that exist', () => {
    for (const [name, { plainer, shownBy, blocks, flags = [], flagOptions = {} }] of Object.entries(calls)) {
      assert.ok(plainer === undefined || calls[plainer].plainer === undefined, name);
      assert.ok(shownBy === undefined || shownBy in observations, name);
      const named = [...Object.keys(flagOptions), ...(typeof blocks === 'string' ? [blocks] : [])];
      for (const flag of named) assert.ok(flags.includes(flag), `${name} ${flag}`);
    }
  });

  it('give values to every number, and a call to every family', () => {
    for (const [name, { parameters, values }] of Object.entries(calls))
      assert.equal(values !== undefined, parameters.includes('int') || parameters.includes('short'), name);
    assert.deepEqual(new Set(Object.values(calls).map(({ family }) => family)), new Set(families));
  });

  it('tell what a line does, whatever its spelling suggests', () => {
    const lines = ['A atexit', 'A quick_exit 1', 'A kill A SIGTERM', 'A kill A 0', 'A wait'].map(parseAction);
    assert.deepEqual(lines.map(roleOf), ['builds', 'ends', 'ends', 'builds', 'asks']);
    const waits = ['A waitpid any', 'A waitpid any WNOHANG', 'A semop S -1', 'A semop S -1 IPC_NOWAIT'];
    assert.deepEqual(waits.map(parseAction).map(mayBlock), [true, false, true, false]);
    assert.deepEqual(newcomerOf(parseAction('B.u thread t')), { kind: 'thread', name: 'B.t' });
    assert.deepEqual(observationsAfter(parseAction('A sigaction SIGCHLD catch')), ['signals', 'siginfo']);
  });
});

describe('a result', () => {
  const [wait, lockers, getppid] = ['A wait', 'lockers R', 'A getppid'].map(parseAction);

  it('is read by the form that its line declares', () => {
    assert.deepEqual(valueOf(wait, 'B exited 3'), {
      form: 'report',
      child: 'B',
      change: 'exited',
      detail: '3',
    });
    assert.deepEqual(valueOf(lockers, 'none'), { form: 'set', members: [] });
    assert.equal(valueOf(getppid, 'EVE').form, 'name');
    assert.equal(valueOf(wait, 'ECHILD').form, 'errno');
    assert.deepEqual(setDifference(lockers, 'A B', ['C', 'A']), [{ member: 'B', extra: true }]);
  });

  it('has every process in it renamed', () => {
    const rename = (name) => ({ A: 'Z', B: 'C' })[name] ?? name;
    assert.equal(renameResult(wait, 'B killed SIGHUP', rename), 'C killed SIGHUP');
    assert.equal(renameResult(lockers, 'A B', rename), 'C Z');
  });
});
