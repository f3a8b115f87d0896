/** All the runs of one test, and the result that they add up to. */
import { formatTrace } from '../../traces/format';
import { scriptOf } from '../../traces/edits';
import type { Trace } from '../../traces/trace';
import type { Variant } from '../../spec/variant';
import type { KnownResults } from './baseline';
import { unexpectedIn } from './comparison';
import type { Recording } from './recorder';
import type { TestResult } from './report';
import { hasRun, savedFailureIn, type SavedFailure } from './retests';
import { combined, compact, hasFailed, judgeRun, keyOf, resultOfRun, type JudgedRun } from './test-results';
import type { Item } from './worklist';

export class TestRuns {
  readonly key: string;
  /** Set if the test is a saved finding. */
  saved?: SavedFailure;
  count = 0;
  /** How many runs failed in a way that the baseline does not have. With no baseline, that is any way. */
  unexpected = 0;
  /** The first of those. */
  firstUnexpected?: JudgedRun;
  private readonly judged = new Map<string, { run: JudgedRun; result: TestResult }>();

  constructor(
    readonly item: Item,
    /** The item's trace, or the part of it before a known hang. */
    readonly script: Trace,
    private readonly variant: Variant,
    private readonly baseline?: KnownResults,
  ) {
    this.key = keyOf(item.trace);
  }

  /** The runs that differ from each other. */
  get distinct(): JudgedRun[] {
    return [...this.judged.values()].map(({ run }) => run);
  }

  get result(): TestResult {
    const result = [...this.judged.values()].map((each) => each.result).reduce(combined);
    const recurs = this.unexpected === 1 ? 'once' : this.unexpected === this.count ? 'always' : 'sometimes';
    return compact({
      ...result,
      name: this.item.name,
      recurs: this.unexpected > 0 && this.count > 1 ? recurs : undefined,
    });
  }

  add(recording: Recording): void {
    const text = `${formatTrace(recording.recorded)}${recording.failure?.kind}`;
    if (!this.judged.has(text)) {
      const run = judgeRun(recording, this.variant);
      if (this.count === 0) this.saved = savedFailureIn(this.item, run, this.variant);
      this.judged.set(text, { run, result: this.resultOf(run) });
    }
    const { run, result } = this.judged.get(text)!;
    this.count++;
    if (unexpectedIn(this.key, result, this.baseline).length === 0) return;
    this.unexpected++;
    this.firstUnexpected ??= run;
  }

  /** A run that was allowed is only a skip if it did not get to the line that decides: the saved failure, or the last. */
  private resultOf(run: JudgedRun): TestResult {
    const { saved, script } = this;
    const result = resultOfRun(run);
    const { lines } = scriptOf(script);
    if (script !== this.item.trace) {
      const cut = { ...result, cutAfter: lines.length };
      return result.result === 'pass'
        ? { ...cut, result: 'skip', reason: 'it was cut short before a known hang or crash' }
        : cut;
    }
    const deciding = saved?.line ?? { ...lines.at(-1)!, number: lines.length };
    if (hasFailed(result) || run.refusal === undefined || saved?.isImpossible || hasRun(deciding, run))
      return result;
    // Another test may leave out a line by right, as when its actor has lost a race, so only a saved line is missed.
    const unobserved = saved && [...new Set([...(result.unobserved ?? []), deciding.number!])];
    return {
      ...result,
      result: result.result === 'pass' ? 'skip' : result.result,
      ...(unobserved && { unobserved }),
      reason: result.reason ?? run.refusal.reason,
    };
  }
}
