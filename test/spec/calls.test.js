const assert = require('node:assert/strict');
const { check, formatTrace, oracle } = require('../../dist');
const { traceFromJson, traceToJson } = require('../../dist/traces/json');
const { caseModel } = require('../support/models');
const { traceOf, tracesIn } = require('../support/traces');

const posix = oracle();

describe('the pairs for the calls of bug reports', () => {
  for (const { name, trace } of tracesIn('test/cases/calls')) {
    it(name, () =>
      assert.equal(posix(trace).line, name.endsWith('.allowed') ? undefined : trace.lines.at(-1).number),
    );
  }
});

describe('where the newer calls meet the older', () => {
  const interrupts = 'A sigaction SIGUSR1 catch NO_RESTART;A fork B';
  const orphanedPipe = 'A fork B;B pipe X;B close X.r';
  const controlled = 'A openpt T;A fork B;B close T.master;B setsid;B ctty T';
  // The clause to blame, the lines, the last line's results that are allowed, and one that is forbidden.
  // prettier-ignore
  const cases = [
    ['abort-terminates', 'A fork B;B sigaction SIGABRT ignore;B block SIGABRT;B abort;A wait', ['B killed SIGABRT'], 'blocks'],
    ['abort-terminates', 'A sigaction SIGABRT catch;A abort;state A', ['gone'], 'running'],
    ['abort-terminates', 'A atexit;A fputs;A abort;effects A', ['none', 'flush'], 'atexit'],
    ['fault-terminates', 'A fork B;B thread t;B.t crash;A wait', ['B killed SIGSEGV'], 'B killed SIGKILL'],
    ['caller-terminated', 'A thread t;A.t spin;A _exit 0;state A', ['gone'], 'running'],
    ['wait-selects-children', 'A fork B;B fork C;B setpgid C C;B waitpid own', ['ECHILD'], 'blocks'],
    ['wait-selects-children', 'A fork own;A setpgid own own;own _exit 1;A waitpid own', ['own exited 1'], 'blocks'],

    ['handler-interrupts', `${interrupts};A wait;B kill A SIGUSR1;A returns`, ['EINTR'], 'blocks'],
    ['handler-interrupts', `${interrupts};B setlk F;A setlkw F;B kill A SIGUSR1;A returns`, ['EINTR'], 'blocks'],
    ['handler-interrupts', `${interrupts};B semop S -1;A kill B SIGUSR1;B returns`, ['EINTR'], 'blocks'],
    ['handler-interrupts', `${interrupts};A pipe X;A read X;B kill A SIGUSR1;A returns`, ['EINTR'], 'blocks'],
    ['handler-interrupts', `${interrupts};B mutex_lock M;A mutex_lock M;B kill A SIGUSR1;A returns`, ['blocks'], 'EINTR'],
    ['handler-interrupts', `${interrupts};A sigaction SIGUSR1 catch;A wait;B kill A SIGUSR1;A returns`, ['blocks'], 'EINTR'],
    ['handler-interrupts', `${interrupts};A thread t;A block SIGUSR1;A wait;B kill A SIGUSR1;A returns`, ['blocks'], 'EINTR'],
    ['handler-interrupts', `${interrupts};B semop S -1;A kill B SIGSTOP;A kill B SIGCONT;B returns`, ['blocks'], 'EINTR'],

    ['broken-pipe', `${orphanedPipe};B sigaction SIGPIPE ignore;B write X.w`, ['EPIPE'], 'ok'],
    ['broken-pipe', `${orphanedPipe};B thread t;B block SIGPIPE;B write X.w -> EPIPE;state B`, ['running'], 'zombie'],
    ['broken-pipe', `${orphanedPipe};B block SIGPIPE;B write X.w;B exec;B sigpending`, ['SIGPIPE'], 'none'],
    ['broken-pipe', 'A pipe X;A fork B;A close X.r;A kill B SIGSTOP;A write X.w', ['ok'], 'EPIPE'],
    ['pipe-data-kept', 'A pipe X;A fork B;A close X.w;B write X.w;B write X.w;A kill B SIGKILL;A read X;A read X', ['data'], 'eof'],
    ['pipe-data-kept', 'A pipe X;A fork B;A fork C;B read X;C read X;A write X.w;B returns -> data;C returns', ['blocks'], 'data'],
    ['pipe-data-kept', 'A pipe X;A aio_read X;A write X.w;A read X', ['blocks'], 'data'],

    ['master-hangup', `${controlled};A fork C;A close T.master;state B`, ['running'], 'zombie'],
    ['master-hangup', `${controlled};A exec;A close T.master;state B`, ['zombie'], 'running'],
    ['foreground-hangup', `${controlled};B fork C;A _exit 0;state C`, ['gone'], 'running'],

    ['child-times-counted', 'A fork B;B fork C;C burn;C _exit 0;B wait;B burn;B exec;B abort;A wait;A childtimes', ['2'], '1'],
    ['child-times-counted', 'A fork B;B fork C;C burn;C _exit 0;B _exit 0;A wait;A childtimes', ['0'], '1'],
    ['child-times-counted', 'A subreaper;A fork B;B fork C;C burn;B _exit 0;C _exit 0;A wait;A wait;A childtimes', ['1'], '0'],
    ['child-times-counted', 'A sigaction SIGCHLD ignore;A fork B;B burn;B _exit 0;A wait;A childtimes', ['0'], '1'],
    ['child-times-counted', 'A fork B;B burn;B _exit 0;A waitid B WEXITED WNOWAIT;A wait;A childtimes', ['1'], '2'],
    ['child-times-counted', 'A fork B;B burn;B kill B SIGSTOP;A waitpid B WUNTRACED;A childtimes', ['0'], '1'],
    ['child-times-counted', 'A burn;A fork B;B _exit 0;A wait;A childtimes', ['0'], '1'],
    ['child-times-counted', 'A fork B;B burn;B spin;A kill B SIGKILL;A wait;A childtimes', ['1', '7'], '0'],

    ['mutex-owner-died', 'A fork B;B mutex_lock M;A mutex_lock M;B crash;A returns', ['EOWNERDEAD'], 'ok'],
    ['mutex-owner-died', 'A fork B;B mutex_lock M;B _exit 0;A mutex_lock M;A mutex_unlock M;A mutex_lock M', ['ok'], 'EOWNERDEAD'],
    ['mutex-owner-died', 'A mutex_lock M;A fork B;A fork C;B _exit 0;C mutex_lock M', ['blocks'], 'EOWNERDEAD'],
    ['ended-thread-may-release', 'A thread t;A.t mutex_lock M;A.t pthread_exit;A mutex_lock M', ['EOWNERDEAD', 'blocks'], 'ok'],
    ['resource-calls', 'A mutex_lock M;A fork B;B mutex_unlock M', ['EPERM'], 'ok'],

    ['exec-keeps', 'A fork B;B setlk F;B exec;A getlk F', ['B'], 'none'],
    ['exec-drops', 'A fork B;B shmat M;B exec;A shm_nattch M', ['0'], '1'],
    ['exec-drops', 'A atexit;A fputs;A thread t;A.t pthread_setspecific;A exec;effects A', ['none'], 'destructor'],
    ['exit-runs-atexit', 'A atexit;A fputs;A exec;A exit 0;effects A', ['none'], 'atexit'],
    ['signal-actions', 'A fork B;B sigaction SIGTERM catch;B block SIGTERM;A kill B SIGTERM;B exec;B unblock SIGTERM;state B', ['zombie'], 'running'],
    ['signal-actions', 'A fork B;B sigaction SIGTERM ignore;B exec;A kill B SIGTERM;state B', ['running'], 'zombie'],
    ['last-thread-exits', 'A fork B;B thread t;B.t exec -> ok;B pthread_exit;state B', ['zombie'], 'running'],
    ['exec-fixes-group', 'A fork B;B exec;A setpgid B B', ['EACCES'], 'ok'],
    ['exec-fixes-group', 'A fork B;B exec;B fork C;B setpgid B B -> ok;B setpgid C C', ['ok'], 'EACCES'],

    ['locked-pages-busy', 'A mmap R;A mlock R;A locked R', ['yes'], 'no'],
    ['memory-locks-removed', 'A mmap R;A fork B;B mlock R;B _exit 0;A locked R', ['no'], 'yes'],
  ];
  for (const [clause, text, allowed, forbidden] of cases) {
    it(`${text} -> ${allowed.join(' or ')}`, () => {
      for (const result of allowed)
        assert.equal(posix(traceOf(`${text} -> ${result}`)).verdict, 'allowed', result);
      const trace = traceOf(`${text} -> ${forbidden}`);
      const judgement = posix(trace);
      assert.deepEqual([judgement.index, judgement.clause], [trace.lines.length - 1, clause]);
    });
  }

  it('lets a restarting handler hide the call from one that interrupts, and a needless wake-up not', () => {
    const both = `${interrupts};A sigaction SIGHUP catch;A wait;B kill A SIGSTOP;B kill A SIGHUP;B kill A SIGUSR1;B kill A SIGCONT`;
    for (const result of ['EINTR', 'blocks'])
      assert.equal(posix(traceOf(`${both};A returns -> ${result}`)).verdict, 'allowed');
    const rules = (standard) => ({
      wakeWaiters(world, parent, child) {
        standard.wakeWaiters(world, parent, child);
        if (parent !== world.init && parent.threads[0].blockedIn === 'wait') parent.threads[0].woken = true;
      },
    });
    const trace = traceOf(
      'A sigaction SIGCHLD catch NO_RESTART;A fork B;A fork C;A waitpid B;C _exit 0;A returns -> blocks',
    );
    assert.equal(oracle({ model: { name: 'wakes-all', rules } })(trace).verdict, 'forbidden');
  });

  it('lets a read end close before or after the other descriptors', () => {
    const start =
      'unsettled;A pipe X;A pipe Y;A sigaction SIGPIPE ignore;A fork B;A close X.r;A close Y.w;B _exit 0';
    for (const rest of ['A read Y -> eof;A write X.w -> ok', 'A write X.w -> EPIPE;A read Y -> blocks'])
      assert.equal(posix(traceOf(`${start};${rest}`)).verdict, 'allowed', rest);
  });

  it('lets an exec cut a rival call of the first thread short', () => {
    assert.equal(
      posix(traceOf('A thread t;A.t exec -> ok || A getppid -> unfinished;A getppid')).verdict,
      'allowed',
    );
  });
});

describe('two calls that are written with one word', () => {
  it('keep that word in text and in JSON', () => {
    const trace = traceOf('A pipe X;A write X.W;A write W;A close T.Master;A close X.r;A waitpid OWN');
    assert.match(
      formatTrace(trace),
      /A write X\.w\nA write W\nA close T\.master\nA close X\.r\nA waitpid own/,
    );
    const json = traceToJson(trace);
    assert.deepEqual(
      json.lines.slice(1, 5).map(({ actions }) => actions[0].name),
      ['write', 'write', 'close', 'close'],
    );
    assert.deepEqual(traceFromJson(json), trace);
  });

  it('point to the write end of a pipe', () => {
    assert.throws(() => traceOf('A pipe X;A write X'), /Did you mean "write X\.w"/);
    assert.throws(() => traceOf('A pipe X;A write X.r'), /write end/);
  });
});

describe('a model that knows nothing of the newer calls', () => {
  // Each rule is written out in full, against the fields of the first release.
  const model = {
    name: 'first-release',
    teardown: [
      ...Array.from({ length: 10 }, (_, at) => ({ name: `own-${at}`, run() {} })),
      'descriptors',
      'status',
    ],
    rules: {
      closeDescriptors(world, dying) {
        for (const ends of dying.pipes)
          for (const end of ['read', 'write']) world.rules.close(world, ends, end);
      },
      read(_world, caller, pipe) {
        if (!caller.owner.pipes[pipe.index].read) return 'EBADF';
        if (pipe.writers === 0) return 'eof';
        return Object.assign(caller, { blockedIn: 'read', awaited: pipe.index }) && 'blocks';
      },
      runHandler: (world, process, signal, report) =>
        world.note({ kind: 'handled', process, signal, report }),
      consumeStatus(world, child) {
        if (child.life === 'zombie') world.rules.endLifetime(world, child);
        else Object.assign(child.status, { kind: 'none', signal: null });
      },
    },
  };

  it('still conforms, with ten teardown steps of its own', () => {
    const judge = oracle({ model });
    for (const { name, trace } of tracesIn('test/cases/calls'))
      assert.equal(judge(trace).verdict, name.split('.')[1], name);
    const scenarios = ['broken-pipes', 'masters', 'interruptions'];
    assert.deepEqual(
      check({ model, scenarios, calls: 4 }).counterexamples.filter(({ expected }) => !expected),
      [],
    );
  });
});

describe('a model whose selectChildren gives only the oldest zombie', () => {
  it('leaves no waiter asleep that has another zombie to collect', () => {
    const trace = traceOf(
      'unsettled;A fork B;A fork C;A thread t;A.t waitid any WEXITED WNOWAIT -> blocks;A wait -> blocks;' +
        'B _exit 0;C _exit 0;state B -> zombie;state C -> zombie;A.t returns -> blocks;A returns -> blocks;' +
        'settle;A.t returns -> B exited 0;A returns -> blocks',
    );
    const model = caseModel('legal/oldest-zombie-first-is-legal');
    assert.equal(oracle({ model })(trace).index, trace.lines.length - 1);
  });
});

describe('closing the read ends that nobody can see all at once', () => {
  const unreduced = {
    name: 'unreduced',
    rules: (standard) => ({ closeDescriptors: (world, dying) => standard.closeDescriptors(world, dying) }),
  };

  it('spares steps, and is not done to a rule that replaces the standard one', () => {
    const steps = '* teardown B descriptors;'.repeat(2);
    const trace = traceOf(`stepwise;A fork B;B pipe X;B _exit 0;${steps}`);
    assert.equal(posix(trace).verdict, 'forbidden');
    assert.equal(oracle({ model: unreduced })(trace).verdict, 'allowed');
  });

  it('loses no trace', () => {
    const report = check({ model: unreduced, scenarios: ['broken-pipes'], properties: ['refinement'] });
    assert.equal(report.verdict, 'passes');
  });
});

describe('a simpler form of a trace', () => {
  it('gives no exit value to an ending that takes none', () => {
    const { withExitValue } = require('../../dist/counterexamples/simplifications');
    const [plain] = withExitValue(traceOf('A fork B;B abort;A _exit 1'), '7');
    assert.match(formatTrace(plain), /B abort\nA _exit 7/);
  });
});
