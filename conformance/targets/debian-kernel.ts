/** Fetches Debian's kernel for the QEMU target. */
import { existsSync, readdirSync } from 'node:fs';
import { join } from 'node:path';
import { NoVerdictError } from '../../spec/errors';
import { cached } from './cache';
import { runTool } from './tools';

const metapackage = 'linux-image-cloud-amd64';
const advice =
  "Debian's kernel is fetched with apt, whose lists must be current (apt-get update). " +
  'Or name a Linux image with --kernel.';

/** The image of Debian's current kernel. Its package is unpacked into the cache, never installed. */
export async function debianKernel(signal?: AbortSignal): Promise<string> {
  const run = (command: string[], cwd?: string) => runTool({ command, advice }, [], { cwd, signal });
  const dependencies = await run(['apt-cache', 'depends', metapackage]);
  const release = /Depends: linux-image-(\d[\w.+~-]*)/.exec(dependencies)?.[1];
  if (!release) throw new NoVerdictError(`apt knows no kernel for ${metapackage}. ${advice}`);

  return cached(`vmlinuz-${release}`, async (workshop) => {
    await run(['apt-get', 'download', `linux-image-${release}`], workshop);
    await run(['dpkg-deb', '--extract', ...readdirSync(workshop), 'unpacked'], workshop);
    const image = join(workshop, 'unpacked', 'boot', `vmlinuz-${release}`);
    if (!existsSync(image)) throw new NoVerdictError(`linux-image-${release} holds no kernel. ${advice}`);
    return image;
  });
}
