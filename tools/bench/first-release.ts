/** Builds release 0.1.0 from the git history. It never changes, so it serves as the reference for our times. */
import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { root } from './measure';

const commit = '1be1fa1';

/** Builds it under `parent` if it is not there yet, and gives the command that runs it. */
export function firstRelease(parent: string): string[] {
  const folder = join(parent, 'release');
  if (!existsSync(folder)) {
    mkdirSync(folder);
    const input = execFileSync('git', ['archive', commit], { cwd: root, maxBuffer: 1 << 28 });
    execFileSync('tar', ['-x'], { cwd: folder, input });
    symlinkSync(join(root, 'node_modules'), join(folder, 'node_modules'));
    execFileSync('npm', ['run', '--silent', 'build'], { cwd: folder });
  }
  return [process.execPath, join(folder, 'dist/cli/main.js')];
}
