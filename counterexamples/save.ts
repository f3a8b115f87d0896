import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { systemReason } from '../files/system-reason';
import { writeWhole } from '../files/write-whole';
import { InputError } from '../spec/errors';

/** Made before a long search, so that a folder that cannot be written is found out at once. */
export function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(`${folder}: cannot make the folder: ${systemReason(error)}`);
  }
}

/** Gives the path of each. Traces that would share a name are numbered. */
export function saveTraces(folder: string, traces: readonly { name: string; trace: string }[]): string[] {
  const taken = new Map<string, number>();
  return traces.map(({ name, trace }) => {
    const number = (taken.get(name) ?? 0) + 1;
    taken.set(name, number);
    const path = join(folder, `${name}${number === 1 ? '' : `-${number}`}.trace`);
    writeWhole(path, trace);
    return path;
  });
}
