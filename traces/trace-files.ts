/** Finds the traces in files and folders, whatever their form. */
import { readdirSync, statSync, type Dirent } from 'node:fs';
import { sep } from 'node:path';
import { isObject } from './files/documents';
import { limits, tooLarge } from './files/limits';
import { readText } from './files/read-text';
import { SourceError } from './files/source-error';
import { systemReason } from './files/system-reason';
import { InputError, NoVerdictError } from '../spec/errors';
import { isConsoleLog, sectionsOf } from './console-log';
import { parseJsonTrace, traceFormat } from './json';
import { noTraceError } from './no-trace';
import { parseLines, type NumberedLine, type Warn } from './parse';
import { blocksOf, parseBlock } from './pasted';
import type { Trace } from './trace';

/** `cutShort` says why a log's trace, which may then be empty, is not all that ran. */
export type TraceFile =
  { file: string; trace: Trace; warnings?: string[]; cutShort?: Error } | { file: string; error: InputError };

const mostWarnings = 10;

function failure(file: string, error: unknown): TraceFile {
  if (error instanceof InputError) return { file, error };
  throw error;
}

function attempt(file: string, read: (warn: Warn) => Trace, start = 1): TraceFile {
  try {
    const warnings: string[] = [];
    const trace = read((text) => warnings.length < mostWarnings && warnings.push(text));
    if (trace.lines.some((line) => line.actions.length > 0))
      return { file, trace, ...(warnings.length > 0 && { warnings }) };
    return {
      file,
      error: new SourceError(file, start, 1, 'the trace is empty: it has no call or observation.'),
    };
  } catch (error) {
    return failure(file, error);
  }
}

/** What is sound of a damaged trace is still judged, since it may be forbidden. */
function loggedTrace(file: string, lines: NumberedLine[], begin: number, cutShort?: Error): TraceFile {
  const entry = attempt(file, (warn) => parseLines(lines, file, warn), begin);
  const [, refusal] = /^\s*# ((?:hung|unsupported) at line .*)/.exec(lines.at(-1)?.[0] ?? '') ?? [];
  if (refusal && 'error' in entry)
    cutShort ??= new NoVerdictError(`${file}:${begin}: nothing ran: ${refusal}`);
  if (cutShort === undefined) return entry;
  if ('trace' in entry) return { ...entry, cutShort };
  return lines.length > 0
    ? loggedTrace(file, lines.slice(0, lines.length > 100 ? 0 : -1), begin, cutShort)
    : { file, trace: { mode: 'settled', lines: [] }, cutShort };
}

const startsAsJson = (text: string): boolean => /^\s*(?:\[\s*)?\{/.test(text);

function isJson(text: string): boolean {
  try {
    return startsAsJson(text) && JSON.parse(text) !== undefined;
  } catch {
    return false;
  }
}

function readBlock(lines: readonly NumberedLine[], file: string, warn: Warn): Trace {
  if (!startsAsJson(lines.find(([line]) => line.trim() !== '')?.[0] ?? ''))
    return parseBlock(lines, file, warn);
  // Empty lines in place of what comes before keep the file's own line numbers.
  return parseJsonTrace('\n'.repeat(lines[0][1] - 1) + lines.map(([line]) => line).join('\n'), file, warn);
}

/** JSON, or text. A Markdown page may hold several, each named by the line where it starts. */
function writtenTraces(text: string, file: string): TraceFile[] {
  if (startsAsJson(text)) return [attempt(file, (warn) => parseJsonTrace(text, file, warn))];
  try {
    if (text.length > limits.fileBytes) throw new SourceError(file, 1, 1, tooLarge);
    return blocksOf(text, file).map((lines, _, blocks) => {
      const start = lines[0]?.[1] ?? 1;
      const label = blocks.length === 1 ? file : `${file}#${start}`;
      return attempt(label, (warn) => readBlock(lines, label, warn), start);
    });
  } catch (error) {
    return [failure(file, error)];
  }
}

/** The traces in a text: its content, not its name, tells text from JSON and from a console log. */
export function* tracesIn(text: string, file: string): Generator<TraceFile> {
  // A log may begin with JSON, and a comment in JSON may hold a marker.
  if (isConsoleLog(text) && !isJson(text)) {
    for (const section of sectionsOf(text, file)) {
      const label = section.name === undefined ? file : `${file}#${section.name}`;
      if ('error' in section) yield { file: label, error: section.error };
      else yield loggedTrace(label, section.lines, section.begin, section.cutShort);
    }
  } else {
    const entries = writtenTraces(text, file);
    const error = entries.every((entry) => 'error' in entry) && noTraceError(text, file);
    yield* error ? [{ file, error }] : entries;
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

/** Reads one file, when its turn comes. */
type Reader = () => Iterable<TraceFile>;

function* readersIn(folder: string): Generator<Reader> {
  let entries: Dirent[];
  try {
    entries = readdirSync(folder, { withFileTypes: true });
  } catch (error) {
    return yield () => [
      failure(folder, new InputError(`${folder}: cannot list it: ${systemReason(error)}.`)),
    ];
  }
  for (const entry of entries.sort((one, other) => (one.name < other.name ? -1 : 1))) {
    if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
    const path = (folder.endsWith(sep) ? folder : folder + sep) + entry.name;
    if (entry.isDirectory()) yield* readersIn(path);
    else if (/\.trace$/i.test(path)) yield () => readFile(path);
    else if (/\.json$/i.test(path)) yield () => readFile(path, isOtherDocument);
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
export function* readTraces(
  paths: readonly string[],
  onFile?: (number: number, total: number) => void,
): Iterable<TraceFile> {
  const readers = paths.map((path) => (isFolder(path) ? [...readersIn(path)] : [() => readFile(path)]));
  const total = readers.flat().length;
  let number = 0;
  for (const [at, path] of paths.entries()) {
    let found = false;
    for (const read of readers[at]) {
      onFile?.(++number, total);
      for (const entry of read()) {
        found = true;
        yield entry;
      }
    }
    if (found) continue;
    yield {
      file: path,
      error: new InputError(`${path}: it holds no trace (*.trace, or a trace as *.json).`),
    };
  }
}
