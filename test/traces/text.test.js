const assert = require('node:assert/strict');
const fc = require('fast-check');
const { formatAction, formatTrace } = require('../../dist/traces/format');
const { limits } = require('../../dist/traces/files/limits');
const { parseAction, parseTrace } = require('../../dist/traces/parse');
const { actionsOf } = require('../../dist/traces/trace');
const { InputError } = require('../../dist/spec/errors');
const { arbitraryTrace, vocabulary } = require('../support/arbitrary-trace');

describe('the text form of a trace', () => {
  it('comes back unchanged from being written and read, over the whole vocabulary', () => {
    const seen = new Set();
    const property = fc.property(arbitraryTrace, (trace) => {
      assert.deepEqual(parseTrace(formatTrace(trace)), trace);
      for (const action of actionsOf(trace)) {
        assert.deepEqual(parseAction(formatAction(action)), action);
        seen.add(action.name);
      }
    });
    fc.assert(property, { seed: 1, numRuns: 300 });
    assert.deepEqual(seen, new Set(vocabulary.map(({ name }) => name)));
  });

  for (const [written, spelt] of [
    ['P KILL Q hup → OK', 'P kill Q SIGHUP -> ok'],
    ['P\tkill\u00a0Q\u200b +0x0–>esrch', 'P kill Q 0 -> ESRCH'],
    ['P _Exit -0X1f', 'P _Exit -31'],
    ['P _EXIT -0', 'P _exit 0'],
    ['P semop S −1 ipc_nowait SEM_UNDO->EWOULDBLOCK', 'P semop S -1 SEM_UNDO IPC_NOWAIT -> EAGAIN'],
    [
      'P waitpid Group:g WUNTRACED WNOHANG -> q Exited 0x10',
      'P waitpid group:g WNOHANG WUNTRACED -> q exited 16',
    ],
    ['P waitid ANY -> Unknown killed segv', 'P waitid any -> unknown killed SIGSEGV'],
    ['P sigaction chld SIG_IGN', 'P sigaction SIGCHLD ignore'],
    ['Signals P -> TERM SIGHUP SIGCONT SIGHUP', 'signals P -> SIGCONT SIGHUP SIGTERM'],
    ['P setlk F -> EACCES', 'P setlk F -> EAGAIN'],
    ['P setpgid P P -> EACCES', 'P setpgid P P -> EACCES'],
    ['P close X.R', 'P close X.r'],
    ['P.t Returns -> EOF', 'P.t returns -> eof'],
    ['P returns -> eof continued', 'P returns -> eof continued'],
    ['\x1b[1;32mP wait\x1b[0m', 'P wait'],
    ['*Reap P', '* reap P'],
  ]) {
    it(`spells ${JSON.stringify(written)} as "${spelt}"`, () =>
      assert.equal(formatAction(parseAction(written)), spelt));
  }

  it('keeps comments and line numbers, and finds the mode after a comment', () => {
    assert.deepEqual(parseTrace('\ufeff#why\r\nUnsettled\r\r settle # now \n'), {
      mode: 'unsettled',
      lines: [
        { actions: [], comment: 'why', number: 1 },
        { actions: [{ kind: 'settle', name: 'settle', args: [] }], comment: 'now', number: 4 },
      ],
    });
  });

  it('lets a racing result name the process that a rival forks', () => {
    const trace = parseTrace('A thread t\nA wait -> B exited 0 || A.t fork B');
    assert.equal(trace.lines[1].actions[0].result, 'B exited 0');
  });

  it('aligns the arrows', () => {
    const text = 'A fork B                  -> ok\nA sigaction SIGHUP ignore -> ok  # why\nA _exit 0\n';
    assert.equal(formatTrace(parseTrace(text.replace(/ +/g, ' '))), text);
  });

  it('lets no comment add a step', () => {
    for (const ending of ['\n', '\r', '\r\n', '\u2028']) {
      const line = { actions: [parseAction('A wait')], comment: `one${ending}A _exit 0` };
      assert.equal(formatTrace({ mode: 'settled', lines: [line] }), 'A wait  # one\n# A _exit 0\n');
    }
  });
});

describe('a malformed trace', () => {
  const forks = [...'BCDEFGHI'].map((name) => `A fork ${name}\n`).join('');
  for (const [text, place, cause] of [
    ['A frok B', '1:3', /unknown call "frok"\. Did you mean "fork"\?/],
    ['A constructor', '1:3', /unknown call/],
    ['stat A', '1:1', /Did you mean "state"\?/],
    ['A state', '1:3', /Did you mean "state A"\?/],
    ['// why', '1:1', /starts with "#"/],
    ['fork B', '1:1', /Did you mean "A fork"\?/],
    ['returns A', '1:1', /thread comes first/],
    ['A fork', '1:7', /a process is missing/],
    ['A fork -> ok', '1:8', /a process is missing/],
    ['A fork B C', '1:10', /no further argument/],
    ['A fork B => ok', '1:10', /Did you mean "->"\?/],
    ['A fork B ->', '1:12', /a result is missing/],
    ['A fork B -> ok -> ok', '1:16', /after the result/],
    ['A fork B -> EPREM', '1:13', /Did you mean "EPERM"\?/],
    ['A fork A', '1:8', /is taken/],
    ['A fork 1B', '1:8', /cannot name a process/],
    ['A fork None', '1:8', /reserved/],
    ['A fork EPERM', '1:8', /reserved/],
    ['A fork state', '1:8', /reserved/],
    [`A fork ${'b'.repeat(65)}`, '1:8', /limit of 64/],
    ['A fork \u001b[2J', '1:8', /"\\u\{1b\}\[2J"/],
    ['a wait', '1:1', /unknown process "a".*Did you mean "A"\?/],
    ['state constructor', '1:7', /unknown process/],
    ['A kill init SIGHUP', '1:8', /system process/],
    ['init wait', '1:1', /system process/],
    ['A kill A SIGHOP', '1:10', /Did you mean "SIGHUP"\?/],
    ['A kill A SIGCHLD', '1:10', /only the system/],
    ['A kill A 9', '1:10', /Choose from: .*SIGKILL/],
    ['A block SIGWINCH', '1:9', /is not modelled/],
    ['A _exit 1.5', '1:9', /expected a decimal/],
    ['A _exit 0x80000000', '1:9', /outside the range/],
    ['A _exit 0 -> 0', '1:14', /no arrow/],
    ['A semop S 32768', '1:11', /outside the range/],
    ['A semval S -> many', '1:15', /expected a number/],
    ['A waitpid -1', '1:11', /Did you mean "any"\?/],
    ['A waitpid group:B', '1:11', /unknown process "B"/],
    ['A waitpid any WNOHUNG', '1:15', /Did you mean "WNOHANG"\?/],
    ['A waitpid any WNOHANG|WUNTRACED', '1:22', /separated by spaces/],
    ['A wait -> B exited 0', '1:11', /unknown process "B"/],
    ['A wait -> A exitted 0', '1:13', /Did you mean "exited"\?/],
    ['A wait -> block', '1:11', /Did you mean "blocks"\?/],
    ['A getppid -> innit', '1:14', /Did you mean "init"\?/],
    ['lockers R -> A B', '1:16', /unknown process "B"/],
    ['lockers R -> none A', '1:14', /stand alone/],
    ['signals A -> SIGHUP none', '1:21', /stand alone/],
    ['state A -> ok', '1:12', /expected a state/],
    ['A read X', '1:8', /unknown pipe "X"/],
    ['A pipe X\nA close X', '2:9', /end of a pipe/],
    ['A pipe X\nA read X -> bytes', '2:13', /"eof"/],
    ['A pipe X\nA pipe X', '2:8', /is taken/],
    ['A thread t\nA fork B\nB.t wait', '3:1', /unknown thread "B.t"/],
    ['A thread t\nA.t thread t', '2:12', /is taken/],
    ['A thread t\nA.t return 0', '2:1', /only a first thread/],
    ['A wait || A setsid', '1:11', /two calls at once/],
    ['A wait || state A', '1:11', /only calls can race/],
    ['A wait ||', '1:10', /a call is missing/],
    ['A fork B || B wait', '1:13', /unknown process "B"/],
    ['A fork B\nA fork C || B fork C', '2:20', /is taken/],
    [forks + [...'ABCDEFGHI'].map((name) => `${name} wait`).join('||'), '9:65', /limit of 8/],
    ['* reap A', '1:1', /"stepwise"/],
    ['stepwise\n* reap A -> ok', '2:10', /has no result/],
    ['A wait\nunsettled', '2:1', /before every step/],
    ['A '.repeat(limits.lineCharacters), '1:10001', /limit of 10000/],
    ['\n'.repeat(limits.lines + 1), '200001:1', /limit of 200000/],
    ['#'.repeat(limits.fileBytes + 1), '1:1', /limit of 16 MiB/],
  ]) {
    it(`is refused at ${place}: ${JSON.stringify(text.slice(0, 40))}`, () => {
      assert.throws(
        () => parseTrace(text, 'bad.trace'),
        (error) => {
          assert.ok(error instanceof InputError);
          assert.equal(`${error.file}:${error.line}:${error.column}`, `bad.trace:${place}`);
          assert.ok(error.message.startsWith(`bad.trace:${place}: `));
          assert.match(error.message, cause);
          return true;
        },
      );
    });
  }

  it('is no single action if it is a race, or nothing', () => {
    assert.throws(() => parseAction('P wait || Q wait'), /not a race/);
    assert.throws(() => parseAction(''), /a call is missing/);
  });
});
