/** Reads and writes the results that a system is known to give, so that only a change fails its campaigns. */
import { readDocument } from '../../traces/files/documents';
import { checkOutputFile } from '../../traces/files/output-file';
import { readText } from '../../traces/files/read-text';
import { writeWhole } from '../../traces/files/write-whole';
import { parseTrace } from '../../traces/parse';
import type { Trace } from '../../traces/trace';
import { InputError } from '../../spec/errors';
import { scriptOf } from '../../traces/edits';
import type { Baseline, ConformReport, StoredResult, TestResult } from './report';
import { combined, compact, deathKindOf, deathText, fromJson, keyOf, lineText, toJson } from './test-results';

export interface KnownFinding {
  readonly id: string;
  readonly intermittent: boolean;
  readonly trace: Trace;
}

export interface KnownResults {
  readonly findings: readonly KnownFinding[];
  /** By the key of each script. */
  readonly tests: ReadonlyMap<string, StoredResult>;
  /** How the trace of each finding fails, by the key of its script. */
  readonly findingLines: ReadonlyMap<string, readonly string[]>;
  /** The kinds of death that happened on only some runs of a test. */
  readonly sporadicDeaths: ReadonlySet<string>;
}

/** The last line of a finding's trace, as the result of a test would have it. */
export function wrongLineOf(trace: Trace, message: string): string {
  const last = {
    ...trace.lines.findLast(({ actions }) => actions.length > 0)!,
    number: scriptOf(trace).lines.length,
  };
  const death = / (hung|crashed) the target \(/.exec(message)?.[1] as 'hung' | 'crashed' | undefined;
  if (death === undefined) return lineText(last);
  return deathText(death, last.actions[0].kind === 'settle' ? undefined : last);
}

const readBaselineFile = (path: string): Baseline => readDocument<Baseline>('baseline', readText(path), path);

export function readBaseline(path: string): KnownResults {
  const baseline = readBaselineFile(path);
  const findingLines = new Map<string, string[]>();
  const findings = baseline.findings.map(({ id, message, intermittent = false, trace: lines }) => {
    const trace = parseTrace(lines.join('\n'), `${path}#${id}`);
    if (scriptOf(trace).lines.length === 0) throw new InputError(`${path}#${id}: its trace is empty.`);
    const key = keyOf(trace);
    findingLines.set(key, [...(findingLines.get(key) ?? []), wrongLineOf(trace, message)]);
    return { id, intermittent, trace };
  });
  const tests = fromJson(baseline.tests);
  const flakes = [...tests.values()].flatMap(({ result, wrong = [] }) => (result === 'flaky' ? wrong : []));
  return {
    findings,
    tests,
    findingLines,
    sporadicDeaths: new Set(flakes.flatMap((line) => deathKindOf(line) ?? [])),
  };
}

/** A baseline replaces nothing but a baseline. */
export function checkBaselinePath(path: string): void {
  if (path === '-')
    throw new InputError('--write-baseline must name a file: the result goes to standard output.');
  checkOutputFile(path, (text) => {
    try {
      return void readDocument('baseline', text, path);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      return text.includes('"exitspec-baseline"')
        ? `this baseline cannot be read (${error.message})`
        : 'it is no baseline';
    }
  });
}

function findingsToStore(report: ConformReport, earlier: Baseline['findings'] = []): Baseline['findings'] {
  const kept = earlier.filter(({ id }) => !report.fixed.includes(id));
  const added = report.findings
    .filter(({ id }) => !kept.some((known) => known.id === id))
    .map(({ id, clause, message, recurs, trace }) => ({
      id,
      clause,
      message,
      ...(recurs !== 'always' && { intermittent: true }),
      trace: trace.trimEnd().split('\n'),
    }));
  return [...kept, ...added].sort((one, other) => (one.id < other.id ? -1 : 1));
}

const stored = ({ result, name, wrong, later, unobserved, cutAfter }: TestResult): StoredResult =>
  compact({ result, name: wrong && name, wrong, later, unobserved, cutAfter });

function testsToStore(report: ConformReport, earlier: Baseline['tests']): NonNullable<Baseline['tests']> {
  const tests = fromJson(earlier);
  for (const [key, today] of fromJson(report.tests)) {
    const before = tests.get(key);
    // One campaign does not prove that a flaky test is mended.
    tests.set(key, stored(before?.result === 'flaky' ? combined(today, before) : today));
  }
  return toJson(tests);
}

/** Of an earlier baseline, it keeps the tests that were not run, and the findings that are not fixed. */
export function writeBaseline(path: string, report: ConformReport, earlierPath?: string): void {
  const earlier = earlierPath === undefined ? undefined : readBaselineFile(earlierPath);
  const findings = findingsToStore(report, earlier?.findings);
  const baseline: Baseline = { format: 'exitspec-baseline', version: 2, findings, tests: {} };
  // One line for each test, in the order of their keys, so that a diff shows just the tests that changed.
  const tests = Object.entries(testsToStore(report, earlier?.tests)).map(
    ([key, result]) => `\n    ${JSON.stringify(key)}: ${JSON.stringify(result)}`,
  );
  const text = JSON.stringify(baseline, null, 2).replace(/\{\}\n\}$/, () => `{${tests.join(',')}\n  }\n}\n`);
  checkBaselinePath(path);
  writeWhole(path, text);
}
