// Builds the package for `npm pack` and for an install from a git URL.
const { execSync } = require('node:child_process');
const { existsSync } = require('node:fs');
const { join } = require('node:path');

const cwd = join(__dirname, '..');
// A global install passes its own settings down, and so leaves this clone without the compiler.
const env = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_config_(global|location|prefix|omit|production|dry_run)$/i.test(name),
  ),
);
// Standard output belongs to npm, which may be printing JSON on it.
const npm = (args) => execSync(`npm ${args}`, { cwd, env, stdio: ['ignore', 2, 2] });

if (!existsSync(join(cwd, 'node_modules/typescript')))
  npm('ci --include=dev --ignore-scripts --no-audit --no-fund');
npm('run --silent build');
