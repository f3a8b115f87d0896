/** A folder of results, which may be in a user's own tree. Only files that are as exitspec left them are replaced. */
import { appendFileSync, lstatSync, readFileSync } from 'node:fs';
import { extname, join } from 'node:path';
import { InputError } from '../../spec/errors';
import { digestOf } from './digest';
import { systemReason } from './system-reason';
import { checkWritable, makeFolder, writeWhole } from './write-whole';

/** A line for each file ever written here. It is only appended to, so that shards can share a folder. */
const recordName = '.exitspec-written';

/** A file that was left as it is, and where its new text went. */
export interface Kept {
  readonly path: string;
  readonly instead: string;
  /** False if exitspec has no record of the file: it is the user's own, or from a release that kept no record. */
  readonly edited: boolean;
}

export function checkFolderName(folder: string): void {
  if (folder === '' || folder === '-')
    throw new InputError('--out must name a folder: several files cannot go to standard output.');
}

export class OutputFolder {
  readonly kept = new Map<string, Kept>();

  /** Made before a long search, so that a folder that cannot be written is found out at once. */
  constructor(private readonly folder: string) {
    checkFolderName(folder);
    makeFolder(folder);
    checkWritable(join(folder, recordName), folder);
  }

  /** Gives the path written, which is `NAME.new.EXT` if the name is taken by a file that must stay. */
  write(name: string, text: string): string {
    const extension = extname(name);
    const stem = name.slice(0, name.length - extension.length);
    const digest = digestOf(text);
    try {
      const record = this.readRecord();
      for (let attempt = 0; ; attempt++) {
        const chosen = attempt === 0 ? name : `${stem}.new${attempt === 1 ? '' : attempt}${extension}`;
        const path = join(this.folder, chosen);
        const found = digestOfFile(path);
        if (found !== undefined && found !== digest && !record.includes(`${found}  ${chosen}`)) continue;
        // The record comes first, so that a run that is killed here can be repeated.
        if (!record.includes(`${digest}  ${chosen}`))
          appendFileSync(join(this.folder, recordName), `${digest}  ${chosen}\n`);
        if (found !== digest) writeWhole(path, text);
        const edited = record.some((line) => line.endsWith(`  ${name}`));
        if (attempt > 0) this.kept.set(name, { path: join(this.folder, name), instead: path, edited });
        return path;
      }
    } catch (error) {
      if (error instanceof InputError) throw error;
      throw new InputError(`${join(this.folder, name)}: cannot write it: ${systemReason(error)}.`);
    }
  }

  private readRecord(): string[] {
    const path = join(this.folder, recordName);
    return lstatSync(path, { throwIfNoEntry: false }) ? readFileSync(path, 'utf8').split(/\r?\n/) : [];
  }
}

/** Undefined if nothing is there. A link or a folder is never ours, so it gets a digest that no file has. */
export function digestOfFile(path: string): string | undefined {
  const found = lstatSync(path, { throwIfNoEntry: false });
  return found && (found.isFile() ? digestOf(readFileSync(path)) : 'not a file');
}
