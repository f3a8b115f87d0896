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
