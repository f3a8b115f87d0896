const { execFile } = require('node:child_process');
const { mkdtempSync, rmSync, writeFileSync } = require('node:fs');
const { tmpdir } = require('node:os');
const { join } = require('node:path');
const { run } = require('../../dist/cli/program');

const root = join(__dirname, '../..');
const bin = join(root, 'dist/cli/main.js');

/** Runs the command line in this process, where nyc sees it. */
async function cli(...args) {
  const result = { out: '', err: '' };
  const console = {
    out: (text) => (result.out += text),
    err: (text) => (result.err += text),
    progress() {},
    colours: false,
  };
  result.status = await run(args, console);
  return result;
}

/** The environment without nyc's hooks, which make a long search several times slower. */
const plainEnvironment = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(NYC_|NODE_OPTIONS|NODE_PRELOAD)/.test(name)),
);

/** Runs a program at full speed. nyc would put its hooks back into a child's environment, so `env` takes them out. */
function execute(program, args, { input = '', ...options } = {}) {
  return new Promise((resolve) => {
    const settings = { env: plainEnvironment, maxBuffer: 1 << 28, ...options };
    const child = execFile('env', ['-u', 'NODE_OPTIONS', program, ...args], settings, (error, out, err) =>
      resolve({ status: error ? error.code : 0, out, err }),
    );
    child.stdin.on('error', () => {});
    child.stdin.end(input);
  });
}

/** Runs the command line in a process of its own. */
const spawnCli = (args, options) => execute(process.execPath, [bin, ...args], options);

/** A folder that goes when the tests end, with these files in it. */
function scratch(files = {}) {
  const folder = mkdtempSync(join(tmpdir(), 'exitspec-test-'));
  folders.push(folder);
  for (const [name, text] of Object.entries(files)) writeFileSync(join(folder, name), text);
  return folder;
}

const folders = [];
process.on('exit', () => folders.forEach((folder) => rmSync(folder, { recursive: true, force: true })));

module.exports = { root, bin, cli, execute, spawnCli, scratch };
