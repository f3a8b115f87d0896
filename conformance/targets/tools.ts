/** Runs the outside programs that targets need. */
import { execFile } from 'node:child_process';
import { NoVerdictError } from '../../spec/errors';

export interface Tool {
  command: readonly string[];
  /** What to do if it is missing. */
  advice: string;
}

interface Context {
  cwd?: string;
  signal?: AbortSignal;
}

/** Gives the tool's standard output. If it fails, the error has all that it `said`. */
export function runTool({ command, advice }: Tool, args: string[], context: Context = {}): Promise<string> {
  const [program, ...leading] = command;
  const options = { ...context, maxBuffer: 1 << 26, env: { ...process.env, LC_ALL: 'C' } };
  return new Promise((resolve, reject) => {
    execFile(program, [...leading, ...args], options, (error, stdout, stderr) => {
      if (!error) return resolve(stdout);
      const missing = error.code === 'ENOENT' || error.code === 'EACCES';
      const detail = stderr.trim().slice(-2000) || error.message.trim();
      const cause = missing ? `cannot run "${program}"` : `"${program}" failed:\n${detail}\n`;
      reject(Object.assign(new NoVerdictError(`${cause}${missing ? '. ' : ''}${advice}`), { said: stderr }));
    });
  });
}

export async function versionOf(tool: Tool): Promise<string> {
  return (await runTool(tool, ['--version'])).split('\n')[0].trim();
}

export function debianTool(program: string, debianPackage: string): Tool {
  return { command: [program], advice: `Install it; on Debian: apt-get install ${debianPackage}` };
}
