const assert = require('node:assert/strict');
const { oracle } = require('../../dist');
const { traceOf } = require('../support/targets');

describe('tcsetpgrp in the linux profile', () => {
  // Recorded on Debian's 6.1.
  const recorded = traceOf(
    'A ctty T -> ok; A fork B -> ok; A tcsetpgrp T B -> ok; A tcgetpgrp T -> none; ' +
      'A fork C -> ok; C _exit 0; A wait -> C exited 0; A tcsetpgrp T C -> ESRCH; ' +
      'A fork D -> ok; D setsid -> ok; D fork E -> ok; A tcsetpgrp T E -> EPERM; ' +
      'B setpgid B B -> ok; A tcgetpgrp T -> B',
  );

  it('does what the kernel did, which POSIX forbids', () => {
    assert.equal(oracle({ profile: 'linux' })(recorded).verdict, 'allowed');
    assert.equal(oracle()(recorded).line, 3);
  });
});

describe('semop in the linux profile', () => {
  const asleep = 'A fork B; A.t semop S -1 -> blocks; B kill B SIGSTOP; A.t returns -> EINTR';
  const verdicts = (text) =>
    [oracle({ profile: 'linux' }), oracle()].map((judge) => judge(traceOf(text)).verdict);

  it('is interrupted by an ignored signal, but only if another thread blocks that', () => {
    // Recorded on Debian's 6.1.
    assert.deepEqual(verdicts(`A thread t; A block SIGCHLD; ${asleep}`), ['allowed', 'forbidden']);
    assert.deepEqual(verdicts(`A thread t; ${asleep}`), ['forbidden', 'forbidden']);
    const atAnExit = asleep.replace('kill B SIGSTOP', '_exit 0');
    assert.deepEqual(verdicts(`A thread t; A block SIGCHLD; ${atAnExit}`), ['allowed', 'forbidden']);
  });
});
