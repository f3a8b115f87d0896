// Builds exported C tests in a folder, and runs them.
const assert = require('node:assert/strict');
const { execFile } = require('node:child_process');
const { chmodSync, mkdtempSync, readFileSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { debianKernel } = require('../../dist/conformance/targets/debian-kernel');
const { initrdOf } = require('../../dist/conformance/targets/initrd');

const strict = ['-Wall', '-Wextra', '-Werror'];

function run(command, args, options = {}) {
  return new Promise((resolve) => {
    const all = { maxBuffer: 1 << 26, killSignal: 'SIGKILL', ...options };
    const child = execFile(command, args, all, (error, stdout, stderr) =>
      resolve({ status: error ? (error.code ?? error.signal) : 0, stdout, stderr }),
    );
    child.stdin.end();
  });
}

/** A folder for the tests of the enclosing `describe`. */
function scratchFolder() {
  const folder = { path: '' };
  before(() => (folder.path = mkdtempSync(join(tmpdir(), 'exitspec-c-'))));
  after(() => rmSync(folder.path, { recursive: true, force: true }));
  return folder;
}

/** Compiles without a warning, and gives the program's path. */
async function build(folder, name, source, { compiler = 'cc', flags = [] } = {}) {
  const program = join(folder, name);
  writeFileSync(`${program}.c`, source);
  const built = await run(compiler, [...strict, '-pthread', '-o', program, `${program}.c`, ...flags, '-lrt']);
  assert.deepEqual(built, { status: 0, stdout: '', stderr: '' });
  return program;
}

const clauseIn = (output) => /^# +clause: +(\S+)/m.exec(output)?.[1];

/** Runs static programs of a folder on Debian's kernel, in the order named. A name may be repeated. */
async function runInQemu(folder, names) {
  const source = readFileSync(join(__dirname, 'c-guest-init.c'));
  await build(folder, 'init', source, { flags: ['-static'] });
  const files = Object.fromEntries(
    ['init', ...names].map((name) => [name, readFileSync(join(folder, name))]),
  );
  writeFileSync(join(folder, 'initrd'), initrdOf({ ...files, list: Buffer.from(names.join('\n')) }));
  // Without no_timer_check, the kernel may panic as it boots on a busy host.
  const { stdout } = await run('qemu-system-x86_64', [
    ...'-accel tcg -m 512 -smp 1 -nic none -nodefaults -display none -no-reboot -serial stdio'.split(' '),
    ...['-kernel', await debianKernel(), '-initrd', join(folder, 'initrd')],
    ...['-append', 'console=ttyS0 quiet panic=-1 no_timer_check'],
  ]);
  const results = [...stdout.replaceAll('\r', '').matchAll(/@begin (\S+)\n([^]*?)@end (\S+)(.*)\n/g)];
  assert.equal(results.length, names.length, stdout.slice(-2000));
  return results.map(([, name, output, status, rest]) => ({
    name,
    stdout: output,
    status: Number(status),
    leftovers: rest !== '',
  }));
}

/** The limit is outside the sandbox, since its own timers stop when it hangs. */
function runInGvisor(folder, name, seconds = 30) {
  chmodSync(folder, 0o755); // runsc cannot start in a folder that only its owner may enter
  const own = mkdtempSync(join(folder, 'runsc-'));
  const flags = ['--network=none', '--ignore-cgroups', ...(process.getuid() ? ['--rootless'] : [])];
  const runsc = ['runsc', `--root=${join(own, 'root')}`, ...flags, 'do', join(folder, name)];
  return run('timeout', ['--signal=KILL', String(seconds), ...runsc], {
    env: { ...process.env, TMPDIR: own },
  });
}

module.exports = { build, clauseIn, run, runInGvisor, runInQemu, scratchFolder, strict };
