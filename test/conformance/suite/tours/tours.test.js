const assert = require('node:assert/strict');
const { parseAction } = require('../../../../dist/traces/parse');
const { needsOf } = require('../../../../dist/traces/traits');
const { choicesFrom } = require('../../../../dist/model/random/walk');
const { buildVariant } = require('../../../../dist/model/loading/recipe');
const { emptyRun } = require('../../../../dist/conformance/suite/survey');
const { Ledger } = require('../../../../dist/conformance/suite/tours/ledger');
const { markOf } = require('../../../../dist/conformance/suite/tours/mark');
const { follow, spreads } = require('../../../../dist/conformance/suite/tours/shadow');
const { slipsOf } = require('../../../../dist/conformance/suite/tours/slips');
const { Theme } = require('../../../../dist/conformance/suite/tours/theme');
const { Tour } = require('../../../../dist/conformance/suite/tours/tour');

describe('tours', () => {
  const start = emptyRun(buildVariant());
  const runOf = (text, from = start) =>
    text.split('; ').reduce((run, line) => run.always(parseAction(line)), from);
  const slipAt = (run, pattern) => slipsOf(run, markOf(run), []).find(({ text }) => pattern.test(text));

  it('count a slip as caught only at a line that shows it', () => {
    const run = runOf('A block SIGTERM; A kill A SIGTERM; A exec');
    const shadow = { states: slipAt(run, /^loses caller .*\.pending /).states() };
    assert.ok(Array.isArray(follow(shadow, runOf('A getppid', run))));
    assert.equal(follow(shadow, runOf('A sigaction SIGTERM ignore', run)), 'void');
    assert.equal(follow(shadow, runOf('A sigpending', run)), 'caught');
  });

  it('follow a slip that shows only after an exit has carried it on', () => {
    const run = runOf('A fork B; B semop S 1 SEM_UNDO');
    const states = slipAt(run, /^does not set caller named .*semadj/).states();
    const [asked, ended] = ['A semval S', 'B _exit 0'].map((line) => runOf(line, run));
    assert.equal(spreads(states, follow({ states }, asked), asked), false);
    const later = follow({ states }, ended);
    assert.equal(spreads(states, later, ended), true);
    assert.equal(follow({ states: later }, runOf('A semval S', ended)), 'caught');
  });

  it('value a slip that was caught again under a new circumstance, but less', () => {
    const [plain, stopped] = ['', 'A kill B SIGSTOP; '].map((stop) =>
      slipAt(runOf(`A fork B; B setlk F; ${stop}A kill B SIGKILL`), /^keeps .*lockedBy/),
    );
    const ledger = new Ledger();
    const fresh = ledger.worthOf(stopped);
    ledger.noteCaught([plain]);
    assert.equal(ledger.worthOf(plain), 0);
    assert.ok(ledger.worthOf(stopped) > 0 && ledger.worthOf(stopped) < fresh / 2);
  });

  it('need nothing beyond their theme', () => {
    const [ledger, choose] = [new Ledger(), choicesFrom(5)];
    for (const family of ['waitid', 'processes', 'pipes', 'terminal']) {
      const { script, theme } = new Tour(start, new Theme(family, choose), ledger, choose);
      assert.ok(script.length >= 12, family);
      const allowed = [family, ...theme.beside, 'signals'];
      assert.deepEqual(
        script.flatMap(needsOf).filter((need) => !allowed.includes(need)),
        [],
      );
    }
  });
});
