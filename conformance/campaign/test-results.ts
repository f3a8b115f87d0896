/** The result of one test: what its runs showed, by the numbers of the lines of its script. */
import { createHash } from 'node:crypto';
import { scriptOf, textOf, withoutResults } from '../../traces/edits';
import { formatAction } from '../../traces/format';
import { isPartial } from '../../traces/results';
import type { Line, Trace } from '../../traces/trace';
import { NoVerdictError } from '../../spec/errors';
import type { Variant } from '../../spec/variant';
import type { Death } from '../targets';
import { mismatchesIn, type Mismatch } from './mismatch';
import type { Recording } from './recorder';
import type { StoredResult, TestResult } from './report';

/** Names a test by its script alone, so that renaming it, moving it or changing its comments and arrows changes nothing. */
export const keyOf = (trace: Trace): string =>
  createHash('sha256')
    .update(textOf(scriptOf(trace)))
    .digest('hex')
    .slice(0, 12);

/** Such as `7: state C -> running`. */
export const lineText = ({ number, actions }: Line): string =>
  `${number}: ${actions.map(formatAction).join(' || ')}`;

/** A hang or a crash of the target, such as `3: A setsid (hung)`. After the last line it is `end: (crashed)`. */
export const deathText = (kind: Death['kind'], line?: Line): string =>
  line?.number === undefined
    ? `end: (${kind})`
    : `${lineText({ ...line, ...withoutResults(line) })} (${kind})`;

export const deathKindOf = (text: string): string | undefined => /\((hung|crashed)\)$/.exec(text)?.[1];

export const isAfterLastLine = (text: string): boolean => text.startsWith('end:');

export const lineNumberIn = (text: string): number => (isAfterLastLine(text) ? Infinity : parseInt(text));

export const hasFailed = ({ result }: StoredResult): boolean => result === 'fail' || result === 'flaky';

/** Whether the test failed again when it was rerun. */
export const isConfirmed = ({ recurs }: TestResult): boolean => recurs === 'always' || recurs === 'sometimes';

/** A recording, with all that is wrong in it. */
export interface JudgedRun extends Recording {
  readonly mismatches: readonly Mismatch[];
  /** Set if the oracle gave up: the limit that was exceeded. The mismatches are then those of the earlier lines. */
  readonly limit?: string;
}

/** The oracle names the line at which it gave up. No other `NoVerdictError` has one. */
export const isOracleLimit = (error: unknown): error is NoVerdictError & { line: number } =>
  error instanceof NoVerdictError && (error as { line?: number }).line !== undefined;

export function judgeRun(recording: Recording, variant: Variant): JudgedRun {
  try {
    return { ...recording, mismatches: mismatchesIn(recording, variant) };
  } catch (error) {
    if (!isOracleLimit(error)) throw error;
    const { mode, lines } = recording.recorded;
    // At least the last line goes, so that the recursion ends whatever line the error names.
    const before = lines.slice(0, -1).filter(({ number }) => number! < error.line);
    const { mismatches } = judgeRun({ recorded: { mode, lines: before }, unobserved: [] }, variant);
    return { ...recording, mismatches, limit: error.message };
  }
}

/** Leaves out the fields that are undefined or empty, to keep reports and baselines small. */
export function compact<Result extends StoredResult>(result: Result): Result {
  const isSet = (value: unknown): boolean =>
    value !== undefined && !(Array.isArray(value) && value.length === 0);
  return Object.fromEntries(Object.entries(result).filter(([, value]) => isSet(value))) as Result;
}

export function resultOfRun({
  recorded,
  mismatches,
  failure,
  refusal,
  unobserved,
  limit,
}: JudgedRun): TestResult {
  const forbidden = mismatches.filter(({ kind }) => kind === 'forbidden');
  const [first, ...later] = new Set(forbidden.map(({ trace }) => lineText(trace.lines.at(-1)!)));
  // A hang or a crash counts even after a wrong line, so that a known bug cannot hide it.
  const wrong = [first ?? [], failure ? deathText(failure.kind, failure.line) : []].flat();
  const isSeenInPart = ({ actions }: Line): boolean => actions.some(({ result = '' }) => isPartial(result));
  let result: TestResult['result'] = 'pass';
  if (wrong.length > 0) result = 'fail';
  else if (limit !== undefined) result = 'unjudged';
  else if (unobserved.length > 0) result = 'skip';
  return compact({
    result,
    wrong,
    later,
    unobserved: unobserved.toSorted((one, other) => one - other),
    partial: recorded.lines.filter(isSeenInPart).map(lineText),
    reason: failure?.reason.split('\n')[0] ?? limit ?? (unobserved.length > 0 ? refusal?.reason : undefined),
  });
}

const union = (one: readonly string[] = [], other: readonly string[] = []): string[] =>
  [...new Set([...one, ...other])].sort((a, b) => lineNumberIn(a) - lineNumberIn(b) || (a < b ? -1 : 1));

/** Of the words that are given, the one that comes first in the order. */
function highestPriority<Word>(order: readonly Word[], ...some: (Word | undefined)[]): Word | undefined {
  return order.find((word) => some.includes(word));
}

/** The result of a test that was run twice, perhaps by different shards. The worse news wins, but a pass outranks a skip. */
export function combined(one: TestResult, other: TestResult): TestResult {
  const wrong = union(one.wrong, other.wrong);
  const failsAlike = [one, other].every(
    (each) => each.result === 'fail' && each.wrong?.length === wrong.length,
  );
  const result = highestPriority(['unjudged', 'pass', 'skip'] as const, one.result, other.result)!;
  const findings = (one.findings ?? other.findings) && [
    ...new Set([one.findings ?? [], other.findings ?? []].flat()),
  ];
  return compact({
    ...other,
    ...one,
    ...(hasFailed(other) && !hasFailed(one) && { reason: other.reason }),
    result: wrong.length === 0 ? result : failsAlike ? 'fail' : 'flaky',
    wrong,
    later: union(one.later, other.later).filter((line) => !wrong.includes(line)),
    unobserved: one.unobserved?.filter((line) => other.unobserved?.includes(line)),
    cutAfter:
      one.cutAfter === undefined || other.cutAfter === undefined
        ? undefined
        : Math.max(one.cutAfter, other.cutAfter),
    recurs: highestPriority(['sometimes', 'always', 'once'] as const, one.recurs, other.recurs),
    change: highestPriority(
      ['new', 'undecided', 'alike', 'not-observed', 'known', 'fixed'] as const,
      one.change,
      other.change,
    ),
    findings,
  });
}

/** A test that passed, with nothing more to say, is stored as the word `pass`. */
export function toJson<Result extends StoredResult>(
  results: ReadonlyMap<string, Result>,
): Record<string, Result | 'pass'> {
  const isPlain = ({ name: _name, ...rest }: Result): boolean =>
    rest.result === 'pass' && Object.keys(rest).length === 1;
  const keys = [...results.keys()].sort();
  return Object.fromEntries(
    keys.map((key) => [key, isPlain(results.get(key)!) ? 'pass' : results.get(key)!]),
  );
}

export function fromJson(results: Record<string, TestResult | 'pass'> = {}): Map<string, TestResult> {
  return new Map(
    Object.entries(results).map(([key, each]) => [key, each === 'pass' ? { result: each } : each]),
  );
}
