/** Saves counterexamples as trace files. */
import type { OutputFolder } from '../traces/files/output-folder';

/** Gives the path of each. Traces that would share a name are numbered. */
export function saveTraces(
  folder: OutputFolder,
  traces: readonly { name: string; trace: string }[],
): string[] {
  const taken = new Map<string, number>();
  return traces.map(({ name, trace }) => {
    const number = (taken.get(name) ?? 0) + 1;
    taken.set(name, number);
    return folder.write(`${name}${number === 1 ? '' : `-${number}`}.trace`, trace);
  });
}
