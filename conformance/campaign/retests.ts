/** A saved finding that is run again is fixed only if the line at which it failed was seen to be right. */
import { formatAction } from '../../traces/format';
import type { Line, Trace } from '../../traces/trace';
import { judge, withinEffort } from '../../model/oracle/judge';
import type { Variant } from '../../spec/variant';
import { mayStillBe } from './comparison';
import type { Retest, TestResult } from './report';
import { hasFailed, lineText, type JudgedRun } from './test-results';
import type { Item } from './worklist';

export interface SavedFailure {
  /** With its wrong result, and its number in the script. */
  readonly line: Line;
  /** The line should not have happened at all, so a target that refuses it is right. */
  readonly isImpossible: boolean;
}

const linesOf = ({ lines }: Trace): Line[] =>
  lines.filter(({ actions }) => actions.length > 0).map(({ actions }, at) => ({ actions, number: at + 1 }));

/** Whether an allowed run has every arrow of these lines, which are then allowed too. */
function repeatsArrows(lines: readonly Line[], { recorded, mismatches, limit }: JudgedRun): boolean {
  const seen = new Map(recorded.lines.map(({ number, actions }) => [number, actions.map(formatAction)]));
  const isRepeated = ({ number, actions }: Line): boolean =>
    seen.has(number) &&
    actions.every(
      (action) => action.result === undefined || seen.get(number)!.includes(formatAction(action)),
    );
  return mismatches.length === 0 && limit === undefined && lines.every(isRepeated);
}

/** Where a baseline's finding or a given trace failed when it was saved. `run` may spare asking the oracle. */
export function savedFailureIn(
  { source, trace }: Item,
  run: JudgedRun,
  variant: Variant,
): SavedFailure | undefined {
  if (source !== 'baseline' && source !== 'file') return undefined;
  const lines = linesOf(trace);
  // An observation has no arrow for a hang or a crash, so a saved trace says so in a comment.
  const hasDied = /^\s*(?:hung|crashed) at line /.test(trace.lines.at(-1)?.comment ?? '');
  const hasArrows = lines.some(({ actions }) => actions.some(({ result }) => result !== undefined));
  const judgement =
    hasArrows && !repeatsArrows(lines, run)
      ? withinEffort(() => judge({ mode: trace.mode, lines }, variant))
      : undefined;
  if (judgement?.verdict === 'forbidden')
    return { line: lines[judgement.index], isImpossible: judgement.allowed.length === 0 };
  return lines.length > 0 && (source === 'baseline' || hasDied)
    ? { line: lines.at(-1)!, isImpossible: false }
    : undefined;
}

/** Whether the run has this line, and not just a look at an actor that could not make its call. */
export function hasRun({ number, actions }: Line, { recorded }: JudgedRun): boolean {
  const own = recorded.lines.find((line) => line.number === number);
  return own?.actions.length === actions.length && own.actions[0].name === actions[0].name;
}

export function retestOf({ name, known }: Item, { line }: SavedFailure, test: TestResult): Retest {
  const retest = (result: Retest['result'], reason?: string): Retest => ({
    name: known?.id ?? name,
    source: known === undefined ? 'file' : 'baseline',
    result,
    ...(reason !== undefined && { reason }),
  });
  if (hasFailed(test)) return retest('still-failing');
  // Without an earlier line, the failing one may be right for another reason.
  if (test.result === 'unjudged' || test.unobserved?.some((number) => number <= line.number!))
    return retest('not-observed', test.reason);
  if (mayStillBe(lineText(line), test))
    return retest('not-observed', 'the target shows its result only in part');
  return retest(known?.intermittent ? 'intermittent' : 'fixed');
}
