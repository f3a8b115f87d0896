/** Finds the shortest traces that tell two variants apart. */
import { lengthOf, type Trace } from '../../traces/trace';
import type { Variant } from '../../spec/variant';
import { isAllowed, judge, type Forbidden } from '../oracle/judge';
import { semanticsOf } from '../semantics/model';
import type { Scenario } from '../semantics/scenarios/scenario';
import { Budget, OutOfBudget } from '../engine/budget';
import type { Mismatch, DifferenceSearch } from '../semantics/semantics';
import { Comparison, type ComparisonMode } from './comparison';
import type { Coverage } from './diff-report';
import type { Side } from './pairs';
import { countUnjudged } from './unjudged';

/** A trace that one variant allows and the other forbids, at its last line. */
export interface Difference {
  readonly allowedBy: Side;
  readonly trace: Trace;
  readonly judgement: Forbidden;
  readonly scenario: string;
}

export interface CompareOptions {
  readonly scenarios: readonly Scenario[];
  /** Look only for traces that these sides allow and the other forbids. The default is both sides. */
  readonly allowedBy?: readonly Side[];
  readonly modes?: readonly ComparisonMode[];
  /**
   * Differences with the same key are duplicates, of which the shortest is kept. By default all have the same key.
   */
  readonly keyOf?: (difference: Difference) => string;
  /** Stop at the first length that has a difference. */
  readonly firstOnly?: boolean;
  /**
   * Skip a state of the first side if a subset of the second side's states has already been paired with it. Use it
   * only with `firstOnly` and `allowedBy: [0]`.
   */
  readonly byInclusion?: boolean;
  /** Compare only traces with at most this many calls. */
  readonly mostCalls?: number;
  /** Give a comparison up, as if memory had run out, when it has this many nodes. */
  readonly mostNodes?: number;
  readonly budget?: Budget;
  readonly onProgress?: (text: string) => void;
}

const callsIfEndless = 6;

/**
 * Comparing traces costs far more than searching states, above all for unsettled traces, so it is bounded by fewer
 * calls.
 */
function callsCompared({ maxCalls, compared }: Scenario, mode: ComparisonMode): number {
  const [settled, unsettled] = compared ?? [1, 2];
  return Math.max(
    1,
    (Number.isFinite(maxCalls) ? maxCalls : callsIfEndless) - (mode === 'settled' ? settled : unsettled),
  );
}

/**
 * How many mismatches with one signature are judged. Judging is slow and thousands may share a cause, but two
 * causes can also share a signature.
 */
const judgedOfEachSignature = 12;

/** Cuts the trace at its forbidden line, and takes out every observation and arrow that the verdict does not need. */
export function tidy(
  trace: Trace,
  allows: Variant,
  forbids: Variant,
): { trace: Trace; judgement: Forbidden } | null {
  const first = judge(trace, forbids);
  if (first.verdict === 'allowed') return null;
  let best = { trace: { ...trace, lines: trace.lines.slice(0, first.index + 1) }, judgement: first };
  for (let at = first.index - 1; at >= 0; at--) {
    if (best.trace.lines[at].actions[0].kind === 'call') continue;
    const shorter = { ...trace, lines: best.trace.lines.toSpliced(at, 1) };
    const judgement = judge(shorter, forbids);
    const same = judgement.verdict === 'forbidden' && judgement.index === shorter.lines.length - 1;
    if (same && isAllowed(shorter, allows)) best = { trace: shorter, judgement };
  }
  return best;
}

/** One search of a comparison. */
interface Part {
  readonly coverage: Coverage;
  /** Null once it has reached its bound. */
  search: DifferenceSearch | null;
  /** Gives the side that allows the mismatch's trace, or undefined if this search ignores that side. */
  sideOf(mismatch: Mismatch): Side | undefined;
  goesOn(search: DifferenceSearch): boolean;
}

/**
 * Gives the searches for one scenario and mode. Traces are compared line by line, except that a side with its own
 * `raceSearch` uses that for its unsettled traces.
 */
function partsOf(
  variants: readonly [Variant, Variant],
  scenario: Scenario,
  mode: ComparisonMode,
  options: CompareOptions & { budget: Budget },
): Part[] {
  const { allowedBy = [0, 1], mostCalls = Infinity, budget } = options;
  const { id, processes, threads = 1 } = scenario;
  const start = { scenario: id, mode, processes, threads, calls: 0, exhausted: false, nodes: 0, seconds: 0 };
  const races = allowedBy.flatMap((side): Part[] => {
    const [variant, other] = [variants[side], variants[1 - side]];
    const search =
      mode === 'unsettled' && semanticsOf(variant).raceSearch?.(variant, other, scenario, budget);
    if (!search) return [];
    const goesOn = ({ depth }: DifferenceSearch): boolean => depth < Math.min(scenario.maxCalls, mostCalls);
    return [{ coverage: { ...start, side }, search, sideOf: () => side, goesOn }];
  });
  const sides = allowedBy.filter((side) => !races.some(({ coverage }) => coverage.side === side));
  if (sides.length === 0) return races;
  const byLines: Part = {
    coverage: { ...start, ...(races.length > 0 && { side: sides[0] }) },
    search: new Comparison(variants, scenario, mode, options),
    sideOf: ({ allowedBy: side }) => (sides.includes(side) ? side : undefined),
    goesOn: ({ depth }) => depth < Math.min(callsCompared(scenario, mode), mostCalls),
  };
  return [byLines, ...races];
}

/** All scenarios advance in step, one length at a time, so the first difference of each kind is a shortest one. */
export function compare(
  variants: readonly [Variant, Variant],
  options: CompareOptions,
): { differences: Difference[]; coverage: Coverage[] } {
  const { scenarios, modes = ['settled', 'unsettled'], keyOf = () => '', budget = new Budget() } = options;
  const differences = new Map<string, Difference>();
  const judged = new Map<string, number>();
  const consider = ({ coverage, sideOf }: Part, mismatch: Mismatch): void => {
    const side = sideOf(mismatch);
    const signature = `${coverage.scenario} ${side} ${mismatch.signature}`;
    const count = judged.get(signature) ?? 0;
    if (side === undefined || count === judgedOfEachSignature || (options.firstOnly && differences.size > 0))
      return;
    budget.checkTime();
    const trace = mismatch.trace();
    const tidied = trace && tidy(trace, variants[side], variants[1 - side]);
    if (!tidied) return countUnjudged(coverage, 'unconfirmed');
    judged.set(signature, count + 1);
    const difference = { ...tidied, allowedBy: side, scenario: coverage.scenario };
    const key = keyOf(difference);
    const known = differences.get(key);
    if (known === undefined || lengthOf(difference.trace) < lengthOf(known.trace))
      differences.set(key, difference);
  };

  const parts = modes.flatMap((mode) =>
    scenarios.flatMap((scenario) => partsOf(variants, scenario, mode, { ...options, budget })),
  );
  let stopped: Coverage['stopped'];
  while (stopped === undefined && parts.some(({ search }) => search !== null)) {
    for (const [at, part] of parts.entries()) {
      const { search, coverage } = part;
      if (search === null || stopped !== undefined) continue;
      options.onProgress?.(
        `${search.depth + 1} calls, comparison ${at + 1} of ${parts.length}: ${coverage.scenario}, ${coverage.mode}`,
      );
      const start = performance.now();
      try {
        for (const mismatch of search.advance()) consider(part, mismatch);
      } catch (error) {
        if (!(error instanceof OutOfBudget)) throw error;
        stopped = error.shortage;
      }
      coverage.seconds += (performance.now() - start) / 1000;
      Object.assign(coverage, { calls: search.depth, exhausted: search.exhausted, nodes: search.nodes });
      if (stopped === undefined && (search.exhausted || !part.goesOn(search))) part.search = null;
      if (options.firstOnly && differences.size > 0) stopped = 'found';
    }
  }
  for (const { search, coverage } of parts) if (search !== null) coverage.stopped = stopped;
  return { differences: [...differences.values()], coverage: parts.map(({ coverage }) => coverage) };
}
