const assert = require('node:assert/strict');
const { parseTrace } = require('../../../dist');
const { turn, watched } = require('../../../dist/model/semantics/watched');
const { mutants } = require('../../../dist/tools/mutants');
const { fatesOf } = require('../../../dist/tools/mutants/arrows');

describe('scoring by arrows', () => {
  it('catches a mutant only at a test whose arrows it cannot give, though another has looped before', () => {
    const loop = watched('a loop', () => {
      for (;;) turn();
    });
    assert.throws(loop, /loops for ever/);
    const mutant = mutants.find(({ description }) => description.startsWith('`0xff` becomes `127`'));
    const testOf = (value) => ({
      name: `${value}`,
      trace: parseTrace(`A fork B\nB _exit ${value}\nA wait -> B exited ${value}`),
    });
    assert.equal(fatesOf([mutant], [testOf(7)]).size, 0);
    assert.deepEqual(fatesOf([mutant], [testOf(7), testOf(128)]).get(mutant), {
      verdict: 'caught',
      test: '128',
    });
  });
});
