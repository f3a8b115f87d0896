/** Saves results beside printing them. */
import { OutputFolder } from '../../traces/files/output-folder';
import { InputError } from '../../spec/errors';
import { warn, type Console } from '../output/console';

export const folderFor = (out: string | undefined): OutputFolder | undefined =>
  out === undefined ? undefined : new OutputFolder(out);

/** Reports the files that were not overwritten. An edited one is an error, as it is for `generate`. */
export function reportKept(console: Console, folder: OutputFolder | undefined): void {
  const kept = [...(folder?.kept.values() ?? [])];
  folder?.kept.clear();
  for (const { path, instead } of kept.filter(({ edited }) => !edited))
    warn(console, `${path}: exitspec has no record of writing it, so it stays. The new one is ${instead}.`);
  const edited = kept
    .filter(({ edited }) => edited)
    .map(({ path, instead }) => `${path}: it has been edited, so it stays. The new one is ${instead}.`);
  if (edited.length > 0) throw new InputError(edited.join('\nexitspec: '));
}
