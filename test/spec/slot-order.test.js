// Where a process stands in the table means nothing, so neither idle processes nor other names may change a verdict.
const assert = require('node:assert/strict');
const fc = require('fast-check');
const { oracle } = require('../../dist');
const { buildVariant } = require('../../dist/model/loading/recipe');
const { resultsOf, withResults } = require('../support/growing-scripts');
const { traceOf } = require('../support/traces');

const names = ['B', 'C', 'D', 'E'];
const idlers = ['I1', 'I2', 'I3', 'I4', 'I5'];

/** Fills the oracle's first eight slots, with processes that have no tie to `A`: another session, under init. */
const prologue = [
  'A fork Maker',
  'Maker setsid',
  ...idlers.map((idler) => `Maker fork ${idler}`),
  'Maker _exit 0',
  'A wait',
];

/** An idler leaves just before each fork, so that the child gets its slot. Others come and go in between. */
function amongIdlers(lines, leaving, visits) {
  const left = [...leaving];
  return lines.flatMap((line, at) => {
    const idle = [];
    if (visits.includes(at)) idle.push(`${left.at(-1)} fork V${at}`, `V${at} _exit 0`, `${left.at(-1)} wait`);
    if (line.includes(' fork ')) idle.push(`${left.shift()} _exit 0`);
    return [...idle.map((text) => ({ text })), { text: line, isOwn: true }];
  });
}

const anyone = fc.constantFrom('A', ...names);
const callOf = (...texts) =>
  fc
    .tuple(anyone, fc.constantFrom(...texts), anyone, anyone)
    .map(([actor, text, q, r]) => `${actor} ${text.replace(/\bQ\b/, q).replace(/\bR\b/, r)}`);

// prettier-ignore
const anyCall = callOf(
  'setpgid Q R', 'setpgid Q R', 'setsid', 'ctty T', 'tcsetpgrp T Q', 'subreaper', 'kill Q SIGSTOP', 'killpg Q SIGSTOP',
  'killpg Q SIGCONT', 'killpg Q SIGKILL', 'sigaction SIGCHLD catch SA_NOCLDWAIT', 'sigaction SIGHUP catch', 'wait',
  'waitpid group:Q WUNTRACED', 'waitpid any WNOHANG', 'setlkw F', 'semop S -1', 'semop S 1 SEM_UNDO', '_exit 0',
);

/** A family of five, some of whom end, and then all that can be asked of them. */
const scripts = fc
  .record({
    adopter: fc.subarray(['A subreaper', 'A sigaction SIGCHLD catch', 'A block SIGCHLD'], { minLength: 2 }),
    parents: fc.tuple(fc.constantFrom('B', 'B', 'C'), fc.constantFrom('B', 'B', 'A', 'D')),
    before: fc.array(anyCall, { maxLength: 4 }),
    ending: fc.shuffledSubarray(['C', 'D', 'E'], { minLength: 1 }),
    after: fc.array(anyCall, { maxLength: 3 }),
  })
  .map(({ adopter, parents, before, ending, after }) => [
    ...adopter,
    ...['A fork B', 'B fork C', `${parents[0]} fork D`, `${parents[1]} fork E`],
    ...before,
    ...[...ending, 'B'].map((name) => `${name} _exit ${names.indexOf(name)}`),
    ...after,
    ...['A unblock SIGCHLD', 'siginfo A', 'A wait', ...names.map((name) => `state ${name}`)],
  ]);

describe('the order of the process table', () => {
  for (const profile of ['posix', 'linux']) {
    it(`changes nothing that a line may show under ${profile}, and so no verdict`, () => {
      const variant = buildVariant({ profile });
      const property = fc.property(
        scripts,
        fc.array(fc.nat(9), { minLength: 8, maxLength: 8 }),
        fc.shuffledSubarray(idlers, { minLength: idlers.length }),
        fc.array(fc.nat(20), { maxLength: 2 }),
        fc.shuffledSubarray(['Z', 'Y', ...names], { minLength: names.length }),
        fc.nat(60),
        (script, picks, leaving, visits, newNames, spoiled) => {
          const lines = withResults(script, picks, variant);
          // About a third of the traces get a result that is forbidden.
          if (spoiled < lines.length)
            lines[spoiled] = lines[spoiled].replace(/^([A-E] .*) -> .*/, '$1 -> EINTR');
          const rename = (text) => text.replace(/\b[B-E]\b/g, (name) => newNames[names.indexOf(name)]);
          const expected = resultsOf(lines, variant).map((results) => results.map(rename).sort());

          const crowded = [
            ...prologue.map((text) => ({ text })),
            ...amongIdlers(lines.map(rename), leaving, visits),
          ];
          const texts = crowded.map(({ text }) => text);
          const found = resultsOf(texts, variant).filter((_, at) => crowded[at].isOwn);
          assert.deepEqual(found, expected, texts.join('\n'));
        },
      );
      const numRuns = Number(process.env.SLOT_ORDER_RUNS ?? (profile === 'posix' ? 15 : 30));
      fc.assert(property, { seed: 5, numRuns, unbiased: true, endOnFailure: true });
    });
  }

  it("does not decide which of the zombies that it inherits an adopter's handler hears of", () => {
    const adoption =
      'A subreaper;A sigaction SIGCHLD catch;A block SIGCHLD;A fork B;B fork C;B fork D;B fork E;' +
      'C _exit 1;D _exit 2;B _exit 3;A unblock SIGCHLD;siginfo A';
    const results = resultsOf([adoption], buildVariant({ profile: 'linux' })).at(-1);
    assert.deepEqual(results, ['C exited 1', 'D exited 2']);
  });

  it('need not be tried in every permutation for an adopter of eight zombies', () => {
    const zombies = Array.from({ length: 8 }, (_, at) => `B fork Z${at};Z${at} _exit ${at}`).join(';');
    const adoption = `A subreaper;A sigaction SIGCHLD catch;A block SIGCHLD;A fork B;${zombies};B _exit 0`;
    assert.equal(resultsOf([adoption, 'A unblock SIGCHLD;siginfo A'], buildVariant()).at(-1).length, 9);
  });

  it('does not decide the order of the signals for zombies that SA_NOCLDWAIT discards', () => {
    const readings = { 'repeated-signal': 'queued', 'handler-with-zombie': 'silent' };
    const ends = ['B', 'C'].map((name) => `${name} _exit 0;* teardown ${name} status`).join(';');
    const discarded = `stepwise;A sigaction SIGCHLD catch;A fork B;A fork C;${ends};A sigaction SIGCHLD catch SA_NOCLDWAIT;state B -> gone`;
    const results = resultsOf([discarded, '* deliver A SIGCHLD;siginfo A'], buildVariant({ readings }));
    assert.deepEqual(results.at(-1), ['B exited 0', 'C exited 0']);
  });

  it('gives setpgid the same errors for two processes that are gone, once their slots are used again', () => {
    const gone = (name) => `A fork ${name};${name} _exit 0;A wait`;
    const later = Array.from({ length: 7 }, (_, at) => `A fork I${at}`).join(';');
    for (const between of ['settle', later]) {
      const trace = traceOf(`${gone('B')};${gone('C')};${between};A setpgid B C -> EPERM`);
      assert.equal(oracle()(trace).verdict, 'allowed');
    }
  });

  it('allows a run of Linux in which a younger child has the earlier slot', () => {
    const path = require.resolve('../cases/slot-order.allowed.trace');
    const text = require('node:fs').readFileSync(path, 'utf8');
    for (const profile of ['posix', 'linux']) assert.equal(oracle({ profile })(text).verdict, 'allowed');
  });
});
