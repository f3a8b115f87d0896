const assert = require('node:assert/strict');
const { check, oracle } = require('../../dist');
const { traceOf, tracesIn } = require('../support/traces');

const posix = oracle();
const linux = oracle({ profile: 'linux' });
const verdictOf = (judge, text) => judge(traceOf(text)).verdict;

describe('the cases from the text and from bug reports', () => {
  // tcgetpgrp may not name a group that exists and is not the foreground, so this one fails before its end.
  const earlier = { 'foreground-in-other-session.forbidden': 8 };
  for (const { name, trace } of ['standard', 'field'].flatMap((folder) => tracesIn(`test/cases/${folder}`))) {
    it(name, () => {
      const line = name.endsWith('.allowed') ? undefined : (earlier[name] ?? trace.lines.at(-1).number);
      assert.equal(posix(trace).line, line);
    });
  }
});

describe('what the standard leaves to the system', () => {
  const stoppedJob = 'A fork L;L setpgid L L;A fork B;B setpgid B L;B fork C;L _exit 0';
  const peekers = 'A fork B;A fork C;A thread t;A waitid B WEXITED WNOWAIT -> blocks';
  // Each is allowed under posix, and is not what Linux does.
  for (const text of [
    'A fork B;B ctty T -> EBUSY',
    'A ctty T;A ctty T -> ENOTTY;A tcgetpgrp T -> A',
    'A ctty T;A sigaction SIGHUP ignore;A fork B;A _exit 0;B fork C;C tcsetpgrp T A -> EBADF',
    'A semop S 30000;A semop S 30000 -> ok;A semval S -> 60000',
    'A setval S 20000 -> ERANGE;A setval S 10000 -> ok',
    'A fork B;B semop S 300;B semop S -300 SEM_UNDO;A setval T 500 -> ok;A setval T 501 -> ERANGE;A semop S 400;B _exit 0;A semval S -> 500',
    'A waitid any -> ECHILD',
    `${stoppedJob};A kill C SIGSTOP;B setsid;state B -> zombie`,
    `${peekers};A.t waitid any WEXITED WNOWAIT -> blocks;B _exit 0;A returns -> blocks;A.t returns -> B exited 0`,
  ]) {
    it(text, () =>
      assert.deepEqual([verdictOf(posix, text), verdictOf(linux, text)], ['allowed', 'forbidden']),
    );
  }

  for (const text of [
    'A fork B;B ctty T -> ok',
    'A ctty T -> EINVAL',
    'A fork B;B ctty T -> EINTR',
    'A ctty T;A fork B;B tcgetpgrp T -> EIO',
    'A fork B;B setsid;A ctty T;A _exit 0;B tcgetpgrp T -> EIO',
    'A semop S 1 SEM_UNDO -> ERANGE',
    'A setval S 20000 -> ok;A setval S 10000 -> ERANGE',
    'A setval S 10000 -> ERANGE;A setval S 20000 -> ok',
    'A setval S 65536 -> ok',
    'A fork B;A fork C;B setpgid C C -> EPERM',
    `${peekers};A.t waitid B WEXITED WNOWAIT -> blocks;B _exit 0;A returns -> blocks;A.t returns -> blocks`,
  ]) {
    it(`does not include ${text}`, () => {
      const trace = traceOf(text);
      assert.equal(posix(trace).index, trace.lines.length - 1);
    });
  }
});

describe('a process that signals its own group', () => {
  const job = 'A fork B;B setpgid B B;B sigaction SIGCHLD catch;B fork C';
  for (const [signal, state] of Object.entries({ SIGTSTP: 'stopped', SIGTERM: 'zombie' })) {
    it(`may hear of its child before ${signal} acts on itself, but does not return`, () => {
      const sent = `${job};B killpg B ${signal}`;
      for (const heard of ['SIGCHLD', 'none'])
        assert.equal(
          verdictOf(posix, `${sent} -> unfinished;state B -> ${state};signals B -> ${heard}`),
          'allowed',
        );
      assert.equal(verdictOf(posix, `${sent} -> ok`), 'forbidden');
    });
  }

  it('may die of the SIGHUP that comes when another member has died first', () => {
    const family = 'A subreaper;A fork S;S setsid;S fork B;B setpgid B B;B fork C;C fork D';
    const death = 'C killpg B SIGTERM;A waitpid C -> C killed SIGHUP';
    assert.equal(verdictOf(posix, `${family};A kill D SIGSTOP;${death}`), 'allowed');
    assert.equal(verdictOf(posix, `${family};${death}`), 'forbidden');
  });
});

describe('an option at a settled point', () => {
  const text = 'A fork B;B _exit 0;A waitid any WSTOPPED WNOHANG -> ECHILD';

  it('declares or drops the deviation', () => {
    assert.equal(verdictOf(oracle({ readings: { 'only-zombies': 'echild' } }), text), 'allowed');
    const strict = oracle({ profile: 'linux', readings: { 'only-zombies': 'waits' } });
    assert.equal(verdictOf(strict, text), 'forbidden');
    assert.throws(() => oracle({ readings: { 'only-zombies': 'other' } }), /reading of only-zombies/);
  });

  it('keeps a model that fixes it checkable', () => {
    const model = { name: 'old', fix: { 'removed-segment': 'usable' } };
    const report = check({ model, scenarios: ['segments'], properties: ['refinement'] });
    assert.notEqual(report.verdict, 'fails');
    assert.match(JSON.stringify(report), /removed-segment-keeps-its-id/);
  });
});
