const assert = require('node:assert/strict');
const { oracle } = require('../../../dist');
const { mutants, Reach } = require('../../../dist/tools/mutants');

const find = (pattern, fact) =>
  mutants.find(({ description, condition }) => pattern.test(description) && condition?.fact.id === fact);
const verdict = (mutant, trace) => oracle({ model: mutant.model() })(trace).verdict;

describe('the mutants', () => {
  it('have distinct IDs, spare the citations, and hold about a fifth out', () => {
    assert.equal(new Set(mutants.map(({ id }) => id)).size, mutants.length);
    assert.deepEqual(
      mutants.filter(({ description }) => /^drop `world\.(cite|decline)/.test(description)),
      [],
    );
    assert.ok(Math.abs(mutants.filter(({ heldOut }) => heldOut).length / mutants.length - 0.2) < 0.03);
  });

  it('make their change, in only the rules that can reach it', () => {
    const mutant = find(/^`0xff` becomes `127`/);
    assert.deepEqual(Object.keys(mutant.model().rules), ['reportedValue']);
    assert.equal(verdict(mutant, 'A fork B\nB _exit 255\nA wait -> B exited 127'), 'allowed');
    assert.equal(verdict(mutant, 'A fork B\nB _exit 255\nA wait -> B exited 255'), 'forbidden');
  });

  it('can stop a loop after the second turn that changes something', () => {
    const mutant = mutants.find(
      ({ id, description, condition }) =>
        /^reparentChildren/.test(id) && /second/.test(description) && !condition,
    );
    const three = 'A fork B\nB fork C\nB fork D\nB fork E\nB _exit 0\nD getppid -> init\nE getppid -> B';
    assert.equal(verdict(mutant, three), 'allowed');
  });

  it('are told as reached only where their site is, and their fact holds', () => {
    const reach = new Reach();
    const factsReached = (trace) => {
      reach.clear();
      assert.equal(oracle({ model: reach.model })(trace).verdict, 'allowed');
      return new Set(
        mutants.filter((mutant) => reach.has(mutant)).map(({ condition }) => condition?.fact.id),
      );
    };
    assert.ok(factsReached('A fork B\nA kill B SIGSTOP\nA kill B SIGKILL').has('stopped'));
    const plain = factsReached('A fork B\nB _exit 0');
    assert.ok(plain.has('exited') && !plain.has('stopped') && !plain.has('killed'));
    assert.ok(!reach.has(find(/^`0xff` becomes `127`/)));
  });
});
