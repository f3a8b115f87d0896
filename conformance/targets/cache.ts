/** Keeps what is slow to build for a target. */
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { cacheFolder } from '../../traces/files/cache-folder';
import { systemReason } from '../../traces/files/system-reason';
import { NoVerdictError } from '../../spec/errors';

function createWorkshop(): string {
  try {
    mkdirSync(cacheFolder(), { recursive: true, mode: 0o700 });
    return mkdtempSync(join(cacheFolder(), 'unfinished-'));
  } catch (error) {
    throw new NoVerdictError(
      `cannot write to ${cacheFolder()}: ${systemReason(error)}. Set XDG_CACHE_HOME to a writable folder.`,
    );
  }
}

/**
 * The path of a cached file. If it is missing, `make` builds it in an empty folder and says where it is.
 * A rename publishes it, so that other processes never see half a file.
 */
export async function cached(name: string, make: (workshop: string) => Promise<string>): Promise<string> {
  const path = join(cacheFolder(), name);
  if (existsSync(path)) return path;
  const workshop = createWorkshop();
  try {
    renameSync(await make(workshop), path);
    return path;
  } finally {
    rmSync(workshop, { recursive: true, force: true });
  }
}
