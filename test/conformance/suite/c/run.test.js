// Exported C tests, run on this machine. It need not conform: a verdict is compared with the agent's, or
// with that of a test which expects the opposite, or it is forced by replacing a function of the C library.
const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { existsSync, mkdirSync, readdirSync, writeFileSync } = require('node:fs');
const { join } = require('node:path');
const { judge } = require('../../../../dist/model/oracle/judge');
const { buildVariant } = require('../../../../dist/model/loading/recipe');
const { exportC, suiteTestC, supportFiles } = require('../../../../dist/conformance/suite/c');
const { build, clauseIn, run, scratchFolder, strict } = require('../../../support/c-tests');
const { casesIn, processesMarked, traceOf, withTarget } = require('../../../support/targets');

const posix = buildVariant();
const impatient = ['--timeout', '300'];
const shell = `A fork B; B setpgid B B; B sigaction SIGHUP catch; A kill B SIGSTOP; A _exit 0
  state B; signals B; B getppid`;

describe('an exported C test', () => {
  const folder = scratchFolder();
  let count = 0;

  // Compiling the runtime is most of the cost, so most tests are linked with one copy, as in a suite.
  before(async () => {
    for (const [name, text] of Object.entries(supportFiles([]))) writeFileSync(join(folder.path, name), text);
    const built = await run('cc', [...strict, '-c', 'exitspec-runtime.c'], { cwd: folder.path });
    assert.equal(built.stderr, '');
  });

  /** `shim` is C that takes the place of library functions. */
  function compile(trace, { variant = posix, about = { name: 'case' }, shim, flags = [], alone } = {}) {
    const name = `case-${count++}`;
    const write = alone ? exportC : suiteTestC;
    const source = write(typeof trace === 'string' ? traceOf(trace) : trace, variant, about);
    if (!alone) flags = [...flags, '-DRUNTIME_IS_LINKED', join(folder.path, 'exitspec-runtime.o')];
    if (shim === undefined) return build(folder.path, name, source, { flags });
    const headers = ['errno.h', 'sys/wait.h', 'unistd.h'].map((header) => `#include <${header}>\n`);
    const file = join(folder.path, `${name}-shim.c`);
    writeFileSync(file, headers.join('') + shim);
    return build(folder.path, name, source, { flags: [...flags, file, '-Wno-unused-parameter'] });
  }
  const outcome = async (trace, options) => run(await compile(trace, options), options?.args ?? []);

  it('gives the verdict and clause that judge gives to a run of the agent, on every kind of line', async () => {
    const variant = buildVariant({ edition: '2024' });
    const traces = [...casesIn('agent').map(({ trace }) => trace), traceOf(shell)];
    const results = await Promise.all(traces.map((trace) => outcome(trace, { variant })));
    await withTarget({}, async (target) => {
      for (const [at, { status, stdout }] of results.entries()) {
        const { recorded, ending } = await target.run(traces[at]);
        const { verdict, clause } = judge(recorded, variant);
        const expected = verdict === 'forbidden' ? 1 : ending.kind === 'unsupported' ? 4 : 0;
        assert.deepEqual([status, clauseIn(stdout)], [expected, clause], stdout);
      }
    });
  });

  for (const [fault, text] of [
    ['no-sigcont', shell],
    ['semadj-not-applied', 'A fork B; B semop S 2 SEM_UNDO; B _exit 0; A semval S'],
    ['waiter-not-woken', 'A fork B; A wait; B _exit 0; A returns'],
    ['streams-flushed', 'A fork B; B fputs; B _exit 0; effects B'],
    ['children-killed', 'A fork B; B fork C; B _exit 0; C getppid'],
  ]) {
    it(`cannot pass both for the standard and for the fault ${fault}`, async () => {
      const variants = [posix, buildVariant({ fault })];
      const results = await Promise.all(variants.map((variant) => outcome(text, { variant })));
      assert.ok(results.some(({ status }) => status !== 0));
      for (const { stdout } of results.filter(({ status }) => status === 1))
        assert.match(stdout, /# line \d+: .*\n# +expected: .+\n# +seen: .+\n# +clause: .+\nnot ok 1 case\n$/);
    });
  }

  it('accepts either end of a race, but not one of each', async () => {
    const text = 'A fork B; B _exit 3 || A kill B SIGKILL; A waitid B WEXITED WNOWAIT; A wait';
    const telling = (killedFirst, killedThen) => `
      int waitid(idtype_t type, id_t id, siginfo_t *info, int options) {
        info->si_pid = id;
        info->si_code = ${killedFirst ? 'CLD_KILLED' : 'CLD_EXITED'};
        info->si_status = ${killedFirst ? 'SIGKILL' : 3};
        return 0;
      }
      pid_t wait(int *status) { *status = ${killedThen ? 'SIGKILL' : '3 << 8'}; return waitpid(-1, NULL, 0); }`;
    const shims = [telling(true, true), telling(false, false), telling(true, false), telling(false, true)];
    const results = await Promise.all(shims.map((shim) => outcome(text, { shim })));
    assert.deepEqual(
      results.map(({ status }) => status),
      [0, 0, 1, 1],
    );
  });

  it('accepts many children that are alike in any order, but each only once', async () => {
    const each = (line) => [...'BCDEFGHI'].map((name) => line.replaceAll('@', name)).join('; ');
    const text = [
      each('A fork @'),
      each('@ _exit 1'),
      'A wait; A wait',
      each('state @'),
      each('A wait'),
    ].join('; ');
    const newestFirst = (again) => `pid_t wait(int *status) {
      static pid_t last, caller;
      siginfo_t oldest;
      if (${again} && caller == getpid()) return *status = 1 << 8, last;
      caller = getpid();
      if (waitid(P_ALL, 0, &oldest, WEXITED | WNOWAIT) < 0) return -1;
      for (last = oldest.si_pid + 1000; waitpid(last, status, WNOHANG) <= 0;) last--;
      return last;
    }`;
    const [once, twice] = await Promise.all(
      [0, 1].map((again) => outcome(text, { shim: newestFirst(again) })),
    );
    assert.equal(once.status, 0, once.stdout);
    assert.match(twice.stdout, /line 18: A wait\n# +expected: C exited 1\n# +seen: +B exited 1/);
  });

  it('ends early on the branch where a line cannot happen, and skips if no round gets to the last line', async () => {
    const text = 'A fork B; A fork C; B kill C SIGKILL || C kill B SIGKILL; B getppid; C getppid';
    const { status, stdout } = await outcome(text);
    assert.match(stdout, /line [45] cannot follow/);
    assert.equal(status, /line 4 cannot follow/.test(stdout) ? 4 : 0, stdout);
  });

  it('blames the clause that fits what it saw', async () => {
    const text = 'A fork B; B _exit 0x1234; A waitid B WEXITED';
    const giving = (code, value) => `int waitid(idtype_t type, id_t id, siginfo_t *info, int options) {
      info->si_pid = id; info->si_code = ${code}; info->si_status = ${value};
      return options & WNOWAIT ? 0 : waitpid(id, NULL, 0) < 0; }`;
    const cut = await outcome(text, { shim: giving('CLD_EXITED', 0x34) });
    assert.match(cut.stdout, /expected: B exited 4660\n# +seen: +B exited 52\n# +clause: +status-full-value/);
    const killed = await outcome(text, { shim: giving('CLD_KILLED', 'SIGTERM') });
    assert.equal(clauseIn(killed.stdout), 'status-generated');
  });

  it('skips where an option is missing, or a line is for models only', async () => {
    const missing = (name) => `int ${name}(void) { errno = ENOSYS; return -1; }`;
    for (const { status, stdout } of await Promise.all([
      outcome('A semop S 1', { shim: missing('semget') }),
      outcome('A semop S 1', { shim: missing('semop') }),
      outcome('A mmap R; lockers R'),
    ])) {
      assert.equal(status, 4);
      assert.match(stdout, /^TAP version 13\n1\.\.1\nok 1 case # SKIP .+\n$/);
    }
  });

  it('can give another status for a skip', async () => {
    const program = await compile('lockers R');
    const status = async (value) => (await run(program, ['--skip-status', value])).status;
    assert.deepEqual([await status('0'), await status('77'), await status('some')], [0, 77, 2]);
  });

  it('passes, fails or skips on what little a poor system shows', async () => {
    const args = ['--use', 'memory=none,proc=none,zombies=none,nohang=no,status=no,siginfo=no'];
    const life = 'A fork B; B _exit 3; state B; A wait; state B; A wait';
    const results = await Promise.all([
      outcome(life, { args }),
      outcome(life, { args, shim: 'pid_t wait(int *status) { return errno = ECHILD, -1; }' }),
      outcome('A sigaction SIGCHLD catch; A fork B; B _exit 3; siginfo A; signals A', { args }),
      outcome('A fork B; B _exit 3; state B', { args }),
      outcome('A fork B; B _exit 3; A wait', { args }),
    ]);
    assert.deepEqual(
      results.map(({ status }) => status),
      [0, 1, 4, 4, 4],
    );
    assert.match(results[2].stdout, /SKIP a signal handler gets no siginfo_t/);
  });

  describe('that meets a call which never returns', () => {
    const text = 'A fork B; B fork C; B kill C SIGSTOP; B getppid';
    const shim = 'pid_t getppid(void) { for (;;) pause(); }';

    function start(program) {
      const own = `${program}-files`;
      mkdirSync(own);
      const leftovers = () => [...readdirSync(own), ...(existsSync('/proc') ? processesMarked(own) : [])];
      return { env: { TMPDIR: own }, leftovers };
    }

    it('fails, and leaves nothing behind', async () => {
      const program = await compile(text, { shim });
      const { env, leftovers } = start(program);
      const { status, stdout } = await run(program, impatient, { env });
      assert.equal(status, 1);
      assert.match(stdout, /line 4: B getppid\n.*\n# +seen: +blocks/);
      assert.deepEqual(leftovers(), []);
    });

    it('leaves nothing behind when it is told to end', async () => {
      const killsMain = `static pid_t main_process;
        __attribute__((constructor)) static void note(void) { main_process = getpid(); }
        pid_t getppid(void) { kill(main_process, SIGTERM); for (;;) pause(); }`;
      const program = await compile(text, { shim: killsMain });
      const { env, leftovers } = start(program);
      assert.deepEqual(await once(spawn(program, [], { env, stdio: 'ignore' }), 'exit'), [1, null]);
      assert.deepEqual(leftovers(), []);
    });
  });

  it("keeps users' text and names apart from C", async () => {
    const trace = traceOf(`A fork NULL; NULL fork int; A fork A_t; A thread t; A fork P; P thread PID
      A.t pipe errno; int setlk handle; A_t semop t 1; A fork or; or _exit 0; A waitpid or`);
    const text = '*/ #error /* ??/\n"%s%n\\ é\u202e\0 \\';
    trace.lines[0].comment = text;
    const about = { name: `${text} # SKIP`, description: text };
    const { stdout } = await outcome(trace, { about, alone: true, flags: ['-std=c11', '-trigraphs'] });
    assert.match(stdout, /ok 1 \*\/ \\#error \/\* \?\?\/ "%s%n\\\\ é {3}\\\\ \\# SKIP( # SKIP .*)?\n$/);
  });

  it('is built and run with its fellows by make check', async () => {
    const suite = join(folder.path, 'a suite');
    const files = {
      'passes.c': suiteTestC(traceOf('A sigpending'), posix, { name: 'passes' }),
      'skips.c': suiteTestC(traceOf('lockers R'), posix, { name: 'skips' }),
      'sub/fails.c': suiteTestC(traceOf('A sigpending'), posix, { name: 'sub/fails' }).replace(
        '"none"',
        '"never"',
      ),
      ...supportFiles(['passes', 'skips', 'sub/fails']),
    };
    mkdirSync(join(suite, 'sub'), { recursive: true });
    for (const [name, text] of Object.entries(files)) writeFileSync(join(suite, name), text);
    const env = { ...process.env, CC: 'cc', CFLAGS: '-DSKIP_STATUS=77', MAKEFLAGS: '' };
    const { status, stdout } = await run('make', ['-s', 'all-tests', 'check'], { cwd: suite, env });
    assert.notEqual(status, 0);
    assert.match(
      stdout,
      /TAP version 13\n1\.\.3\nok 1 passes\nok 2 skips # SKIP "lockers.*\n(# .*\n)+not ok 3 sub\/fails # exit=1\n/,
    );
    const only = async (...names) => (await run('sh', [join(suite, 'run-tests.sh'), ...names])).status;
    assert.deepEqual([await only('passes', 'skips'), await only('skips'), await only('absent')], [0, 4, 1]);

    const all = (...names) => run(join(suite, 'all-tests'), names);
    assert.match(
      (await all()).stdout,
      /1\.\.3\n.*\nok 1 passes\nok 2 skips # SKIP .*\n(# .*\n)+not ok 3 sub\/fails\n/,
    );
    assert.deepEqual(
      [(await all('sub/*')).status, (await all('skips')).status, (await all('x')).status],
      [1, 77, 2],
    );
    const alone = await run('cc', [...strict, '-fsyntax-only', 'fails.c'], { cwd: join(suite, 'sub') });
    assert.deepEqual([alone.status, alone.stderr], [0, '']);
  });
});
