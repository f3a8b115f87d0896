/** Finds the traces in files and folders, whatever their form. */
import { readdirSync, statSync, type Dirent } from 'node:fs';
import { sep } from 'node:path';
import { isObject } from './files/documents';
import { startsAsJson } from './files/json-text';
import { limits, tooLarge } from './files/limits';
import { readText } from './files/read-text';
import { quote, SourceError } from './files/source-error';
import { systemReason } from './files/system-reason';
import { InputError, NoVerdictError } from '../spec/errors';
import { isConsoleLog, sectionsOf } from './console-log';
import { formatAction } from './format';
import { parseJsonTrace, traceFormat } from './json';
import { blocksOf, holdsSteps, splitAtFences, unreadSteps } from './markdown';
import { noTraceError } from './no-trace';
import { parseLines, type NumberedLine, type Warn } from './parse';
import { parseBlock } from './pasted';
import { hasSeal } from './seals';
import { processesIn } from './step-likeness';
import { splitLines } from './tokens';
import { actionsOf, type Trace } from './trace';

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

/** The intact start of a damaged trace is still judged, since it may be forbidden. */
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

function isJson(text: string): boolean {
  try {
    return startsAsJson(text) && JSON.parse(text) !== undefined;
  } catch {
    return false;
  }
}

function readBlock(lines: readonly NumberedLine[], file: string, warn: Warn): Trace {
  const text = lines.map(([line]) => line).join('\n');
  if (!startsAsJson(text)) return parseBlock(lines, file, warn);
  // Empty lines in place of what comes before keep the file's own line numbers.
  return parseJsonTrace('\n'.repeat(lines[0][1] - 1) + text, file, warn);
}

function blockEntry(lines: readonly NumberedLine[], file: string, isAlone: boolean): TraceFile {
  const start = lines[0]?.[1] ?? 1;
  const label = isAlone ? file : `${file}#${start}`;
  return attempt(label, (warn) => readBlock(lines, label, warn), start);
}

/** Warnings about a whole file go with its first trace. */
function withWarnings(entries: TraceFile[], warnings: readonly string[]): TraceFile[] {
  const first = entries.find((entry) => 'trace' in entry);
  if (first && warnings.length > 0)
    first.warnings = [...(first.warnings ?? []), ...warnings.slice(0, mostWarnings)];
  return entries;
}

/** JSON, or text. A Markdown page may hold several, each named by the line where it starts. */
function writtenTraces(text: string, file: string): TraceFile[] {
  if (startsAsJson(text)) return [attempt(file, (warn) => parseJsonTrace(text, file, warn))];
  try {
    if (text.length > limits.fileBytes) throw new SourceError(file, 1, 1, tooLarge);
    const warnings: string[] = [];
    const blocks = blocksOf(text, file, (warning) => warnings.push(warning));
    return withWarnings(
      blocks.map((lines) => blockEntry(lines, file, blocks.length === 1)),
      warnings,
    );
  } catch (error) {
    return [failure(file, error)];
  }
}

/** The traces of a log, and those that stand in fences of their own on the same page. */
function loggedTraces(text: string, file: string): TraceFile[] {
  const entries = [...sectionsOf(text, file)].map((section): TraceFile => {
    const label = section.name === undefined ? file : `${file}#${section.name}`;
    if ('error' in section) return { file: label, error: section.error };
    return loggedTrace(label, section.lines, section.begin, section.cutShort);
  });
  const processes = processesIn(text);
  for (const fence of splitAtFences(text).fences) {
    const isOfLog = fence.lines.some(([line]) => /exitspec[:|]/.test(line));
    if (fence.closed && !isOfLog && holdsSteps(fence, processes))
      entries.push(blockEntry(fence.lines, file, false));
  }

  // Any other step may be the console's echo of the input, so it gets only a warning.
  const actions = entries.flatMap((entry) => ('trace' in entry ? actionsOf(entry.trace) : []));
  const unreadIn = unreadSteps(actions.map(formatAction), processes);
  const warnings: string[] = [];
  for (const [line, number] of splitLines(text)) {
    for (const step of hasSeal(line) || warnings.length >= mostWarnings ? [] : unreadIn(line.split('#')[0]))
      warnings.push(`${file}:${number}: ${quote(step)} is not judged, since it is no line of the agent's.`);
  }
  // A trace that is damaged or cut short is not called allowed in any case.
  const isWhole = entries.every((entry) => 'trace' in entry && !entry.cutShort);
  return withWarnings(entries, isWhole ? warnings : []);
}

/** The traces in a text: its content, not its name, tells text from JSON and from a console log. */
export function* tracesIn(text: string, file: string): Generator<TraceFile> {
  // A log may begin with JSON, and a comment in JSON may hold a marker.
  if (isConsoleLog(text) && !isJson(text)) {
    yield* loggedTraces(text, file);
  } else {
    const entries = writtenTraces(text, file);
    const error = entries.every((entry) => 'error' in entry) && noTraceError(text, file);
    yield* error ? [{ file, error }] : entries;
  }
}

function resemblesTrace(value: unknown): boolean {
  if (!isObject(value)) return false;
  const holdsLines = (field: unknown): boolean =>
    Array.isArray(field) && field.some((line) => isObject(line) && 'actions' in line);
  return (
    value.format === traceFormat ||
    ('mode' in value && 'lines' in value) ||
    Object.values(value).some(holdsLines)
  );
}

/** A manifest or a results file, say. Broken JSON may have been a trace, so it is not passed over. */
function isOtherDocument(text: string): boolean {
  try {
    const value: unknown = JSON.parse(text);
    return !(Array.isArray(value) ? value : [value]).some(resemblesTrace);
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
