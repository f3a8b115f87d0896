// Choosing standard.tsv again takes minutes. So its scripts are run under today's rules, and each must still
// show the event and the fact that it was chosen for.
const assert = require('node:assert/strict');
const { readFileSync } = require('node:fs');
const { Trials } = require('../../../dist/conformance/suite/situations/trials');
const {
  parseEntries,
  standardFile,
  standardTests,
} = require('../../../dist/conformance/suite/selection/standard');
const { buildVariant } = require('../../../dist/model/loading/recipe');

/** The lines of the file, of those given, that today's rules do not bear out. */
function staleAmong(lines) {
  const trials = new Trials();
  return lines.filter((line) => {
    const [kind, event, fact] = line.split('\t');
    const entries = parseEntries(line);
    const calls = entries[0].script.filter(([action]) => action.kind === 'call');
    const trial = trials.of(calls.map((actions) => ({ actions })));
    const runsWhole = trial?.length === calls.flat().length;
    // A tour is chosen for its calls, and not for one event. It may need its observations to go on.
    if (kind === 'tour')
      return !runsWhole && standardTests(buildVariant(), [], () => {}, entries).length === 0;
    if (!runsWhole) return true;
    const isIt = (each) =>
      each.kind === kind &&
      each.text === event &&
      (fact === '' || each.facts.some(({ text }) => text === fact));
    return !trial.eventsAs(true).some(isIt);
  });
}

describe('the shipped scripts show what they were chosen for (`make suite` renews them)', () => {
  const lines = readFileSync(standardFile, 'utf8').trimEnd().split('\n');

  it('in a sample', () => assert.deepEqual(staleAmong(lines.filter((_, at) => at % 40 === 0)), []));

  it('all of them @slow', () => assert.deepEqual(staleAmong(lines), []));

  it('but a script that shows something else is noticed', () => {
    const line = 'call\t_Exit 127 does not return\t\tA fork B\tB _Exit 255';
    assert.deepEqual(staleAmong([line]), [line]);
  });
});
