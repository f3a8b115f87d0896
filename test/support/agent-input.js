// Input for the agent that is nearly right, so that it gets past the first check.
const fc = require('fast-check');
const { calls, observations, signals } = require('../../dist/spec/vocabulary');

const names = [...Object.keys(calls), ...Object.keys(observations)];
const argument = fc.oneof(
  fc.constantFrom('A', 'B', 'A.t', 'X', 'X.r', 'X.w', 'any', 'group:B', 'group:', 'init', 'catch', 'WNOHANG'),
  fc.constantFrom('0', '-1', '0x', '0x7fffffff', '99999999999999999999', '||', '->', '#', '%n%s', ...signals),
  fc.constantFrom('x'.repeat(64), 'x'.repeat(65), 'x'.repeat(5000)),
  fc.string({ unit: 'binary', maxLength: 6 }).map((text) => text.replaceAll('\n', '')),
);
const action = fc
  .tuple(
    fc.constantFrom('A', 'B', 'A.t', ''),
    fc.constantFrom(...names),
    fc.array(argument, { maxLength: 3 }),
  )
  .map((words) => words.flat().join(' '));
const line = fc.array(action, { minLength: 1, maxLength: 2 }).map((actions) => actions.join(' || '));

const arbitraryRequest = fc
  .tuple(fc.constantFrom('settled', 'unsettled'), fc.array(line, { maxLength: 3 }))
  .map(([mode, lines]) => [`begin ${mode}`, 'A fork B', 'A thread t', ...lines, 'end', ''].join('\n'));

module.exports = { arbitraryRequest };
