/** Checks the arguments of the public API, which JavaScript callers pass without a type checker. */
import { inspect } from 'node:util';
import { isObject } from '../traces/files/documents';
import { quote } from '../traces/files/source-error';
import type { Trace } from '../traces/trace';
import { InputError } from '../spec/errors';
import { profiles } from '../spec/profiles';
import { didYouMean } from '../spec/suggest';

/** What a value must be, in words and as a test. */
export type Expectation = readonly [description: string, test: (value: unknown) => boolean];

const isText = (value: unknown): value is string => typeof value === 'string';
const isTexts = (value: unknown): boolean => Array.isArray(value) && value.every(isText);
const isCount = (value: unknown): value is number => Number.isInteger(value) && (value as number) >= 0;

/** Not a list, a Map, a Promise or the like, whose contents would not be seen as keys. */
const isRecord = (value: unknown): value is Record<string, unknown> =>
  isObject(value) && ['[object Object]', '[object Module]'].includes(Object.prototype.toString.call(value));

export const expect = {
  text: ['a string', isText],
  texts: ['a list of strings', isTexts],
  count: ['a whole number', isCount],
  amount: ['a number that is not negative', (value) => typeof value === 'number' && value >= 0],
  integer: ['an integer', Number.isInteger],
  flag: ['true or false', (value) => typeof value === 'boolean'],
  callback: ['a function', (value) => typeof value === 'function'],
  year: ['a year', (value) => isText(value) || isCount(value)],
  model: ['a model, or the path of a model file', (value) => isText(value) || isRecord(value)],
  readings: [
    "an object such as { 'open-point': 'reading' }",
    (value) => isRecord(value) && isTexts(Object.values(value)),
  ],
  shard: [
    '{ index, count }, with an index from 1 to count',
    (value) =>
      isRecord(value) &&
      isCount(value.index) &&
      isCount(value.count) &&
      value.index >= 1 &&
      value.index <= value.count,
  ],
} satisfies Record<string, Expectation>;

export function wrongArgument(what: string, expected: string, value: unknown, hint = ''): InputError {
  const shown = inspect(value, { depth: 0, breakLength: Infinity, maxArrayLength: 4, maxStringLength: 60 });
  return new InputError(`${what} must be ${expected}, not ${shown.slice(0, 200)}.${hint}`);
}

/** For a string that stands where an object of options should. */
function objectFor(word: string): string {
  const isProfile = didYouMean(
    word,
    profiles.map(({ name }) => name),
  );
  const key = /[./]/.test(word) ? 'model' : isProfile ? 'profile' : undefined;
  return key ? ` Did you mean { ${key}: ${inspect(word)} }?` : " Give one such as { profile: 'linux' }.";
}

/** `caller` names the function in messages. A key whose value is undefined counts as absent. */
export function checkOptions(caller: string, options: unknown, known: Record<string, Expectation>): void {
  if (!isRecord(options))
    throw wrongArgument(
      `${caller}: the options`,
      'an object',
      options,
      isText(options) ? objectFor(options) : '',
    );
  const keys = Object.keys(known);
  const unknown = Object.keys(options).find((key) => !keys.includes(key));
  if (unknown === 'name')
    throw new InputError(`${caller}: unknown option "name". If this is a model, pass it as { model }.`);
  if (unknown !== undefined) {
    const hint = didYouMean(unknown, keys) || ` Choose from: ${keys.join(', ')}.`;
    throw new InputError(`${caller}: unknown option ${quote(unknown)}.${hint}`);
  }
  for (const [key, [description, test]] of Object.entries(known)) {
    const value = options[key];
    if (value === undefined || test(value)) continue;
    const hint = test([value]) ? ` Did you mean [${inspect(value)}]?` : '';
    throw wrongArgument(`${caller}: the option "${key}"`, description, value, hint);
  }
}

const oneOf = (...words: string[]): Expectation => [
  words.map((word) => `"${word}"`).join(' or '),
  (value) => words.includes(value as string),
];
const optional = ([description, test]: Expectation): Expectation => [
  description,
  (value) => value === undefined || test(value),
];
const list: Expectation = ['a list', Array.isArray];

const traceFields = { mode: oneOf('settled', 'unsettled', 'stepwise'), lines: list };
const lineFields = { actions: list, comment: optional(expect.text), number: optional(expect.integer) };
const actionFields = {
  kind: oneOf('call', 'observation', 'internal', 'settle'),
  name: expect.text,
  args: expect.texts,
  actor: optional(expect.text),
  result: optional(expect.text),
};

/** A program may hang fields of its own on a trace. But one that looks like a missing field is a misspelling. */
function checkFields(place: string, value: unknown, fields: Record<string, Expectation>): void {
  if (!isRecord(value)) throw wrongArgument(place, 'an object', value);
  for (const key of Object.keys(value)) {
    if (Object.hasOwn(fields, key)) continue;
    const missing = Object.keys(fields).filter((field) => !(field in value));
    const hint = didYouMean(key, missing);
    if (hint) throw new InputError(`${place} has the unknown field ${quote(key)}.${hint}`);
  }
  for (const key in fields) {
    const [description, test] = fields[key];
    if (!test(value[key])) throw wrongArgument(`${place}.${key}`, description, value[key]);
  }
}

/** Checks the shape of a trace that a program has built or changed. */
export function checkTrace(caller: string, trace: Trace): Trace {
  checkFields(`${caller}: trace`, trace, traceFields);
  for (const [number, line] of trace.lines.entries()) {
    const place = `${caller}: trace.lines[${number}]`;
    checkFields(place, line, lineFields);
    line.actions.forEach((action, at) => checkFields(`${place}.actions[${at}]`, action, actionFields));
  }
  return trace;
}
