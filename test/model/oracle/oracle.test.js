const assert = require('node:assert/strict');
const { InputError, NoVerdictError, oracle } = require('../../../dist');
const { linux: linuxProfile } = require('../../../dist/spec/profiles/linux');
const { judge } = require('../../../dist/model/oracle/judge');
const { buildVariant } = require('../../../dist/model/loading/recipe');
const { traceOf, tracesIn } = require('../../support/traces');

const posix = oracle();
const linux = oracle({ profile: 'linux' });
const lastLine = (trace) => trace.lines.at(-1).number;

describe('the oracle', () => {
  it('allows the 300 traces recorded on Linux under linux', () => {
    const recorded = tracesIn('test/cases/linux');
    assert.equal(recorded.length, 300);
    for (const { name, trace } of recorded) assert.deepEqual(linux(trace), { verdict: 'allowed' }, name);
  });

  it('forbids some of them under posix, and only for named deviations', () => {
    const forbidden = tracesIn('test/cases/linux')
      .map(({ trace }) => posix(trace).clause)
      .filter(Boolean);
    assert.deepEqual(
      new Set(forbidden),
      new Set(['status-full-value', 'status-generated', 'wait-clears-sigchld', 'wait-selects-children']),
    );
  });

  for (const { id, clause } of linuxProfile.deviations) {
    it(`has a trace for ${id} that posix forbids and linux allows`, () => {
      const { trace } = tracesIn('counterexamples/linux').find(({ name }) => name === id);
      assert.equal(posix(trace).clause, clause);
      assert.equal(linux(trace).verdict, 'allowed');
    });
  }

  const blamed = {
    'orphaned-group-signalled': [
      'already-orphaned',
      'hangup-reaches-running-member',
      'nobody-stopped',
      'orphaned-by-member-exit',
      'orphaned-job-continued',
      'second-link-remains',
      'two-links-go-at-once',
      'stop-races-with-the-exit',
    ],
    'foreground-hangup': ['background-job-not-hung-up', 'foreground-job-hung-up'],
    'blocked-wait-echild': ['blocked-waiter-gets-echild'],
    'children-survive': ['children-outlive-parent'],
    'children-inherited': ['children-pass-to-init', 'inherited-zombie-reaped', 'orphan-always-has-a-parent'],
    'caller-terminated': ['exit-ends-sleeping-thread'],
    'status-generated': [
      'exit-from-second-thread',
      'other-threads-do-not-set-status',
      'signal-death-is-not-an-exit',
      'racing-exits-give-one-value',
      'exit-races-with-a-kill',
    ],
    'status-full-value': ['full-status-in-waitid', 'waitid-status-not-packed'],
    'status-low-byte': ['low-byte-in-wait'],
    'no-zombie': ['ignored-sigchld-no-zombie', 'nocldwait-no-zombie'],
    'status-discarded': ['ignored-sigchld-wait-fails'],
    'zombie-is-a-process': ['kill-finds-zombie'],
    'no-signal-handlers': ['no-handler-runs-at-exit'],
    'segments-detached': ['other-attachment-stays'],
    'record-locks-removed': ['other-lock-stays', 'lock-outlasts-the-wait'],
    'descriptors-closed': ['pipe-end-closed', 'end-of-file-is-final'],
    'queues-closed': ['queue-closed-when-killed'],
    'reaping-ends-lifetime': [
      'reaping-ends-lifetime',
      'status-collected-once',
      'zombie-survives-a-peek',
      'one-of-two-waiters-wins',
      'one-of-two-blocked-waiters-wins',
    ],
    'semadj-applied': ['semadj-not-inherited', 'semadj-wakes-waiter'],
    'groups-and-sessions': ['setsid-by-last-link-returns'],
    'sigchld-sent': ['sigchld-sent'],
    'terminal-released': ['terminal-free-despite-stopped-job'],
    'wait-selects-children': [
      'exiting-child-is-still-a-child',
      'dying-child-is-waited-for',
      'adopter-finds-the-orphan',
    ],
    'signal-actions': ['caller-killed-first'],
    'resource-calls': ['stopped-racer-calls-later'],
  };
  for (const { name, trace } of [...tracesIn('test/cases/pairs'), ...tracesIn('test/cases/races')]) {
    const [pair, verdict] = name.split('.');
    it(`finds ${pair} ${verdict}`, () => {
      const { line, clause } = posix(trace);
      const wanted = Object.keys(blamed).find((id) => blamed[id].includes(pair));
      assert.deepEqual(
        [line, clause],
        verdict === 'allowed' ? [undefined, undefined] : [lastLine(trace), wanted],
      );
    });
  }

  // Each is allowed with the first of its two endings, and forbidden under the clause with the second.
  const endings = [
    ['no-atexit', 'A atexit;A _exit 0;effects A', 'none', 'atexit'],
    ['no-flush', 'A fputs;A _Exit 0;effects A', 'fclose', 'flush'],
    ['exit-runs-atexit', 'A atexit;A fputs;A fork B;B return 0;effects B', 'atexit flush', 'flush'],
    ['no-thread-cleanup', 'A thread t;A.t pthread_cleanup_push;A _exit 0;effects A', 'none', 'cleanup'],
    ['last-thread-exits', 'A pthread_setspecific;A pthread_exit;effects A', 'destructor', 'none'],
    ['last-thread-exits', 'A thread t;A pthread_exit;state A', 'running', 'gone'],
    [
      'directory-streams-closed',
      'A fork B;B opendir D;A opendir D -> ENFILE;B _exit 0;A opendir D',
      'ok',
      'ENFILE',
    ],
    [
      'conversion-descriptors-closed',
      'A fork B;B iconv_open I;B fork C;B _exit 0;A iconv_open I',
      'ENFILE',
      'ok',
    ],
    ['catalog-descriptors-closed', 'A fork B;B catopen C;A kill B SIGKILL;A catopen C', 'ok', 'ENFILE'],
    ['typed-memory-unmapped', 'A fork B;B typed_mmap Y;B _exit 0;A typed_mmap Y', 'ok', 'ENOMEM'],
    ['mappings-removed', 'A mmap R;A shm_unlink R;shm_exists R -> yes;A _exit 0;shm_exists R', 'no', 'yes'],
    ['named-semaphores-closed', 'A sem_open N;A fork B;A sem_unlink N;A _exit 0;sem_exists N', 'yes', 'no'],
    ['segments-detached', 'A fork B;B shmat M;B shmat M;B _exit 0;A shm_nattch M', '0', '1'],
    ['segment-id-removed', 'A shmat M;A shm_rmid M;A shm_nattch M', 'EINVAL', '1'],
    ['semadj-applied', 'A fork B;B semop S 2 SEM_UNDO;A setval S 5;B _exit 0;A semval S', '5', '3'],
    ['semadj-applied', 'A fork B;B semop S 2 SEM_UNDO;A semop S -1;B _exit 0;A semval S', '1', '-1'],
    [
      'semadj-applied',
      'A setval S 32768 -> ERANGE;A setval S 1;A fork B;B semop S -1 SEM_UNDO;A semop S 32767 -> ok;B _exit 0;A semval S',
      '32767',
      '32768',
    ],
    ['memory-locks-removed', 'A mmap R;A fork B;B mlockall;A mlock R;B _exit 0;lockers R', 'A', 'A B'],
    ['other-memory-locks-kept', 'A mmap R;A fork B;B mlock R;A mlock R;B _exit 0;lockers R', 'A', 'none'],
    [
      'trace-streams-shut-down',
      'A fork B;B posix_trace_create Z;B _exit 0;A posix_trace_create Z',
      'ok',
      'EAGAIN',
    ],
    [
      'io-completes',
      'unsettled;A fork B;B aio_write W;B _exit 0;A wait -> B exited 0;A write W;settle;writer W',
      'B',
      'none',
    ],
    ['orphaned-stop-discarded', 'A fork B;A kill B SIGTSTP;state B', 'running', 'stopped'],
    [
      'wait-clears-sigchld',
      'A block SIGCHLD;A sigaction SIGCHLD catch;A fork B;A fork C;B _exit 0;C _exit 0;A waitpid B;A sigpending',
      'SIGCHLD',
      'none',
    ],
    [
      'wait-clears-sigchld',
      'A block SIGCHLD;A sigaction SIGCHLD catch;A fork B;A fork C;A fork D;B _exit 0;C _exit 0;D _exit 0;A wait;A wait;A wait;A sigpending',
      'none',
      'SIGCHLD',
    ],
    ['children-inherited', 'A subreaper;A fork B;B fork C;B _exit 0;C getppid', 'A', 'init'],
    [
      'orphaned-group-signalled',
      'A fork B;B setpgid B B;B fork C;C setpgid C C;B kill C SIGSTOP;A kill B SIGSTOP;A _exit 0;state C',
      'gone',
      'stopped',
    ],
    ['resource-calls', 'A fork B;A setlk F;B setlk G;A setlkw G -> blocks;B setlkw F', 'EDEADLK', 'ok'],
    ['caller-terminated', 'A _exit 0', 'unfinished', 'ok'],
  ];
  for (const [clause, start, good, bad] of endings) {
    it(`blames ${clause} for "${start.split(';').at(-1)} -> ${bad}"`, () => {
      assert.deepEqual(posix(traceOf(`${start} -> ${good}`)), { verdict: 'allowed' });
      const { clause: culprit, line } = posix(traceOf(`${start} -> ${bad}`));
      assert.deepEqual([culprit, line], [clause, start.split(';').length]);
    });
  }

  const impossible = {
    'B has terminated': 'A fork B;B _exit 0;B getppid',
    'B is stopped': 'A fork B;A kill B SIGSTOP;B getppid',
    'the thread A.t has ended': 'A thread t;A.t pthread_exit;A.t getppid',
    'A is in a blocked call': 'A fork B;A wait;B _exit 0;A getppid',
    'A has no blocked call': 'A getppid;A returns',
    'that step is not enabled': 'stepwise;A fork B;* reap B',
    'a signal to take first':
      'stepwise;A fork B;B kill B SIGSTOP;A kill B SIGTERM;A kill B SIGCONT;B getppid',
  };
  for (const [why, text] of Object.entries(impossible)) {
    it(`forbids a line because ${why}`, () => {
      const { line, reason, allowed } = posix(traceOf(text));
      assert.deepEqual([line, allowed], [text.split(';').length, []]);
      assert.ok(reason.includes(why), reason);
    });
  }

  it('gives no result to a call that kills its caller, even indirectly', () => {
    const start = 'A ctty T;A fork B;B kill A SIGKILL';
    assert.equal(posix(traceOf(`${start};state B -> gone`)).verdict, 'allowed');
    assert.equal(posix(traceOf(`${start} -> ok`)).verdict, 'forbidden');
    assert.equal(posix(traceOf(`unsettled;${start} -> ok`)).verdict, 'allowed');
    assert.equal(posix(traceOf(`unsettled;${start} -> unfinished`)).verdict, 'allowed');
  });

  it('takes no internal step by itself in a stepwise trace', () => {
    const start = 'stepwise;A fork B;B _exit 0';
    assert.equal(posix(traceOf(`${start};state B -> zombie`)).verdict, 'forbidden');
    assert.equal(posix(traceOf(`${start};* teardown B status;state B -> zombie`)).verdict, 'allowed');
    assert.throws(() => posix(traceOf(`${start};* teardown B staus`)), /Did you mean "status"/);
  });

  it('follows the edition and the option groups', () => {
    const verdict = (recipe, text) => oracle(recipe)(traceOf(text)).verdict;
    const destroyed = 'A fork B;B sem_init U;B _exit 0;A sem_post U -> EINVAL';
    const kept = 'A sigaction SIGCHLD ignore;A fork B;B _exit 0;state B -> zombie';
    assert.deepEqual(
      [verdict({}, destroyed), verdict({ edition: '2024' }, destroyed)],
      ['forbidden', 'allowed'],
    );
    assert.deepEqual([verdict({}, kept), verdict({ without: ['XSI'] }, kept)], ['forbidden', 'allowed']);
    assert.equal(verdict({ edition: '2024' }, 'A posix_trace_create Z -> ENOSYS'), 'allowed');
    assert.equal(
      verdict(
        { edition: '2024' },
        'A at_quick_exit;A fork B;B _Exit 0;effects B -> none;A quick_exit 0;effects A -> at_quick_exit',
      ),
      'allowed',
    );
    assert.equal(
      verdict(
        { edition: '2024' },
        'A fork B;B ofd_setlk L;B fork C;B _exit 0;A ofd_setlk L -> EAGAIN;C _exit 0;A ofd_setlk L -> ok',
      ),
      'allowed',
    );
  });

  const lines = (count, line) => Array.from({ length: count }, (_, at) => line(at)).join(';');

  it('judges hundreds of short-lived processes, whose names retire', () => {
    const life = (at) => `A fork C${at};C${at} _exit ${at % 200};A wait -> C${at} exited ${at % 200}`;
    const start = `A sigaction SIGCHLD catch;A fork K;K sigaction SIGTERM catch;A kill K SIGTERM;K _exit 0;A wait;${lines(600, life)}`;
    assert.equal(
      posix(
        traceOf(
          `${start};state C3 -> gone;A kill C3 0 -> ESRCH;signals K -> SIGTERM;siginfo A -> C599 exited 199`,
        ),
      ).verdict,
      'allowed',
    );
    assert.equal(posix(traceOf(`${start};A kill C3 0 -> ok`)).line, 1807);
  });

  it('settles the hang-up of a large group', () => {
    const start = `A fork B;B setpgid B B;${lines(24, (at) => `B fork C${at}`)};A kill B SIGSTOP;A _exit 0`;
    assert.equal(posix(traceOf(`${start};state C7 -> gone`)).verdict, 'allowed');
    assert.equal(posix(traceOf(`${start};state C7 -> running`)).clause, 'orphaned-group-signalled');
  });

  it('refuses what is beyond its limits, and says where', () => {
    const refusal = (text, pattern, kind = InputError) =>
      assert.throws(
        () => posix(traceOf(text)),
        (error) => error instanceof kind && pattern.test(error.message),
      );
    refusal(
      lines(300, (at) => `A fork C${at}`),
      /more than 256 processes/,
    );
    refusal(
      lines(70, (at) => `A thread t${at}`),
      /71 threads; the limit is 64/,
    );
    refusal(
      lines(300, (at) => `A setlk F${at}`),
      /300 files; the limit is 256/,
    );
    const racing = `unsettled;${lines(6, (at) => `A fork C${at}`)};A killpg A SIGKILL;state C5 -> zombie;state C5 -> running`;
    assert.throws(
      () => judge(traceOf(racing), buildVariant(), { mostStates: 100 }),
      (error) => error instanceof NoVerdictError && /more than 100 states/.test(error.message),
    );
  });
});
