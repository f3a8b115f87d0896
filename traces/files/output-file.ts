/** A single output file. It replaces only a file of its own kind. */
import { readFileSync, statSync } from 'node:fs';
import { InputError } from '../../spec/errors';
import { digestOf } from './digest';
import { decode } from './read-text';
import { systemReason } from './system-reason';
import { checkWritable } from './write-whole';

/** Gives the reason why a file with this text must not be overwritten, if there is one. */
export type Objection = (text: string) => string | undefined;

/**
 * Call this before the work, so that no result is lost, and again before the write. An empty file may always be
 * overwritten.
 */
export function checkOutputFile(path: string, objection: Objection): void {
  if (path === '') throw new InputError('the name of the output file is empty.');
  let text = '';
  try {
    const found = statSync(path, { throwIfNoEntry: false });
    if (found?.isDirectory()) throw new Error('it is a folder');
    if (found && !found.isFile()) return;
    if (found) text = decode(readFileSync(path));
  } catch (error) {
    throw new InputError(`${path}: cannot write it: ${systemReason(error)}.`);
  }
  const reason = text.trim() === '' ? undefined : objection(text);
  if (reason !== undefined)
    throw new InputError(`${path}: ${reason}, so it was left as it is. Move it away, or give another name.`);
  checkWritable(path);
}

const sealWords = 'Written by exitspec; sha256 ';

/** Ends the text with a comment that holds its digest. */
export function sealed(text: string, opening: string, closing: string): string {
  return `${text}${opening} ${sealWords}${digestOf(text)} ${closing}\n`;
}

/** Refuses to overwrite anything but a file that ends with its own digest, and so is as exitspec wrote it. */
export function unlessSealed(text: string): string | undefined {
  if (!text.includes(sealWords)) return 'exitspec did not write it';
  const lastLine = text.lastIndexOf('\n', text.length - 2) + 1;
  const seal = new RegExp(`^\\S+ ${sealWords}(\\w+) \\S+\n$`).exec(text.slice(lastLine));
  return seal?.[1] === digestOf(text.slice(0, lastLine)) ? undefined : 'it has been edited';
}
