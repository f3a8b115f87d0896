const assert = require('node:assert/strict');
const { oracle } = require('../../../dist');
const { formatTrace } = require('../../../dist/traces/format');
const { traceOf } = require('../../support/traces');

const posix = oracle();

describe('the blamed clause', () => {
  const zombie = 'A fork B;A setpgid B B;B _exit 3';
  const cases = {
    'wait-selects-children': [
      `${zombie};A waitpid any WNOHANG -> EINVAL`,
      `${zombie};A waitpid any WNOHANG -> none`,
      `${zombie};A wait -> errno 512`,
      `${zombie};A thread t;A.t waitid B WEXITED -> ECHILD`,
      `${zombie};A wait;A wait -> blocks`,
      `${zombie};A fork C;A waitpid C WNOHANG -> blocks`,
      'A sigaction SIGCHLD ignore;A fork B;B _exit 0;A wait -> EINVAL',
    ],
    'zombie-is-a-process': [
      `${zombie};A killpg B SIGTERM -> EPERM`,
      `${zombie};A killpg B 0 -> ESRCH`,
      `${zombie};A kill B SIGTERM -> blocks`,
      `${zombie};A getpgid B -> EINVAL`,
      'A fork B;A fork C;A setpgid B B;A setpgid C B;B _exit 0;A wait;C _exit 0;A killpg B 0 -> EPERM',
    ],
    'blocked-waiter-served': ['A fork B;B _exit 0 || A waitid B WEXITED -> blocks'],
    'groups-and-sessions': ['A fork B;A setpgid B B;A killpg B 0 -> ESRCH', 'A fork B;A killpg B 0 -> ok'],
    'signal-actions': [
      'A fork B;A kill B SIGTERM -> EPERM',
      'A fork B;A sigaction SIGCHLD catch SA_NOCLDSTOP;A kill B SIGSTOP;signals A -> SIGCHLD',
    ],
    'status-generated': [
      'A fork B;A kill B SIGKILL;A waitid B WEXITED -> B killed SIG0',
      `A sigaction SIGCHLD catch;${zombie};siginfo A -> unknown exited 768`,
    ],
  };
  for (const [clause, texts] of Object.entries(cases)) {
    for (const text of texts) {
      it(`is ${clause} for "${text}"`, () => {
        const judgement = posix(traceOf(text));
        assert.deepEqual([judgement.clause, judgement.line], [clause, text.split(';').length]);
      });
    }
  }
});

describe('whatever a kernel returns', () => {
  const spellings = {
    'B killed 0': 'B killed SIG0',
    'B stopped sig4294967295': 'B stopped SIG4294967295',
    'B killed SIG-1': 'B killed SIG-1',
    'ERRNO 0x200': 'errno 512',
  };
  for (const [written, read] of Object.entries(spellings)) {
    it(`can be judged, as "${written}" is`, () => {
      const trace = traceOf(`A fork B;A kill B SIGKILL;A wait -> ${written}`);
      assert.ok(formatTrace(trace).endsWith(`-> ${read}\n`));
      assert.equal(posix(trace).verdict, 'forbidden');
    });
  }
});
