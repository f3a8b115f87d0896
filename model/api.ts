/** The functions of the public API. They take input in every form that the command line does. */
import { types } from 'node:util';
import { decode } from '../traces/files/read-text';
import { isObject } from '../traces/files/documents';
import { formatTrace as formatText } from '../traces/format';
import { traceFromJson } from '../traces/json';
import { parseTrace as parseSteps } from '../traces/parse';
import type { Trace } from '../traces/trace';
import { tracesIn, type TraceFile } from '../traces/trace-files';
import { InputError, NoVerdictError } from '../spec/errors';
import type { Edition } from '../spec/vocabulary';
import { checkOptions, checkTrace, expect, wrongArgument, type Expectation } from './api-arguments';
import { scriptsOf, type Arbitrary, type ScriptChoices } from './api-scripts';
import { check as checkVariant } from './check/check';
import type { CheckOptions as StrictCheckOptions } from './check/options';
import type { CheckReport } from './check/report';
import { judge, type Judgement } from './oracle/judge';
import { judgeFile } from './oracle/judge-files';
import { buildVariant, type Recipe as StrictRecipe } from './loading/recipe';
import { diff as diffVariants, type DiffOptions as StrictDiffOptions } from './check/diff';
import type { DiffReport } from './refinement/diff-report';

type Year<Text = Edition> = Text extends `${infer Value extends number}` ? Value : never;

export interface Recipe extends Omit<StrictRecipe, 'edition'> {
  readonly edition?: Edition | Year;
}

export interface CheckOptions extends Omit<StrictCheckOptions, 'edition' | 'clock'> {
  readonly edition?: Edition | Year;
}

export type DiffOptions = Omit<StrictDiffOptions, 'clock'>;

export interface ScriptOptions extends Recipe, ScriptChoices {}

const recipeOptions: Record<keyof Recipe, Expectation> = {
  profile: expect.text,
  model: expect.model,
  fault: expect.text,
  edition: expect.year,
  without: expect.texts,
  readings: expect.readings,
};

/** `scripts` accepts no others, since it would seem to obey `calls` or `seed`. */
const scriptOptions: Record<keyof ScriptOptions, Expectation> = {
  ...recipeOptions,
  only: expect.texts,
  unsupported: expect.texts,
  maxCalls: expect.count,
};

/** Every other function accepts all of these, since a program may share one object of options among them. */
const knownOptions: Record<keyof CheckOptions | keyof DiffOptions, Expectation> = {
  ...recipeOptions,
  scenarios: expect.texts,
  properties: expect.texts,
  depth: expect.text,
  processes: expect.count,
  calls: expect.amount,
  timeout: expect.amount,
  maxMemory: expect.amount,
  seed: expect.integer,
  runs: expect.count,
  jobs: expect.count,
  reductions: expect.flag,
  shard: expect.shard,
  onProgress: expect.callback,
};

/** Checks the options, and gives the edition as a string. */
function strict<Options extends Recipe>(
  caller: string,
  options: Options,
  known: Record<string, Expectation> = knownOptions,
): Omit<Options, 'edition'> & { edition?: Edition } {
  checkOptions(caller, options, known);
  const { edition, ...rest } = options;
  return edition === undefined ? rest : { ...rest, edition: String(edition) as Edition };
}

export function check(options: CheckOptions = {}): CheckReport {
  return checkVariant({ ...strict('check', options), clock: { startedAt: process.uptime() } });
}

export function diff(one: Recipe, other: Recipe, options: DiffOptions = {}): DiffReport {
  checkOptions('diff', options, knownOptions);
  const clock = { startedAt: process.uptime() };
  return diffVariants(strict('diff', one), strict('diff', other), { ...options, clock });
}

/** A fast-check arbitrary of scripts that every conforming system can run. They have no results. */
export function scripts(options: ScriptOptions = {}): Arbitrary<Trace> {
  const checked = strict('scripts', options, scriptOptions);
  return scriptsOf(buildVariant(checked), checked);
}

export function formatTrace(trace: Trace): string {
  return formatText(checkTrace('formatTrace', trace));
}

const isContent = (value: unknown): value is string | Uint8Array =>
  typeof value === 'string' || types.isUint8Array(value);

function entriesIn(content: string | Uint8Array, file: string): TraceFile[] {
  const text = typeof content === 'string' ? content : decode(Buffer.from(content));
  const entries = [...tracesIn(text, file)];
  if (entries.length > 1 || !('error' in entries[0])) return entries;
  try {
    // A file without a step is a mistake, but a program may start from an empty trace.
    return [{ file, trace: parseSteps(text, file) }];
  } catch {
    return entries;
  }
}

/** Reads the one trace in a text, or in the bytes of a file. */
export function parseTrace(content: string | Uint8Array, file = '<trace>'): Trace {
  if (!isContent(content)) {
    const hint = isObject(content) && 'lines' in content ? ' The oracle takes a trace as it is.' : '';
    throw wrongArgument('parseTrace: the trace', 'a string or the bytes of a file', content, hint);
  }
  // `texts.map(parseTrace)` passes an index, which serves as a name.
  if (typeof file !== 'string' && typeof file !== 'number') {
    const hint = isObject(file) ? ' Options go to oracle().' : '';
    throw wrongArgument('parseTrace: the second argument', 'the name of the file', file, hint);
  }
  const [entry, ...others] = entriesIn(content, file);
  if (others.length > 0)
    throw new InputError(
      `${file}: it holds ${others.length + 1} traces, and parseTrace reads one. The oracle takes them all.`,
    );
  if ('error' in entry) throw entry.error;
  if (entry.cutShort) throw entry.cutShort;
  return entry.trace;
}

function entriesOf(input: Trace | string | Uint8Array): TraceFile[] {
  const file = '<trace>';
  if (isContent(input)) return entriesIn(input, file);
  if (!isObject(input))
    throw wrongArgument(
      'oracle: the trace',
      'a string, the bytes of a file, or what parseTrace gives',
      input,
    );
  return [{ file, trace: 'format' in input ? traceFromJson(input) : checkTrace('oracle', input) }];
}

/** Gives a function that judges traces under one profile or model. Of several, it gives the first that is forbidden. */
export function oracle(recipe: Recipe = {}): (trace: Trace | string | Uint8Array) => Judgement {
  const variant = buildVariant(strict('oracle', recipe));
  return (input, misplaced?: unknown) => {
    if (isObject(misplaced) && Object.keys(misplaced).some((key) => key in knownOptions))
      throw new InputError('oracle: options go to oracle(), not to the function that it gives.');
    const entries = entriesOf(input);
    let problem: Error | undefined;
    for (const entry of entries) {
      const { verdict, reason, line, kernelFailed } = judgeFile(entry, variant);
      // A judgement names a clause of the standard, and a panic has none.
      if (kernelFailed) throw new InputError(`${entry.file}:${line}: ${reason}`);
      if ('error' in entry) problem ??= entry.error;
      else if (entry.cutShort && verdict !== 'forbidden') problem ??= entry.cutShort;
      // This gives the whole judgement, or throws the error as it was first thrown.
      else if (verdict === 'forbidden' || verdict === 'error') return judge(entry.trace, variant);
      else if (verdict === 'no-verdict') problem ??= new NoVerdictError(reason);
    }
    if (problem) throw problem;
    return { verdict: 'allowed' };
  };
}
