/** Measures the time and memory of commands, and prints the figures. */
import { spawnSync } from 'node:child_process';
import { join } from 'node:path';

export interface Measurement {
  readonly wall: number;
  /** User and system time, in seconds. */
  readonly cpu: number;
  readonly peakBytes: number;
  readonly out: string;
}

export const root = join(__dirname, '../../..');
export const exitspec = [process.execPath, join(root, 'dist/cli/main.js')];

/** Runs the command under GNU time. Status 1 only means that it found something, so that is no error. */
export function measure(command: readonly string[], cwd = root): Measurement {
  const start = performance.now();
  const { status, stdout, stderr, error } = spawnSync('time', ['-f', '%U %S %M', ...command], {
    cwd,
    // Node would parse these certificates at every start, which can be a sixth of a short search.
    env: { ...process.env, NODE_EXTRA_CA_CERTS: undefined },
    encoding: 'utf8',
    maxBuffer: 1 << 28,
  });
  const wall = (performance.now() - start) / 1000;
  if (error || (status !== 0 && status !== 1))
    throw new Error(`${command.join(' ')} failed: ${error ?? stderr}`);
  const [user, system, kilobytes] = stderr.trim().split('\n').at(-1)!.split(' ').map(Number);
  return { wall, cpu: user + system, peakBytes: kilobytes * 1024, out: stdout };
}

/** Gives the median of several runs of each command. They take turns, so that a busy machine slows all alike. */
export function medians<Name extends string>(
  commands: Record<Name, () => Measurement>,
  runs = 5,
): Record<Name, Measurement> {
  const names = Object.keys(commands) as Name[];
  const rounds = Array.from({ length: runs }, () => names.map((name) => commands[name]()));
  const entries = names.map((name, at) => {
    const median = (field: 'wall' | 'cpu' | 'peakBytes'): number =>
      rounds.map((round) => round[at][field]).sort((one, other) => one - other)[runs >> 1];
    return [
      name,
      { wall: median('wall'), cpu: median('cpu'), peakBytes: median('peakBytes'), out: rounds[0][at].out },
    ];
  });
  return Object.fromEntries(entries) as Record<Name, Measurement>;
}

/** The figures go to standard output, and what they were made from to standard error. */
export function report(name: string, value: number, basis: string): void {
  process.stdout.write(`${name} ${value.toFixed(2)}\n`);
  process.stderr.write(`  (${basis})\n`);
}
