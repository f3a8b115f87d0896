/** Finds the traces in files and folders, whatever their form. */
import { readdirSync, statSync, type Dirent } from 'node:fs';
import { sep } from 'node:path';
import { isObject } from '../files/documents';
import { readText } from '../files/read-text';
import { SourceError } from '../files/source-error';
import { systemReason } from '../files/system-reason';
import { InputError } from '../spec/errors';
import { isConsoleLog, sectionsOf } from './console-log';
import { parseJsonTrace, traceFormat } from './json';
import { parseLines, parseTrace } from './parse';
import type { Trace } from './trace';

export type TraceFile = { file: string; trace: Trace } | { file: string; error: InputError };

function failure(file: string, error: unknown): TraceFile {
  if (error instanceof InputError) return { file, error };
  throw error;
}

function attempt(file: string, read: () => Trace, start = 1): TraceFile {
  try {
    const trace = read();
    if (trace.lines.some((line) => line.actions.length > 0)) return { file, trace };
    return {
      file,
      error: new SourceError(file, start, 1, 'the trace is empty: it has no call or observation.'),
    };
  } catch (error) {
    return failure(file, error);
  }
}

/** The traces in a text: its content, not its name, tells text from JSON and from a console log. */
export function* tracesIn(text: string, file: string): Generator<TraceFile> {
  if (/^\s*(?:\[\s*)?\{/.test(text)) {
    yield attempt(file, () => parseJsonTrace(text, file));
  } else if (isConsoleLog(text)) {
    for (const section of sectionsOf(text, file)) {
      const label = section.name === undefined ? file : `${file}#${section.name}`;
      if ('error' in section) yield { file: label, error: section.error };
      else yield attempt(label, () => parseLines(section.lines, label), section.begin);
    }
  } else {
    yield attempt(file, () => parseTrace(text, file));
  }
}

/** A manifest or a results file, say. Broken JSON may have been a trace, so it is not passed over. */
function isOtherDocument(text: string): boolean {
  try {
    const value: unknown = JSON.parse(text);
    if (!isObject(value)) return true;
    return value.format !== traceFormat && !('mode' in value && 'lines' in value);
  } catch {
    return false;
  }
}

function* readFile(file: string, skip?: (text: string) => boolean): Generator<TraceFile> {
  let text: string;
  try {
    text = readText(file);
  } catch (error) {
    return yield failure(file, error);
  }
  if (!skip?.(text)) yield* tracesIn(text, file);
}

function* readFolder(folder: string): Generator<TraceFile> {
  let entries: Dirent[];
  try {
    entries = readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    return yield {
      file: folder,
      error: new InputError(`${folder}: cannot list it: ${systemReason(error)}.`),
    };
  }
  for (const entry of entries.sort((one, other) => (one.name < other.name ? -1 : 1))) {
    if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
    const path = (folder.endsWith(sep) ? folder : folder + sep) + entry.name;
    if (entry.isDirectory()) yield* readFolder(path);
    else if (/\.trace$/i.test(path)) yield* readFile(path);
    else if (/\.json$/i.test(path)) yield* readFile(path, isOtherDocument);
  }
}

function isFolder(path: string): boolean {
  try {
    return path !== '-' && statSync(path).isDirectory();
  } catch {
    return false; // Reading it as a file will say what is wrong.
  }
}

/**
 * The traces in files, folders and (for `-`) standard input, read one at a time. Every path gives at least
 * one entry, and a bad one does not stop the rest.
 */
export function* readTraces(paths: readonly string[]): Iterable<TraceFile> {
  for (const path of paths) {
    let found = false;
    for (const entry of isFolder(path) ? readFolder(path) : readFile(path)) {
      found = true;
      yield entry;
    }
    if (found) continue;
    yield {
      file: path,
      error: new InputError(`${path}: it holds no trace (*.trace, or a trace as *.json).`),
    };
  }
}
