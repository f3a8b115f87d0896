/** Times whole checks beside those of release 0.1.0, and the largest search that runs until no state is new. */
import type { CheckReport } from '../../model/check/report';
import { firstRelease } from './first-release';
import { exitspec, measure, medians, report, type Measurement } from './measure';

/** Release 0.1.0 lacks `--calls any`, so this gives a bound that is far more than any state needs. */
const anyLength = (processes: number): string[] => [
  'job-control',
  '--processes',
  String(processes),
  '--calls',
  '99',
];

function statesOf({ out }: Measurement): number {
  const [{ states, exhausted }] = (JSON.parse(out) as CheckReport).searches;
  if (!exhausted) throw new Error('the search did not close');
  return states!;
}

export function checksAgainstFirstRelease(folder: string): void {
  const release = firstRelease(folder);
  const compare = (name: string, time: 'cpu' | 'wall', flags: string[]): Measurement[] => {
    const run = (command: string[]) => () => measure([...command, 'check', '--json', ...flags]);
    const { now, before } = medians({ now: run(exitspec), before: run(release) }, 3);
    report(name, now[time] / before[time], `${now[time].toFixed(1)} s against ${before[time].toFixed(1)} s`);
    return [now, before];
  };
  compare('closed-3', 'cpu', [...anyLength(3), '--jobs', '1']).forEach(statesOf);
  compare('bare-check', 'wall', []);
  compare('model-check', 'wall', ['--model', 'examples/linux-order/kernel.ts']);
}

export function fourProcesses(): void {
  const run = measure([...exitspec, 'check', '--json', ...anyLength(4)]);
  report(
    'closed-4',
    run.wall / 600,
    `${run.wall.toFixed(0)} s and ${(run.peakBytes / 2 ** 30).toFixed(1)} GiB for ${statesOf(run)} states`,
  );
}
