const assert = require('node:assert/strict');
const { roughCut } = require('../../../dist/conformance/triage/rough-cut');
const { shrink } = require('../../../dist/counterexamples/shrink');
const { simplifications } = require('../../../dist/counterexamples/simplifications');
const { textOf, wellFormed } = require('../../../dist/traces/edits');
const { traceOf } = require('../../support/targets');

describe('the rough cut of a long trace', () => {
  const noise = (name) =>
    `A fork ${name}; ${name} setsid; state A; B block SIGHUP; ${name} _exit 3; A getppid`;
  const long = traceOf(
    `A fork B; ${noise('C')}; B kill B SIGTSTP; ${noise('D')}; A kill B SIGCONT; ${noise('E')}; B exit 7; A wait`,
  );

  function shrunk(simpler) {
    let tries = 0;
    const text = textOf(
      shrink(long, {
        simpler,
        stillFails(step) {
          tries++;
          const kept = wellFormed(step);
          return /B kill B SIG.*ST[^]*A kill B SIGCONT[^]*B _?exit[^]*wait$/.test(textOf(kept))
            ? kept
            : undefined;
        },
      }),
    );
    return { text, tries };
  }

  it('leaves the needed lines in their plainest forms, with fewer tries than starting again takes', () => {
    const [rough, thorough] = [shrunk(roughCut()), shrunk(simplifications)];
    assert.equal(
      rough.text,
      textOf(traceOf('A fork B; B kill B SIGSTOP; A kill B SIGCONT; B _exit 0; A wait')),
    );
    assert.ok(rough.tries < thorough.tries / 2, `${rough.tries} against ${thorough.tries}`);
  });
});
