// A kernel may wake a blocked thread for nothing. The thread tries its call again, and no program can tell.
const assert = require('node:assert/strict');
const fc = require('fast-check');
const { oracle } = require('../../dist');
const { buildVariant } = require('../../dist/model/loading/recipe');
const { calls } = require('../../dist/spec/vocabulary');
const { resultsOf, withResults } = require('../support/growing-scripts');
const { caseModel } = require('../support/models');
const { traceOf } = require('../support/traces');

/** After each of these rules, it may wake any one blocked thread. */
const restless = {
  name: 'restless',
  rules(standard) {
    const waking =
      (name) =>
      (world, ...rest) => {
        const result = standard[name](world, ...rest);
        const threads = world.processes.slice(1).flatMap((process) => process.threads);
        const thread = world.anyOf([null, ...threads.filter(({ blockedIn, woken }) => blockedIn && !woken)]);
        if (thread !== null) thread.woken = true;
        return result;
      };
    const names = ['getppid', 'wakeBlocked', 'wakeWaiters', 'terminate', 'stopProcess'];
    return Object.fromEntries(names.map((name) => [name, waking(name)]));
  },
};

const family = [
  'A sigaction SIGHUP ignore',
  'A pipe X',
  'A fork B',
  'B fork C',
  'B fork D',
  'B thread t',
  'B thread u',
];
const anyTime = ['A kill B SIGSTOP', 'A kill B SIGCONT', 'C _exit 1', 'D _exit 2'];
const regroupings = [
  'C setpgid C C',
  'D setpgid D D',
  'D setpgid D C',
  'B.u setpgid B B',
  'C kill C SIGSTOP',
];

/** For each call that can block: the ways to make B block in it, and lines that bear on it. */
// prettier-ignore
const themes = {
  wait: [[['B.t wait', 'B wait']], []],
  waitpid: [[['B waitpid own'], ['B waitpid group:A WUNTRACED'], ['C setpgid C C', 'B waitpid group:C'],
    ['B subreaper', 'C fork E', 'E kill E SIGSTOP', 'B waitpid E WUNTRACED', 'B waitpid any WUNTRACED']], regroupings],
  waitid: [[['B.t waitid any WEXITED WNOWAIT', 'B waitid C WEXITED'], ['B waitid any WSTOPPED']], ['C kill C SIGSTOP']],
  read: [[['B read X'], ['B read X', 'B.t close X.r']], ['B.u close X.r', 'A write X.w', 'D read X']],
  setlkw: [[['B setlk F', 'C setlk L', 'B setlkw L'], ['C setlk L', 'D setlk F', 'B setlkw L', 'C setlkw F']],
    ['C setlkw F', 'D setlkw L', 'B.t setlk F', 'C unlock L', 'D unlock F']],
  semop: [[['B semop S -300 SEM_UNDO'], ['B semop S 1', 'B semop S 0']], ['A semop S 1', 'A semop S 299', 'C semop S -1', 'A semop T 1']],
  mutex_lock: [[['B mutex_lock M', 'C mutex_lock N', 'B mutex_lock N']], ['C mutex_lock M', 'C mutex_unlock N']],
  spin: [[['B spin']], []],
};

const looks = ['B returns', 'B.t returns', 'C returns'];

function scriptsFor([starts, lines]) {
  const rest = fc.array(fc.constantFrom(...lines, ...lines, ...anyTime), { minLength: 1, maxLength: 3 });
  return fc
    .tuple(fc.constantFrom(...starts), rest)
    .map(([start, middle]) => [
      ...family,
      ...start,
      ...middle.flatMap((line) => [line, ...looks, 'A getppid', ...looks]),
    ]);
}

describe('waking a blocked thread for nothing', () => {
  it('is tried on every call that can block', () => {
    const blocking = Object.keys(calls).filter((name) => calls[name].blocks);
    assert.deepEqual(Object.keys(themes).sort(), blocking.sort());
  });

  for (const [call, theme] of Object.entries(themes)) {
    it(`changes no trace with a blocked ${call}`, () => {
      for (const profile of ['posix', 'linux']) {
        const [standard, model] = [buildVariant({ profile }), buildVariant({ profile, model: restless })];
        const picks = fc.array(fc.nat(5), { minLength: 7, maxLength: 7 });
        const property = fc.property(scriptsFor(theme), picks, (script, picks) => {
          const lines = withResults(script, picks, standard);
          assert.deepEqual(
            resultsOf(lines, model),
            resultsOf(lines, standard),
            `${profile}\n${lines.join('\n')}`,
          );
        });
        const numRuns = Number(process.env.WAKE_UP_RUNS ?? 3 * (theme[1].length + 1));
        fc.assert(property, { seed: 3, numRuns, unbiased: true, endOnFailure: true });
      }
    });
  }

  it('gives a model with one channel for all semaphores no late ERANGE', () => {
    const judge = oracle({ model: caseModel('legal/spurious-wakeup-is-legal') });
    const woken = 'A fork B;B semop S -300 SEM_UNDO -> blocks;A semop T 1;B returns -> ERANGE';
    assert.equal(judge(traceOf(woken)).verdict, 'forbidden');
  });

  it('lets a wait that was left asleep return at a later call, and no call fail that chose to sleep on', () => {
    const verdictOf = (text) => oracle()(traceOf(text)).verdict;
    const overlooked = 'A fork B;A waitpid own;B setpgid B B;A returns -> blocks;B getppid;A returns';
    for (const result of ['ECHILD', 'blocks'])
      assert.equal(verdictOf(`${overlooked} -> ${result}`), 'allowed');
    const asleep = 'A fork B;B semop S -300 SEM_UNDO -> blocks;A semop S 1;B returns';
    assert.equal(verdictOf(`${asleep} -> ERANGE`), 'forbidden');
  });
});
