/** Times a default campaign on gVisor, beside that of release 0.1.0. It needs runsc and an idle machine. */
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { firstRelease } from './first-release';
import { exitspec, report } from './measure';

/** Gives the seconds that the whole campaign took, and the seconds until it printed its first finding. */
async function campaign([program, ...leading]: string[], ...flags: string[]): Promise<[number, number]> {
  const start = performance.now();
  const child = spawn(program, [...leading, 'conform', '--target', 'gvisor', ...flags], {
    stdio: ['ignore', 'pipe', 'ignore'],
  });
  let first = Infinity;
  child.stdout.on('data', (text: Buffer) => {
    if (/^(deviates|hung|crashed) /m.test(String(text))) first = Math.min(first, performance.now());
  });
  const [status] = await once(child, 'close');
  if (status !== 0 && status !== 1) throw new Error(`the campaign on gVisor ended with status ${status}`);
  return [(performance.now() - start) / 1000, (first - start) / 1000];
}

export async function againstFirstRelease(folder: string): Promise<void> {
  const release = firstRelease(folder);
  // A short campaign comes first, so that building the agent and selecting the suite are not timed.
  for (const command of [release, exitspec]) await campaign(command, '--runs', '0', '--shard', '1/1000');
  const [before] = await campaign(release);
  const [now, first] = await campaign(exitspec);
  report('gvisor-campaign', now / before, `${now.toFixed(0)} s against ${before.toFixed(0)} s`);
  report('gvisor-first-finding', first, 'in seconds');
}
