// Tests a simulator against POSIX on random scripts. It needs mocha and fast-check 4.
//
//   npx mocha simulator.test.js          passes
//   BUG=1 npx mocha simulator.test.js    fails, with a script of a few lines
const assert = require('node:assert/strict');
const fc = require('fast-check');
const { it } = require('mocha');
const { formatTrace, oracle, scripts } = require('exitspec');
const { Simulator } = require('./simulator');

/** Runs the script, and gives it back with each line's result. */
function run(script, simulator) {
  const lines = script.lines.map(({ actions: [action] }) => {
    const { actor, name, args } = action;
    const result = actor === undefined ? simulator[name](...args) : simulator[name](actor, ...args);
    return { actions: [{ ...action, result }] };
  });
  return { ...script, lines };
}

it('gives only results that POSIX allows', () => {
  const judge = oracle();
  const conforms = fc.property(scripts({ only: ['fork', '_exit', 'wait', 'getppid'] }), (script) => {
    const trace = run(script, new Simulator({ bug: process.env.BUG === '1' }));
    const { verdict, reason } = judge(trace);
    assert.ok(verdict === 'allowed', `${reason}\n${formatTrace(trace)}`);
  });
  fc.assert(conforms, { seed: 1 });
}).timeout(60_000);
