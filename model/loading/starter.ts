/** Writes the model that `init` starts from, and what an editor needs to find its types. */
import { lstatSync, readFileSync, statSync } from 'node:fs';
import { createRequire } from 'node:module';
import { dirname, join, resolve } from 'node:path';
import { makeFolder, writeWhole } from '../../traces/files/write-whole';
import { InputError } from '../../spec/errors';

const exists = (path: string): boolean => lstatSync(path, { throwIfNoEntry: false }) !== undefined;

/** The starters have no type annotations, so they serve as `.ts` and as `.js`. Gives the path written. */
export function writeStarterModel(target: string, sequential = false): string {
  const isFolder = target.endsWith('/') || statSync(target, { throwIfNoEntry: false })?.isDirectory();
  const path = isFolder ? join(target, 'kernel.ts') : target;
  if (!/\.[cm]?[jt]s$/.test(path))
    throw new InputError(`${path}: the name of a model file ends in .ts or .js`);
  if (exists(path)) throw new InputError(`${path} exists already; give another name`);
  makeFolder(dirname(path));
  const starter = sequential ? 'sequential-starter.ts' : 'starter.ts';
  writeWhole(path, readFileSync(join(__dirname, '../../../examples', starter)));
  return path;
}

function isInstalledFor(model: string): boolean {
  try {
    createRequire(resolve(model)).resolve('exitspec');
    return true;
  } catch {
    return false;
  }
}

export interface EditorSetup {
  readonly config: string;
  /** `foreign`: there is a file of that name already, which lacks the `paths`. */
  readonly outcome: 'needless' | 'written' | 'foreign';
  readonly paths: Readonly<Record<string, readonly string[]>>;
}

/** Where exitspec is not installed in the project, a tsconfig.json beside the model leads to this copy's types. */
export function setUpEditor(model: string): EditorSetup {
  const config = join(dirname(model), 'tsconfig.json');
  const paths = { exitspec: [resolve(__dirname, '../../index.d.ts')] };
  if (isInstalledFor(model)) return { config, outcome: 'needless', paths };
  if (exists(config)) {
    const isOurs =
      statSync(config, { throwIfNoEntry: false })?.isFile() &&
      readFileSync(config, 'utf8').includes('"exitspec"');
    return { config, outcome: isOurs ? 'needless' : 'foreign', paths };
  }
  const compilerOptions = {
    strict: true,
    noEmit: true,
    allowJs: true,
    allowImportingTsExtensions: true,
    skipLibCheck: true,
    target: 'es2023',
    module: 'preserve',
    types: [],
    paths,
  };
  writeWhole(config, `${JSON.stringify({ compilerOptions, include: ['*'] }, null, 2)}\n`);
  return { config, outcome: 'written', paths };
}
