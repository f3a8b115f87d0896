/** Writes files so that a failure loses nothing. */
import { randomBytes } from 'node:crypto';
import {
  chmodSync,
  existsSync,
  mkdirSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { InputError } from '../../spec/errors';
import { systemReason } from './system-reason';

const temporaryBeside = (path: string): string =>
  join(dirname(path), `.exitspec-${randomBytes(6).toString('hex')}.tmp`);

function replace(path: string, data: string | Uint8Array, mode?: number): void {
  const temporary = temporaryBeside(path);
  try {
    writeFileSync(temporary, data, { flag: 'wx', mode });
    if (mode !== undefined) chmodSync(temporary, mode);
    renameSync(temporary, path);
  } finally {
    if (existsSync(temporary)) rmSync(temporary);
  }
}

/** Writes a file whole or not at all. An existing file keeps its permissions, and a link stays a link. */
export function writeWhole(path: string, data: string | Uint8Array): void {
  try {
    const existing = statSync(path, { throwIfNoEntry: false });
    if (!existing) replace(path, data);
    else if (existing.isFile()) replace(realpathSync(path), data, existing.mode & 0o777);
    // A rename would put a plain file in the place of a device or a pipe.
    else writeFileSync(path, data);
  } catch (error) {
    throw new InputError(`${path}: cannot write it: ${systemReason(error)}.`);
  }
}

/** Tries a write beside the path: permissions alone do not tell of a full or read-only disk. */
export function checkWritable(path: string, shownAs = path): void {
  const temporary = temporaryBeside(existsSync(path) ? realpathSync(path) : path);
  try {
    writeFileSync(temporary, '\n', { flag: 'wx' });
  } catch (error) {
    throw new InputError(`${shownAs}: cannot write it: ${systemReason(error)}.`);
  } finally {
    if (existsSync(temporary)) rmSync(temporary);
  }
}

export function makeFolder(folder: string): void {
  try {
    mkdirSync(folder, { recursive: true });
  } catch (error) {
    throw new InputError(`${folder}: cannot make the folder: ${systemReason(error)}`);
  }
}
