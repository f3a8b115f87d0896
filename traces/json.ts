/** Between a trace and its JSON form. */
import { checkDocument, isObject } from './files/documents';
import { DocumentError, JsonText, type JsonPath } from './files/json-text';
import { limits, tooManyLines } from './files/limits';
import { Mistake, quote } from './files/source-error';
import { wordFor } from '../spec/vocabulary';
import { actorOf } from './actions';
import { callKeywords, internalNames, Keywords, observationNames } from './keywords';
import { LineReader } from './line-reader';
import type { Warn } from './parse';
import { tokenize } from './tokens';
import type { Action, Line, Trace } from './trace';
import type { ActionDocument, LineDocument, TraceDocument } from './trace-document';
import { arrow, octalWarning } from './words';

export type { TraceDocument };

export const traceFormat = 'exitspec-trace';

const namesOfKind = {
  call: callKeywords,
  observation: observationNames,
  internal: internalNames,
  settle: new Keywords(['settle']),
};

function actionToJson(action: Action): ActionDocument {
  const actor = actorOf(action);
  const { kind, name, args, result } = action;
  return {
    kind,
    ...(actor !== undefined && { actor }),
    name: wordFor(name),
    args: [...args],
    ...(result !== undefined && { result }),
  };
}

function lineWith<Item>(
  actions: Item[],
  { comment, number }: Line | LineDocument,
): Omit<Line, 'actions'> & { actions: Item[] } {
  return { actions, ...(comment !== undefined && { comment }), ...(number !== undefined && { number }) };
}

export function traceToJson(trace: Trace): TraceDocument {
  const lines = trace.lines.map((line) => lineWith(line.actions.map(actionToJson), line));
  return { format: traceFormat, version: 1, mode: trace.mode, lines };
}

/** The words that the text form would have, each with the field that it came from. */
function spell(
  action: ActionDocument,
  fail: (field: JsonPath, reason: string) => never,
): [string, JsonPath][] {
  const split = (text: string, field: JsonPath): [string, JsonPath][] => {
    if (text.length > limits.lineCharacters) fail(field, `${quote(text)} is too long.`);
    const [words = [], ...others] = tokenize(text);
    const fits = field[0] === 'result' ? words.length > 0 : words.length === 1;
    if (!fits || others.length > 0 || words.includes(arrow) || words.includes('*')) {
      fail(field, `${quote(text)} is not ${field[0] === 'result' ? 'a result' : 'one word'}.`);
    }
    return words.map((word) => [word, field]);
  };
  const { kind, actor, args, result } = action;
  const names = namesOfKind[kind];
  const name = names.find(action.name.trim());
  if (!name)
    fail(['name'], `${quote(action.name)} is no name of the kind "${kind}".${names.hint(action.name)}`);
  if ((kind === 'call' || name === 'returns') !== (actor !== undefined)) {
    fail(['actor'], `"${name}" ${actor === undefined ? 'needs an' : 'has no'} "actor".`);
  }
  if (actor !== undefined && observationNames.find(actor.trim())) {
    fail(['actor'], `${quote(actor)} is a reserved word and cannot name a process.`);
  }
  const words = actor === undefined ? [] : split(actor, ['actor']);
  if (kind === 'internal') words.push(['*', ['kind']]);
  words.push([name, ['name']]);
  args.forEach((argument, index) => words.push(...split(argument, ['args', index])));
  if (result !== undefined) words.push([arrow, ['result']], ...split(result, ['result']));
  return words;
}

function readLine(reader: LineReader, line: LineDocument, index: number, file: string): Line {
  const fail = (action: number, field: JsonPath, reason: string): never => {
    throw new DocumentError(file, ['lines', index, 'actions', action, ...field], reason);
  };
  const spelt = line.actions.map((action, at) => spell(action, (field, reason) => fail(at, field, reason)));
  try {
    return lineWith(reader.read(spelt.map((words) => words.map(([word]) => word))), line);
  } catch (error) {
    if (!(error instanceof Mistake)) throw error;
    return fail(error.action, spelt[error.action][error.word]?.[1] ?? [], error.message);
  }
}

/** The schema knows one spelling of `mode` and of `kind`, but keywords may come in any case. */
function withLowerCaseKeywords(value: unknown): unknown {
  const lowered = (holder: unknown, field: string): unknown =>
    isObject(holder) && typeof holder[field] === 'string'
      ? { ...holder, [field]: holder[field].trim().toLowerCase() }
      : holder;
  const mapped = (holder: unknown, field: string, change: (item: unknown) => unknown): unknown =>
    isObject(holder) && Array.isArray(holder[field])
      ? { ...holder, [field]: holder[field].map(change) }
      : holder;
  return mapped(lowered(value, 'mode'), 'lines', (line) =>
    mapped(line, 'actions', (action) => lowered(action, 'kind')),
  );
}

/** Checks a value against the schema and then the grammar. Throws an `InputError`. */
export function traceFromJson(value: unknown, file = '<trace>'): Trace {
  const { mode, lines } = checkDocument<TraceDocument>('trace', withLowerCaseKeywords(value), file);
  if (lines.length > limits.lines) throw new DocumentError(file, ['lines', limits.lines], tooManyLines);
  const reader = new LineReader(mode);
  return { mode, lines: lines.map((line, index) => readLine(reader, line, index, file)) };
}

/** Reads JSON text. A line that brings no number gets that of its place in the text. */
export function parseJsonTrace(text: string, file: string, warn?: Warn): Trace {
  const json = new JsonText(text, file);
  const trace = json.interpret((value) => traceFromJson(value, file));
  if (trace.lines.some((line) => line.number === undefined)) {
    json.forEachPart((path, number) => {
      if (path.length === 2 && path[0] === 'lines') trace.lines[Number(path[1])].number ??= number;
    });
  }
  (json.value as TraceDocument).lines.forEach(({ actions }, at) => {
    const words = actions.flatMap(({ args, result = '' }) => tokenize([...args, result].join(' ')).flat());
    for (const warning of words.flatMap((word) => octalWarning(word) ?? []))
      warn?.(`${file}:${trace.lines[at].number}: ${warning}`);
  });
  return trace;
}
