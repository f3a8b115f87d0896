const assert = require('node:assert/strict');
const { spawn } = require('node:child_process');
const { once } = require('node:events');
const { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } = require('node:fs');
const { machine, tmpdir } = require('node:os');
const { join } = require('node:path');
const fc = require('fast-check');
const { compileAgent, openTarget } = require('../../../dist/conformance/targets');
const { ReplyReader } = require('../../../dist/conformance/targets/protocol');
const { formatTrace } = require('../../../dist/traces/format');
const { parseTrace } = require('../../../dist/traces/parse');
const {
  eventually,
  processesMarked,
  quoted,
  resultsOf,
  traceOf,
  withTarget,
} = require('../../support/targets');

const node = (...words) => [process.execPath, ...words].map(quoted).join(' ');
const mock = (script) => node(require.resolve('../../support/mock-target'), JSON.stringify(script));
const noVerdict = (message) => ({ name: 'NoVerdictError', message });
const threeLines = traceOf('A semop R 1; A semop S 1; A semop T 1');

describe('targets', () => {
  const environment = { ...process.env };
  let folder, scratch;
  beforeEach(() => {
    folder = mkdtempSync(join(tmpdir(), 'targets-test-'));
    mkdirSync((scratch = process.env.TMPDIR = join(folder, 'scratch')));
  });
  afterEach(() => {
    for (const name of ['TMPDIR', 'PATH', 'CC', 'XDG_CACHE_HOME']) {
      if (name in environment) process.env[name] = environment[name];
      else delete process.env[name];
    }
    const left = readdirSync(scratch);
    rmSync(folder, { recursive: true });
    assert.deepEqual(left, []);
  });

  /** Puts shell scripts in the place of programs. */
  function fake(programs) {
    for (const [name, body] of Object.entries(programs)) {
      writeFileSync(join(folder, name), `#!/bin/sh\n${body}\n`, { mode: 0o755 });
    }
    process.env.PATH = `${folder}:${environment.PATH}`;
  }

  for (const [options, message] of [
    [{ target: 'gvisr' }, /unknown target "gvisr".*gvisor/],
    [{ target: 'something else' }, /Choose from: host/],
    [{ target: 'command' }, /needs a command/],
    [{ target: 'host', command: 'true' }, /takes no command/],
    [{ target: 'gvisor', kernel: 'x' }, /takes no kernel/],
    [{ kernel: 'no-such-image' }, /no-such-image: cannot read/],
    [{ kernel: '.' }, /must be a file/],
    [{ qemu: 'qemu', kernel: 'x' }, /leave out --kernel/],
    [{ qemu: ' ' }, /is empty/],
    [{ target: 'host', qemu: 'qemu' }, /takes no QEMU/],
    [{ attach: true }, /needs a --command/],
    [{ command: 'true', cc: 'cc' }, /has no \{agent\}/],
    [{ use: ['memory=some'] }, /memory=anonymous\|file\|none/],
    [{ use: ['luck=yes'] }, /nap=nanosleep[^]*siginfo=yes\|no/],
    [{ timeout: NaN }, /timeout/],
  ]) {
    it(`refuses ${JSON.stringify(options)}`, () =>
      assert.rejects(openTarget(options), { name: 'InputError', message }));
  }

  describe('that speak the protocol', () => {
    it('may print a banner, comments and CRLF, and spell results freely', async () => {
      const script = {
        greeting: 'Welcome\nexitspec-protocol 1 Toy \x1b1.0\r',
        S: '# hm\n\n-> ewouldblock\r',
      };
      await withTarget({ command: mock(script) }, async (target) => {
        const runs = await Promise.all([target.run(threeLines), target.run(traceOf('A fork B'))]);
        assert.deepEqual([target.name, target.description], ['command', 'Toy 1.0']);
        assert.deepEqual(
          runs.map((run) => resultsOf(run.recorded)),
          [['ok', 'EAGAIN', 'ok'], ['ok']],
        );
      });
    });

    for (const [kind, reply, reason] of [
      ['unsupported', 'unsupported not today', /^not today$/],
      ['cannot-act', 'cannot', /no reason/],
      ['hung', 'hung for ever', /for ever/],
      ['hung', { silent: true }, /no reply within 1 s/],
      ['crashed', { exit: 7 }, /the mock gives up\n\(exit status 7\)/],
    ]) {
      it(`can go on after a run that ends as ${kind}`, async () => {
        await withTarget({ command: mock({ S: reply }), timeout: 1000 }, async (target) => {
          const { recorded, ending } = await target.run(threeLines);
          assert.deepEqual([resultsOf(recorded), ending.kind, ending.line.number], [['ok'], kind, 2]);
          assert.match(ending.reason, reason);
          assert.equal((await target.run(traceOf('A fork B'))).ending.kind, 'completed');
        });
      });
    }

    it('are never sent a malformed trace', async () => {
      const trace = { mode: 'settled', lines: traceOf('A fork B; B getppid').lines.slice(1) };
      await withTarget({ command: mock({}) }, (target) =>
        assert.rejects(target.run(trace), { name: 'InputError', message: /unknown process "B"/ }),
      );
    });
  });

  describe('that break the protocol', () => {
    for (const [command, message] of [
      ['echo oops >&2; exit 3', /ended before its greeting[^]*oops/],
      ['echo exitspec-protocol 2 future', /version "2"/],
      ['yes', /sent no greeting/],
      ['cat', /no greeting within/],
    ]) {
      it(`cannot be opened: ${command}`, () => {
        return assert.rejects(
          openTarget({ command, timeout: command === 'cat' ? 20 : 5000 }),
          noVerdict(message),
        );
      });
    }

    it('get a clear error, and are started again', async () => {
      const script = { R: 'ok', S: '-> ok || ok', T: '-> banana', U: 'error what?', V: '-> ok\n-> ok' };
      const messages = { R: /starts with/, S: /1 result/, T: /banana/, U: /understand/, V: /expected "end"/ };
      await withTarget({ command: mock(script) }, async (target) => {
        for (const [name, message] of Object.entries(messages)) {
          await assert.rejects(target.run(traceOf(`A semop ${name} 1`)), noVerdict(message));
        }
      });
    });

    it('cannot put into a trace what could not be read back', () => {
      const word = fc.oneof(
        fc.constantFrom(
          '->',
          '||',
          '-',
          '#',
          'A',
          'Z',
          'exited',
          'killed',
          'HUP',
          '0x10',
          'none',
          'ok',
          'cannot',
        ),
        fc.string({ unit: 'binary', maxLength: 4 }),
      );
      const text = fc.constantFrom('A wait', 'A _exit 0', 'signals A', 'state A', 'settle', 'A getppid');
      let accepted = 0;
      const property = fc.property(
        text,
        fc.boolean(),
        fc.array(word, { maxLength: 3 }),
        (line, arrow, words) => {
          const trace = parseTrace(line);
          let answer;
          try {
            answer = new ReplyReader(trace).read(trace.lines[0], (arrow ? '-> ' : '') + words.join(' '));
          } catch (error) {
            return assert.equal(error.name, 'NoVerdictError', error.stack);
          }
          if ('kind' in answer) return;
          accepted++;
          assert.deepEqual(parseTrace(formatTrace({ ...trace, lines: [answer] })).lines, [answer]);
        },
      );
      fc.assert(property, { seed: 9, numRuns: 4000 });
      assert.ok(accepted > 10);
    });
  });

  describe('are closed', () => {
    it('in the middle of a run', async () => {
      const target = await openTarget({ command: mock({ S: { silent: true } }) });
      const rejected = assert.rejects(target.run(threeLines), noVerdict(/closed/));
      await new Promise(setImmediate);
      await Promise.all([target.close(), target.close(), rejected]);
      await assert.rejects(target.run(threeLines), noVerdict(/closed/));
    });

    it('while they start', async () => {
      await assert.rejects(
        openTarget({ command: 'cat', signal: AbortSignal.timeout(50) }),
        noVerdict(/closed/),
      );
    });

    it('when their driver is killed, even if they ignore SIGTERM', async function () {
      if (!existsSync('/proc/self/environ')) this.skip();
      const command = 'trap "" TERM; echo exitspec-protocol 1; sleep 60';
      const program = `require(${JSON.stringify(require.resolve('../../../dist/conformance/targets'))})
        .openTarget(${JSON.stringify({ command })}).then(() => console.log('open'))`;
      const driver = spawn(process.execPath, ['-e', program]);
      await once(driver.stdout, 'data');
      assert.equal(readdirSync(scratch).length, 1);
      driver.kill('SIGKILL');
      await eventually(() => processesMarked(scratch).length === 0);
    });
  });

  describe('are built', () => {
    const compiler = 'while [ "$1" ]; do [ "$1" = -o ] && echo "$$" > "$2"; shift; done; true';
    const emulator = `[ "$1" = --version ] && exec echo v1; echo "exitspec-protocol 1 $*"; cat >/dev/null`;
    beforeEach(() => {
      process.env.XDG_CACHE_HOME = folder;
      delete process.env.CC;
    });

    it('once, and again for another compiler', async () => {
      fake({ cc: compiler });
      const [first, second] = await Promise.all([compileAgent(), compileAgent()]);
      fake({ cc: '[ "$1" = --version ]' });
      assert.deepEqual([second, await compileAgent()], [first, first]);
      await assert.rejects(compileAgent({ compiler: 'cc --other' }), noVerdict(/"cc" failed/));
      await assert.rejects(compileAgent({ static: true }), noVerdict(/a static C library/));
      assert.equal(readdirSync(join(folder, 'exitspec')).length, 1);
    });

    it('or say what to install', async () => {
      process.env.PATH = folder;
      await assert.rejects(openTarget(), noVerdict(/cannot run "cc".*install gcc/));
      await assert.rejects(openTarget({ target: 'gvisor' }), noVerdict(/install runsc/));
      await assert.rejects(openTarget({ target: 'qemu-user' }), noVerdict(/install qemu-user/));
      await assert.rejects(openTarget({ target: 'qemu' }), noVerdict(/install qemu-system-x86|x86-64 Linux/));
    });

    it('or say that the cache cannot be written', async () => {
      writeFileSync(join(folder, 'exitspec'), '');
      await assert.rejects(compileAgent(), noVerdict(/Set XDG_CACHE_HOME/));
    });

    it('for gVisor and qemu-user', async () => {
      fake({ cc: compiler, unshare: 'exit 1', runsc: emulator, [`qemu-${machine()}`]: emulator });
      const described = (target) => withTarget({ target }, ({ description }) => description);
      assert.match(await described('gvisor'), /^gVisor \(v1\): .*--network=none .* do .*agent-/);
      assert.match(await described('qemu-user'), /^v1: .*agent-/);
    });

    it("for a user's own QEMU command and compiler", async () => {
      fake({ 'cross-cc': '[ "$1" = --version ] || { all="$*"; set -- ${all#*-o }; echo "$all" > "$1"; }' });
      const qemu =
        'echo exitspec-protocol 1 $(cat {agent}) $(ls {folder}) "${agent}"; test -s {initrd} && cat';
      const options = { qemu, cc: 'cross-cc', cflags: `-m32 '-DWHY=a b'` };
      const { name, description } = await withTarget(options, (target) => target);
      assert.equal(name, 'qemu');
      assert.match(description, /agent\.c -m32 -DWHY=a b .* initrd$/);
    });

    it("for QEMU, with Debian's kernel", async function () {
      if (process.platform !== 'linux' || process.arch !== 'x64') this.skip();
      fake({ cc: compiler, 'qemu-system-x86_64': emulator, 'apt-cache': 'true' });
      await assert.rejects(openTarget({ target: 'qemu' }), noVerdict(/apt-get update/));
      fake({
        'apt-cache': 'echo "  Depends: linux-image-9.9-cloud"',
        'apt-get': '[ "$1" = download ] && touch "$2.deb"',
        'dpkg-deb': 'mkdir -p "$3/boot" && touch "$3/boot/vmlinuz-9.9-cloud"',
      });
      const { description } = await withTarget({ target: 'qemu' }, (target) => target);
      assert.match(description, /-nic none .*-kernel \S+exitspec\/vmlinuz-9.9-cloud /);
    });
  });
});
