const assert = require('node:assert/strict');
const { parseAction } = require('../../../../dist/traces/parse');
const { needsOf } = require('../../../../dist/traces/traits');
const { buildVariant } = require('../../../../dist/model/loading/recipe');
const { emptyRun } = require('../../../../dist/model/random/settled');
const { Scores } = require('../../../../dist/conformance/suite/tours/scores');
const { summaryOf } = require('../../../../dist/conformance/suite/tours/summary');
const { follow, spreads } = require('../../../../dist/conformance/suite/tours/mutant');
const { mutationsOf } = require('../../../../dist/conformance/suite/tours/mutations');
const { tours } = require('../../../../dist/conformance/suite/tours');

describe('tours', () => {
  const start = emptyRun(buildVariant());
  const runOf = (text, from = start) =>
    text.split('; ').reduce((run, line) => run.always(parseAction(line)), from);
  const mutationAt = (run, pattern) =>
    mutationsOf(run, summaryOf(run), []).find(({ text }) => pattern.test(text));

  it('count a mutation as killed only at a line that shows it', () => {
    const run = runOf('A block SIGTERM; A kill A SIGTERM; A exec');
    const mutant = { states: mutationAt(run, /^loses caller .*\.pending /).states() };
    assert.ok(Array.isArray(follow(mutant, runOf('A getppid', run))));
    assert.equal(follow(mutant, runOf('A sigaction SIGTERM ignore', run)), 'lost');
    assert.equal(follow(mutant, runOf('A sigpending', run)), 'killed');
  });

  it('follow a mutation that shows only after an exit has carried it on', () => {
    const run = runOf('A fork B; B semop S 1 SEM_UNDO');
    const states = mutationAt(run, /^does not set caller named .*semadj/).states();
    const [asked, ended] = ['A semval S', 'B _exit 0'].map((line) => runOf(line, run));
    assert.equal(spreads(states, follow({ states }, asked), asked), false);
    const later = follow({ states }, ended);
    assert.equal(spreads(states, later, ended), true);
    assert.equal(follow({ states: later }, runOf('A semval S', ended)), 'killed');
  });

  it('value a mutation that was killed again under a new circumstance, but less', () => {
    const [plain, stopped] = ['', 'A kill B SIGSTOP; '].map((stop) =>
      mutationAt(runOf(`A fork B; B setlk F; ${stop}A kill B SIGKILL`), /^keeps .*lockedBy/),
    );
    const scores = new Scores();
    const fresh = scores.worthOf(stopped);
    scores.noteKilled([plain]);
    assert.equal(scores.worthOf(plain), 0);
    assert.ok(scores.worthOf(stopped) > 0 && scores.worthOf(stopped) < fresh / 2);
  });

  it('need nothing beyond their theme', () => {
    for (const family of ['waitid', 'processes', 'pipes', 'terminal']) {
      const [{ script, theme }] = tours(5, [family]);
      assert.ok(script.length >= 12, family);
      const allowed = [family, ...theme.beside, 'signals'];
      assert.deepEqual(
        script.flatMap(needsOf).filter((need) => !allowed.includes(need)),
        [],
      );
    }
  });
});
