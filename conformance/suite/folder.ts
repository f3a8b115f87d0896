/** The output folder may be in a user's own tree. Only files that are as exitspec left them are touched. */
import { chmodSync, readdirSync, readFileSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { digestOf } from '../../traces/files/digest';
import { readDocument } from '../../traces/files/documents';
import { checkFolderName, digestOfFile } from '../../traces/files/output-folder';
import { systemReason } from '../../traces/files/system-reason';
import { makeFolder, writeWhole } from '../../traces/files/write-whole';
import { InputError } from '../../spec/errors';
import type { Manifest } from './selection/manifest-document';

export const manifestName = 'manifest.json';
const mostNamed = 10;

function attempt<T>(path: string, verb: string, work: () => T): T {
  try {
    return work();
  } catch (error) {
    throw new InputError(`${path}: cannot ${verb} it: ${systemReason(error)}.`);
  }
}

const digestAt = (path: string): string | undefined => attempt(path, 'read', () => digestOfFile(path));

function refusal(problems: readonly string[]): InputError {
  const more = problems.length > mostNamed ? [`and ${problems.length - mostNamed} more`] : [];
  const list = [...problems.slice(0, mostNamed), ...more].map((problem) => `\n  ${problem}`).join('');
  return new InputError(`nothing was written. Move these away, or give another --out folder:${list}`);
}

/** The digests of the files that an earlier run wrote here. Throws if the folder cannot take a suite. */
export function filesWrittenIn(folder: string): Map<string, string> {
  checkFolderName(folder);
  const path = join(folder, manifestName);
  const found = digestAt(path);
  if (found === undefined) return new Map();
  const text = found === 'not a file' ? '' : readFileSync(path, 'utf8');
  if (!text.includes('"exitspec-suite"')) throw refusal([`${path}: exitspec did not write it`]);
  const { sha256, ...rest } = readDocument<Manifest>('suite', text, path);
  if (sha256 !== digestOf(JSON.stringify(rest))) throw refusal([`${path}: it has been edited`]);
  return new Map(rest.files.map(({ name, sha256 }) => [name, sha256]));
}

export interface Written {
  readonly manifest: Manifest;
  /** Files of an earlier suite that this one lacks. */
  readonly removed: string[];
  /** The same, but edited since, and so left in place. */
  readonly kept: string[];
}

export function writeFolder(
  folder: string,
  contents: ReadonlyMap<string, string>,
  heading: Omit<Manifest, 'files' | 'sha256'>,
): Written {
  const earlier = filesWrittenIn(folder);
  const files = [...contents].map(([name, text]) => ({ name, sha256: digestOf(text) }));
  // A file that is right already is left alone, which also lets an interrupted run be repeated.
  const due = files.filter(({ name, sha256 }) => digestAt(join(folder, name)) !== sha256);
  const problems = due.flatMap(({ name }) => {
    const found = digestAt(join(folder, name));
    if (found === undefined || found === earlier.get(name)) return [];
    return `${join(folder, name)}: ${earlier.has(name) ? 'it has been edited' : 'exitspec did not write it'}`;
  });
  if (problems.length > 0) throw refusal(problems);

  makeFolder(folder);
  // The names come from listing the folder, so that an edited manifest cannot make us delete a file outside it.
  const stale = attempt(folder, 'list', () => readdirSync(folder).sort()).filter(
    (name) => earlier.has(name) && !contents.has(name),
  );
  const removed = stale.filter((name) => digestAt(join(folder, name)) === earlier.get(name));
  for (const { name } of due) {
    const [path, text] = [join(folder, name), contents.get(name)!];
    writeWhole(path, text);
    if (text.startsWith('#!')) attempt(path, 'write', () => chmodSync(path, 0o755));
  }
  for (const name of removed) attempt(join(folder, name), 'remove', () => rmSync(join(folder, name)));
  const unsigned = { ...heading, files };
  const manifest = { ...unsigned, sha256: digestOf(JSON.stringify(unsigned)) };
  writeWhole(join(folder, manifestName), `${JSON.stringify(manifest, null, 2)}\n`);
  return { manifest, removed, kept: stale.filter((name) => !removed.includes(name)) };
}
