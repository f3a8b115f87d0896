/** The functions of the public API. They take input in every form that the command line does. */
import { decode } from '../traces/files/read-text';
import { traceFromJson } from '../traces/json';
import { parseTrace as parseSteps } from '../traces/parse';
import type { Trace } from '../traces/trace';
import { tracesIn, type TraceFile } from '../traces/trace-files';
import { InputError, NoVerdictError } from '../spec/errors';
import type { Edition } from '../spec/vocabulary';
import { check as checkVariant } from './check/check';
import type { CheckOptions as StrictCheckOptions } from './check/options';
import type { CheckReport } from './check/report';
import { judge, type Judgement } from './oracle/judge';
import { judgeFile } from './oracle/judge-files';
import { buildVariant, type Recipe as StrictRecipe } from './loading/recipe';
import { diff as diffVariants, type DiffOptions } from './check/diff';
import type { DiffReport } from './refinement/diff-report';

type Year<Text = Edition> = Text extends `${infer Value extends number}` ? Value : never;

export interface Recipe extends Omit<StrictRecipe, 'edition'> {
  readonly edition?: Edition | Year;
}

export interface CheckOptions extends Omit<StrictCheckOptions, 'edition'> {
  readonly edition?: Edition | Year;
}

function strict<Options extends Recipe>({
  edition,
  ...rest
}: Options): Omit<Options, 'edition'> & { edition?: Edition } {
  return edition === undefined ? rest : { ...rest, edition: String(edition) as Edition };
}

export function check(options: CheckOptions = {}): CheckReport {
  return checkVariant(strict(options));
}

export function diff(one: Recipe, other: Recipe, options: DiffOptions = {}): DiffReport {
  return diffVariants(strict(one), strict(other), options);
}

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
  const [entry, ...others] = entriesIn(content, file);
  if (others.length > 0)
    throw new InputError(
      `${file}: it holds ${others.length + 1} traces, and parseTrace reads one. The oracle takes them all.`,
    );
  if ('error' in entry) throw entry.error;
  if (entry.cutShort) throw entry.cutShort;
  return entry.trace;
}

/** Gives a function that judges traces under one profile or model. Of several, it gives the first that is forbidden. */
export function oracle(recipe: Recipe = {}): (trace: Trace | string | Uint8Array) => Judgement {
  const variant = buildVariant(strict(recipe));
  return (input) => {
    const file = '<trace>';
    const entries: TraceFile[] =
      typeof input === 'string' || input instanceof Uint8Array
        ? entriesIn(input, file)
        : [{ file, trace: 'format' in input ? traceFromJson(input) : input }];
    let problem: Error | undefined;
    for (const entry of entries) {
      const { verdict, reason } = judgeFile(entry, variant);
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
