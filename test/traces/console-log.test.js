const assert = require('node:assert/strict');
const { sealed } = require('../../dist/traces/seals');
const { tracesIn } = require('../../dist/traces/trace-files');
const { judgeFile } = require('../../dist/model/oracle/judge-files');
const { buildVariant } = require('../../dist/model/loading/recipe');

const posix = buildVariant();
const framed = (name, text) => [
  `exitspec: begin ${name}`,
  ...text.split('; ').map((line) => `exitspec| ${line}`),
  'exitspec: end',
];
const good = framed('good', 'A fork B -> ok; B _exit 16; state B -> zombie; A wait -> B exited 16');
const bad = framed('bad', 'A fork B -> ok; B _exit 3; state B -> gone');
const batch = (...lines) => ['exitspec: system Toy', ...lines, 'exitspec: done'].map(sealed);
const logOf = (lines) => `${lines.join('\r\n')}\r\n`;
const judged = (log) => [...tracesIn(log, 'log')].map((entry) => judgeFile(entry, posix));
const verdicts = (log) => judged(log).map(({ verdict }) => verdict);
const panic = ['<0>[ 2.0] Kernel panic - not syncing', 'do_exit+0x10'];

/** Every way to damage a log in one place. */
function* damaged(log, step = 1) {
  for (let at = 0; at < log.length; at += step) {
    const [before, after] = [log.slice(0, at), log.slice(at)];
    for (const noise of ['random: crng init done\r\n', '\r\nWARNING: x\r\n']) yield before + noise + after;
    yield before + after.slice(1);
  }
}

describe('a sealed log', () => {
  it('keeps its verdicts wherever a kernel message breaks in', () => {
    const log = logOf(batch(...bad));
    for (let at = 0; at < log.length; at++) {
      const broken = `${log.slice(0, at)}WARNING: one\r\n[ 1.5] two\r\n${log.slice(at)}`;
      assert.deepEqual(verdicts(broken), ['forbidden'], broken);
    }
  });

  it('has no verdict flipped by any one damage', () => {
    for (const [lines, flipped] of [
      [good, (all) => all.includes('forbidden')],
      [bad, (all) => all.every((verdict) => verdict === 'allowed')],
    ]) {
      const log = logOf(batch(...lines));
      const others = [...log].flatMap((_, at) => [
        `${log.slice(0, at)}1${log.slice(at + 1)}`,
        log.slice(0, at) + log.slice(at + 40),
      ]);
      for (const broken of [...damaged(log, 2), ...others]) assert.ok(!flipped(verdicts(broken)), broken);
    }
  });

  it('misses a whole trace that is lost, wherever it stood', () => {
    const lines = batch(...good, ...bad, ...good);
    assert.deepEqual(verdicts(logOf(lines.toSpliced(7, 5))), ['allowed', 'no-verdict', 'allowed']);
    assert.deepEqual(verdicts(logOf(lines.slice(0, 7))), ['allowed', 'no-verdict']);
    assert.deepEqual(verdicts(logOf(lines.slice(12))), ['allowed', 'no-verdict']);
    assert.deepEqual(verdicts(logOf(lines.slice(12, -1))), ['allowed']);
  });

  it('may have an echo, a repeated line, other runs and an older log around it', () => {
    const echo = ['exitspec: begin bad', 'A fork B', 'exitspec: end'];
    const lines = batch(...bad);
    const all = [...echo, ...lines.toSpliced(2, 0, ...echo, lines[1]), ...good, ...batch(...good)];
    assert.deepEqual(verdicts(logOf(all)), ['forbidden', 'allowed', 'allowed']);
  });

  it('tells of a panic, and of a forbidden line before it', () => {
    const [before, after] = [good, bad].map(
      (lines) => judged(logOf([...batch(...lines).slice(0, 5), ...panic]))[0],
    );
    assert.deepEqual([before.verdict, after.verdict], ['no-verdict', 'forbidden']);
    for (const { reason } of [before, after]) assert.match(reason, /panicked: .*not syncing[^]*do_exit/);
  });

  it('has no verdict where an observation could not be made', () => {
    const lines = framed('t', 'state A # unseen: no way; A getppid -> init');
    assert.match(judged(logOf(batch(...lines)))[0].reason, /unseen: no way/);
  });
});

describe('a log without seals', () => {
  it('has no verdict flipped by a kernel message', () => {
    for (const [lines, flipped] of [
      [good, 'forbidden'],
      [bad, 'allowed'],
    ]) {
      // A lost digit leaves a line that might have been printed.
      const noticeable = (broken) => !/(exited|_exit) [16]\r\nexit/.test(broken);
      for (const broken of [...damaged(logOf(lines))].filter(noticeable))
        assert.ok(!verdicts(broken).includes(flipped), broken);
    }
  });

  it("is not put off by a kernel's own words", () => {
    const noise = ['flags=A|B', 'please wait', 'exitspec-agent[12]: segfault', 'eth0: state up', 'a -> b'];
    assert.deepEqual(verdicts(logOf(good.toSpliced(2, 0, ...noise))), ['allowed']);
  });

  it('tells of a panic, and drops the line that it may have cut', () => {
    const [{ verdict, reason }] = judged(logOf([...bad.slice(0, -1), ...panic]));
    assert.deepEqual([verdict, /not syncing/.test(reason)], ['forbidden', true]);
    assert.deepEqual(verdicts(logOf(good).replace(/6\r\nexitspec: end/, '[    2.000001] Oops')), [
      'no-verdict',
    ]);
  });
});

describe('a partial result', () => {
  it('is allowed if one that it stands for is', () => {
    const verdict = (text) => verdicts(`A fork B\n${text.replaceAll('; ', '\n')}`)[0];
    for (const [text, expected] of [
      ['B _exit 3; state B -> ended; A wait -> B exited; state B -> ended', 'allowed'],
      ['A wait; A.t returns -> B exited', 'error'],
      ['A wait; B _exit 3; A returns -> B ended', 'allowed'],
      ['A kill B SIGKILL; A wait -> B ended', 'allowed'],
      ['A kill B SIGKILL; A wait -> B exited', 'forbidden'],
      ['A kill B SIGSTOP; A waitpid B WUNTRACED -> B ended', 'forbidden'],
      ['A fork C; B _exit 3; A wait -> C exited', 'forbidden'],
      ['A wait -> B exited', 'forbidden'],
      ['state B -> ended', 'forbidden'],
    ])
      assert.equal(verdict(text), expected, text);
  });
});
