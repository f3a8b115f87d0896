/**
 * Runs `make bench`, or only the parts that its arguments name. Most figures are ratios of two measurements from
 * the same run, since the machine's speed varies. docs/performance.md says what each means.
 */
import { execFileSync } from 'node:child_process';
import { cpSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import type { ConformReport } from '../../conformance/campaign/report';
import type { CheckReport, SearchRecord } from '../../model/check/report';
import { checksAgainstFirstRelease, fourProcesses } from './checks';
import { againstFirstRelease } from './gvisor';
import { exitspec, measure, medians, report, root, type Measurement } from './measure';

const folder = mkdtempSync(join(tmpdir(), 'exitspec-bench-'));
const recorded = join(root, 'test/cases/linux');
const time = (seconds: number): string => `${seconds.toFixed(2)} s`;
const searchOf = ({ out }: Measurement): SearchRecord => (JSON.parse(out) as CheckReport).searches[0];
const jobControl = (...flags: string[]): Measurement =>
  measure([...exitspec, 'check', 'job-control', '--json', ...flags]);

function againstSpin(): void {
  cpSync(join(root, 'tools/bench/jobs.pml'), join(folder, 'jobs.pml'));
  execFileSync('spin', ['-o2', '-a', 'jobs.pml'], { cwd: folder });
  execFileSync('gcc', ['-O2', '-DSAFETY', '-DNOREDUCE', '-DNOFAIR', '-w', '-o', 'pan', 'pan.c'], {
    cwd: folder,
  });
  const ours =
    (...args: string[]) =>
    () =>
      measure([process.execPath, join(__dirname, 'search-jobs.js'), '4', ...args]);
  const { spin, plain, threads, reduced, spec } = medians({
    spin: () => measure(['./pan', '-m250000', '-w21'], folder),
    plain: ours('1'),
    threads: ours('2'),
    reduced: ours('2', 'symmetry'),
    spec: () => jobControl('--calls', '8', '--no-reductions', '--jobs', '1'),
  });
  const [states, transitions] = [/(\d+) states, stored/, /(\d+) transitions/].map((pattern) =>
    Number(pattern.exec(spin.out)![1]),
  );
  // SPIN counts the step that sets its model up, and the state before it.
  const expected = JSON.stringify({ states: states - 1, transitions: transitions - 2 });
  if (plain.out.trim() !== expected || threads.out.trim() !== expected)
    throw new Error(`the searches differ: ${plain.out} against ${expected}`);

  report('plain', plain.cpu / spin.cpu, `${time(plain.cpu)} of CPU against ${time(spin.cpu)}`);
  report('threads', threads.wall / spin.wall, `${time(threads.wall)} against ${time(spin.wall)}`);
  report('reduced', reduced.wall / spin.wall, `${time(reduced.wall)} against ${time(spin.wall)}`);
  const steps = searchOf(spec).transitions!;
  report(
    'spec-rate',
    steps / spec.cpu / (transitions / spin.cpu),
    `${steps} transitions in ${time(spec.cpu)} of CPU`,
  );
}

function memory(): void {
  const run = jobControl('--calls', '9', '--no-reductions');
  const states = searchOf(run).states!;
  if (states < 1e7) throw new Error(`${states} states are too few to measure`);
  report(
    'bytes-per-state',
    run.peakBytes / states,
    `${(run.peakBytes / 2 ** 20).toFixed(0)} MiB for ${states} states`,
  );
}

const judge = (...paths: string[]): Measurement =>
  measure([...exitspec, 'judge', '--profile', 'linux', ...paths]);
const tenfold = Array<string>(10).fill(recorded);

function judging(): void {
  const { judged, run } = medians({
    judged: () => judge(...tenfold),
    run: () => measure([...exitspec, 'conform', recorded, '--profile', 'linux', '--json']),
  });
  // Every run on the target counts, including those that confirm and shrink a finding.
  const { runs } = (JSON.parse(run.out) as ConformReport).totals;
  report(
    'judge-rate',
    3000 / judged.wall / (runs / run.wall),
    `3000 traces in ${time(judged.wall)}, against ${runs} runs in ${time(run.wall)}`,
  );
}

/** Ten times the input should cost at most ten times as much. */
function scaling(): void {
  const ofLength = (lines: number): string => {
    const life = (at: number): string =>
      `A fork C${at}\nC${at} setpgid C${at} C${at}\nC${at} _exit ${at % 100}\nA wait -> C${at} exited ${at % 100}\n`;
    const path = join(folder, `${lines}.trace`);
    writeFileSync(path, Array.from({ length: lines / 4 }, (_, at) => life(at)).join(''));
    return path;
  };
  const [tiny, short, long] = [4, 1000, 10_000].map(ofLength);
  const times = medians({
    start: () => judge(tiny),
    short: () => judge(short),
    long: () => judge(long),
    few: () => judge(recorded),
    many: () => judge(...tenfold),
  });
  const compare = (name: string, small: Measurement, large: Measurement): void =>
    report(
      name,
      (large.wall - times.start.wall) / (small.wall - times.start.wall),
      `${time(large.wall)} against ${time(small.wall)}, less ${time(times.start.wall)} to start`,
    );
  compare('lines-x10', times.short, times.long);
  compare('files-x10', times.few, times.many);
}

const parts: Record<string, () => void | Promise<void>> = {
  spin: againstSpin,
  memory,
  judging,
  scaling,
  checks: () => checksAgainstFirstRelease(folder),
  closed: fourProcesses,
  gvisor: () => againstFirstRelease(folder),
};

async function runParts(names: readonly string[]): Promise<void> {
  try {
    for (const name of names) await parts[name]();
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

void runParts(
  process.argv.length > 2
    ? process.argv.slice(2)
    : ['spin', 'memory', 'judging', 'checks', 'closed', 'gvisor'],
);
