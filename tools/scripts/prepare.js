// Builds the package for `npm pack` and for an install from a git URL.
const { execSync } = require('node:child_process');
const {
  existsSync,
  lstatSync,
  mkdirSync,
  readdirSync,
  realpathSync,
  renameSync,
  unlinkSync,
} = require('node:fs');
const { basename, join } = require('node:path');

const cwd = join(__dirname, '../..');
// A global install passes its own settings down, and so leaves this clone without the compiler.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_config_(global|location|prefix|omit|production|dry_run)$/i.test(name),
  ),
);
// Standard output belongs to npm, which may be printing JSON on it.
const npm = (args) => execSync(`npm ${args}`, { cwd, env, stdio: ['ignore', 2, 2] });

/**
 * To prepare a git clone, npm runs a second `npm install` in it. If the first was global so is the second, which
 * puts a link to the clone in place of the folder that the first is filling. The clone is then deleted, so
 * the folder is put back.
 */
function undoLinkToClone() {
  const { npm_config_global: isGlobal, npm_config_global_prefix: prefix } = process.env;
  if (isGlobal !== 'true' || !basename(cwd).startsWith('git-clone')) return;
  const modules = join(prefix, 'lib/node_modules');
  const installed = join(modules, 'exitspec');
  if (!lstatSync(installed, { throwIfNoEntry: false })?.isSymbolicLink() || realpathSync(installed) !== cwd)
    return;
  unlinkSync(installed);
  const setAside = readdirSync(modules).find((name) => name.startsWith('.exitspec-'));
  if (setAside === undefined) mkdirSync(installed);
  else renameSync(join(modules, setAside), installed);
}

undoLinkToClone();
if (!existsSync(join(cwd, 'node_modules/typescript')))
  npm('ci --include=dev --ignore-scripts --no-audit --no-fund');
npm('run --silent build');
