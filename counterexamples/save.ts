/** Saves counterexamples as trace files. */
import { join } from 'node:path';
import { writeWhole } from '../files/write-whole';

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
