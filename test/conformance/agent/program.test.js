// The agent as a program: its batch mode, its protocol under abuse, and what it leaves behind.
const assert = require('node:assert/strict');
const { spawn, spawnSync } = require('node:child_process');
const { once } = require('node:events');
const { existsSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const fc = require('fast-check');
const { compileAgent } = require('../../../dist/conformance/targets');
const { sectionsOf } = require('../../../dist/traces/console-log');
const { parseLines } = require('../../../dist/traces/parse');
const { calls, observations } = require('../../../dist/spec/vocabulary');
const { arbitraryRequest } = require('../../support/agent-input');
const { eventually, processesMarked, resultsOf } = require('../../support/targets');

describe('the agent program', () => {
  let agent, folder;
  before(async () => (agent = await compileAgent()));
  beforeEach(() => (folder = mkdtempSync(join(tmpdir(), 'agent-test-'))));
  afterEach(() => rmSync(folder, { recursive: true }));
  const options = () => ({ cwd: folder, env: { TMPDIR: folder }, encoding: 'utf8' });
  const runAgent = (args, input) => spawnSync(agent, args, { ...options(), input });

  const unsealed = (log) => log.replace(/ #\d+:[0-9a-f]{8}$/gm, '');

  describe('in batch mode', () => {
    it('prints a hand-written file with its results', () => {
      const text = '\ufeff# Hello\r\n\r\nA  fork B \u2192 EPERM # why\r\n\tB _EXIT 0x0A\r\nA WAIT';
      writeFileSync(join(folder, 'one.trace'), text);
      const { stdout, status } = runAgent(['--batch', 'one.trace']);
      assert.deepEqual(unsealed(stdout).split('\n').slice(1, -1), [
        'exitspec: begin one.trace',
        'exitspec| # Hello',
        'exitspec| ',
        'exitspec| A  fork B -> ok # why',
        'exitspec| B _EXIT 0x0A',
        'exitspec| A WAIT -> B exited 10',
        'exitspec: end',
        'exitspec: done',
      ]);
      assert.equal(status, 0);
    });

    it('runs a stream of traces, and its log can be read and run again', () => {
      const frame = (name, lines) => `noise\nexitspec: begin ${name}\n${lines}\nexitspec: end\n`;
      const input = frame('a', 'unsettled\nA getppid') + frame('b', 'A fork B\nA getsid B || B getppid');
      const { stdout } = runAgent(['--batch'], input);
      const traces = [...sectionsOf(stdout, 'log')].map(({ lines }) => parseLines(lines, 'log'));
      assert.deepEqual(traces.map(resultsOf), [['init'], ['ok', 'A', 'A']]);
      assert.equal(traces[0].mode, 'unsettled');
      assert.equal(unsealed(runAgent(['--batch'], stdout).stdout).replace(/ +/g, ' '), unsealed(stdout));
    });

    for (const [input, status, message] of [
      ['A fork B\nA frok C', 2, "error at line 2: unknown call 'frok'"],
      ['A kill Z SIGHUP', 2, "error at line 1: unknown process 'Z'"],
      ['A _exit 0x100000000', 2, 'is not a number from'],
      ['A wait WNOHANG', 2, "wait does not take 'WNOHANG'"],
      ['A getppid || A wait', 2, 'races itself'],
      ['A\0 \0w\0a\0i\0t\0', 2, 'UTF-8'],
      ['# nothing', 2, 'the trace is empty'],
      ['A _exit 0\nA wait', 3, 'cannot at line 2: A has ended'],
    ]) {
      it(`exits ${status} with "${message}"`, () => {
        const result = runAgent(['--batch'], input);
        assert.ok(result.stdout.includes(message), result.stdout);
        assert.equal(result.status, status);
      });
    }

    it('goes on after a missing file', () => {
      const { stdout, stderr, status } = runAgent(['--batch', 'missing.trace', '-'], 'A getppid');
      assert.match(stderr, /cannot open missing.trace/);
      assert.match(stdout, /A getppid -> init/);
      assert.equal(status, 2);
    });
  });

  it('refuses a wrong option', () => {
    for (const args of [
      ['--frob'],
      ['--patience'],
      ['--timeout', '0'],
      ['--use', 'memory=some'],
      ['file.trace'],
    ]) {
      const { stderr, status } = runAgent(args);
      assert.deepEqual([stderr.startsWith('usage:'), status], [true, 2]);
    }
  });

  it('knows which lines only a model can run', () => {
    const lines = Object.entries({ ...calls, ...observations })
      .filter(([, signature]) => signature.modelOnly)
      .map(([name]) => (name in calls ? `A ${name} X` : `${name} X`));
    const { stdout } = runAgent([], lines.map((line) => `begin settled\n${line}\nend\n`).join(''));
    assert.equal(stdout.match(/^unsupported only a model/gm).length, lines.length);
  });

  it('keeps to the protocol whatever it is sent', () => {
    const property = fc.property(fc.array(arbitraryRequest, { minLength: 10, maxLength: 10 }), (requests) => {
      const { stdout, status } = runAgent([], `what?\n${requests.join('')}`);
      const trace = '(-> [^\n]+\n)*((error|unsupported|cannot) [^\n]+\n)?end\n';
      assert.match(
        stdout,
        new RegExp(`^(exitspec< 0 hello 2 .+\n){3}exitspec-protocol 1 .+\nerror .+\n(${trace}){10}$`),
      );
      assert.deepEqual([status, readdirSync(folder)], [0, []]);
    });
    fc.assert(property, { seed: 5, numRuns: 10 });
  });

  describe('without namespaces, leaves nothing behind', function () {
    before(function () {
      if (!existsSync('/proc/sysvipc/shm')) this.skip();
    });
    const holdings = `A fork B\nB setsid\nB fork C\nA kill C SIGSTOP\nB ctty T\nA shmat M\nA mmap R\nA fputs
      A setval S 1\nA sem_open N\nA ofd_setlk L\nB wait\n`;
    const segmentsOf = (pid) =>
      readFileSync('/proc/sysvipc/shm', 'utf8')
        .split('\n')
        .filter((row) => row.trim().split(/\s+/)[4] === String(pid));

    const endings = {
      SIGINT: (child) => child.kill('SIGINT'),
      SIGTERM: (child) => child.kill('SIGTERM'),
      SIGHUP: (child) => child.kill('SIGHUP'),
      'the loss of its reader': (child) => child.stdout.destroy(),
      'the end of its input': (child) => child.stdout.resume(),
    };
    for (const [name, end] of Object.entries(endings)) {
      it(`after ${name}`, async () => {
        const child = spawn(agent, [], options());
        // Nobody reads the replies, so the agent comes to a halt in the middle of the trace.
        child.stdin.end(`begin settled\n${holdings}${'state C\n'.repeat(60000)}end\n`);
        await eventually(() => processesMarked(folder).length === 4);
        const [scratch] = readdirSync(folder);
        const sharedObjects = () => readdirSync('/dev/shm').filter((file) => file.includes(scratch));
        assert.deepEqual([segmentsOf(child.pid).length, sharedObjects().length], [1, 2]);
        end(child);
        await once(child, 'exit');
        const left = [processesMarked(folder), readdirSync(folder), segmentsOf(child.pid), sharedObjects()];
        assert.deepEqual(left.flat(), []);
      });
    }
  });
});
