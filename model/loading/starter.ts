/** Writes the model that `init` starts from. */
import { lstatSync, readFileSync, statSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { makeFolder, writeWhole } from '../../files/write-whole';
import { InputError } from '../../spec/errors';

/** The starter has no type annotations, so it serves as `.ts` and as `.js`. Gives the path written. */
export function writeStarterModel(target: string): string {
  const isFolder = target.endsWith('/') || statSync(target, { throwIfNoEntry: false })?.isDirectory();
  const path = isFolder ? join(target, 'kernel.ts') : target;
  if (!/\.[cm]?[jt]s$/.test(path))
    throw new InputError(`${path}: the name of a model file ends in .ts or .js`);
  if (lstatSync(path, { throwIfNoEntry: false }))
    throw new InputError(`${path} exists already; give another name`);
  makeFolder(dirname(path));
  writeWhole(path, readFileSync(join(__dirname, '../../../examples/starter.ts')));
  return path;
}
