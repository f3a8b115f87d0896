/** Holds each test's result against the one that a baseline recorded for the same script. */
import { standsFor } from '../../traces/results';
import type { KnownResults } from './baseline';
import type { StoredResult, TestResult } from './report';
import { compact, deathKindOf, hasFailed, lineNumberIn } from './test-results';

/** The wrong lines and deaths of a result that the baseline does not have for this test. */
export function unexpectedIn(key: string, { wrong = [] }: TestResult, baseline?: KnownResults): string[] {
  const before = baseline?.tests.get(key);
  // Once the first wrong line is mended, one that was wrong after it comes first. That is no new failure.
  const known = before ? [before.wrong ?? [], before.later ?? []].flat() : baseline?.findingLines.get(key);
  return wrong.filter((line) => !known?.includes(line));
}

/** Whether a result that was seen only in part, such as `ended`, may still be this wrong one. */
export function mayStillBe(wrongLine: string, { partial = [] }: TestResult): boolean {
  const [question, wrongResult = ''] = wrongLine.split(' -> ');
  return partial.some(
    (line) => line.startsWith(`${question} -> `) && standsFor(line.split(' -> ')[1], wrongResult),
  );
}

/** Whether a line that the baseline saw has no result today. */
export function hasLostLines(today: TestResult, before?: StoredResult): boolean {
  if (before === undefined) return false;
  const { wrong = [], unobserved = [], cutAfter = Infinity } = before;
  const lastSeen = Math.min(cutAfter, ...wrong.filter(deathKindOf).map(lineNumberIn));
  if (today.unobserved?.some((line) => line <= lastSeen && !unobserved.includes(line))) return true;
  if (!hasFailed(today) && wrong.some((line) => mayStillBe(line, today))) return true;
  // A test that is cut short where it used to kill the target has lost nothing: another test has shown that death.
  return !wrong.some(deathKindOf) && (today.cutAfter ?? Infinity) < cutAfter;
}

/**
 * Whether the baseline cannot have seen this failure, though the system had it even then: it never ran the script
 * or the line, or the test's runs differ, so that its few runs may have missed this one.
 */
export function mayBeUnseen(line: string, today: TestResult, before?: StoredResult): boolean {
  if (before === undefined || before.result === 'unjudged' || today.result === 'flaky') return true;
  const number = lineNumberIn(line);
  const varied =
    before.result === 'flaky' && (before.wrong ?? []).some((each) => lineNumberIn(each) === number);
  return varied || number > (before.cutAfter ?? Infinity);
}

function changeIn(key: string, today: TestResult, baseline: KnownResults): TestResult['change'] {
  const before = baseline.tests.get(key);
  const unexpected = unexpectedIn(key, today, baseline);
  if (unexpected.length === 0) {
    if (hasLostLines(today, before)) return 'not-observed';
    if (hasFailed(today)) return 'known';
    const ranAsFar = today.result !== 'unjudged' && today.cutAfter === before?.cutAfter;
    return before?.result === 'fail' && ranAsFar ? 'fixed' : undefined;
  }
  if (!unexpected.every((line) => mayBeUnseen(line, today, before))) return 'new';

  // A kernel that dies now and then does so in another test each time.
  const isSporadic = (line: string): boolean => baseline.sporadicDeaths.has(deathKindOf(line) ?? '');
  if (today.result === 'flaky' && unexpected.every(isSporadic)) return 'alike';
  if (baseline.findings.length === 0) return 'new';
  if (today.findings === undefined) return 'undecided';
  const isKnown = (id: string): boolean => baseline.findings.some((known) => known.id === id);
  return today.findings.every(isKnown) ? 'alike' : 'new';
}

export function comparedWith(baseline: KnownResults, key: string, today: TestResult): TestResult {
  const before = baseline.tests.get(key);
  const change = changeIn(key, today, baseline);
  const was =
    change === undefined || change === 'known' ? undefined : (before?.wrong?.join('; ') ?? before?.result);
  return compact({ ...today, change, was });
}
