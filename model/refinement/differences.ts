/** Finds the shortest traces that tell two variants apart. */
import { lengthOf, type Trace } from '../../traces/trace';
import type { Variant } from '../../spec/variant';
import { programOf } from '../kernel/run/program';
import { RaceComparison } from '../kernel/search/races';
import { isAllowed, judge, type Forbidden } from '../oracle/judge';
import type { Scenario } from '../semantics/scenarios/scenario';
import { Budget, OutOfBudget } from '../engine/budget';
import { Comparison, type ComparisonMode, type Mismatch } from './comparison';
import type { Coverage } from './diff-report';
import type { Side } from './pairs';

/** A trace that one variant allows and the other forbids, at its last line. */
export interface Difference {
  readonly allowedBy: Side;
  readonly trace: Trace;
  readonly judgement: Forbidden;
  readonly scenario: string;
}

export interface CompareOptions {
  readonly scenarios: readonly Scenario[];
  /** Whose surplus traces are wanted. The default is both sides'. */
  readonly allowedBy?: readonly Side[];
  readonly modes?: readonly ComparisonMode[];
  /** Differences with the same key are one; the shortest is kept. Null drops one. By default all are one. */
  readonly keyOf?: (difference: Difference) => string | null;
  /** Stop at the first length that has a difference. */
  readonly firstOnly?: boolean;
  /** With `firstOnly`, and the first side's surplus alone: pass over states that have been matched by fewer. */
  readonly byInclusion?: boolean;
  /** Compare no longer traces than this. */
  readonly mostCalls?: number;
  /** Give a comparison up, as if memory had run out, when it has this many nodes. */
  readonly mostNodes?: number;
  readonly budget?: Budget;
  readonly onProgress?: (text: string) => void;
}

const callsIfEndless = 6;

/** A trace costs far more than a state does, and an unsettled one more again, so fewer calls are compared. */
function callsCompared({ maxCalls, compared }: Scenario, mode: ComparisonMode): number {
  const [settled, unsettled] = compared ?? [1, 2];
  return Math.max(
    1,
    (Number.isFinite(maxCalls) ? maxCalls : callsIfEndless) - (mode === 'settled' ? settled : unsettled),
  );
}

/** Judging a mismatch is slow, and thousands have one cause; but two causes can look alike. */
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

/** All scenarios go on together, one length at a time, so the first difference of a kind is a shortest one. */
export function compare(
  variants: readonly [Variant, Variant],
  options: CompareOptions,
): { differences: Difference[]; coverage: Coverage[] } {
  const {
    scenarios,
    allowedBy = [0, 1],
    modes = ['settled', 'unsettled'],
    keyOf = () => '',
    budget = new Budget(),
  } = options;
  const differences = new Map<string, Difference>();
  const judged = new Map<string, number>();
  const consider = (scenario: Scenario, mismatch: Mismatch): void => {
    const side = mismatch.allowedBy;
    const signature = `${scenario.id} ${side} ${mismatch.signature}`;
    const count = judged.get(signature) ?? 0;
    if (
      !allowedBy.includes(side) ||
      count === judgedOfEachSignature ||
      (options.firstOnly && differences.size > 0)
    )
      return;
    const tidied = tidy(mismatch.trace(), variants[side], variants[1 - side]);
    if (tidied === null) return;
    judged.set(signature, count + 1);
    const difference = { ...tidied, allowedBy: side, scenario: scenario.id };
    const key = keyOf(difference);
    const known = key === null ? undefined : differences.get(key);
    if (key !== null && (known === undefined || lengthOf(difference.trace) < lengthOf(known.trace)))
      differences.set(key, difference);
  };

  const runs = modes.flatMap((mode) =>
    scenarios.map((scenario) => {
      const { id, processes, threads = 1 } = scenario;
      const start = { calls: 0, exhausted: false, nodes: 0, seconds: 0 };
      const coverage: Coverage = { scenario: id, mode, processes, threads, ...start };
      return {
        scenario,
        coverage,
        limit: Math.min(callsCompared(scenario, mode), options.mostCalls ?? Infinity),
        comparison: (mode === 'unsettled' && variants.some(programOf)
          ? new RaceComparison(variants, scenario, budget)
          : new Comparison(variants, scenario, mode, { ...options, budget })) as
          Comparison | RaceComparison | null,
      };
    }),
  );
  let stopped: Coverage['stopped'];
  for (
    let length = 1;
    stopped === undefined && runs.some(({ comparison }) => comparison !== null);
    length++
  ) {
    for (const run of runs) {
      const { comparison, coverage } = run;
      if (comparison === null || stopped !== undefined) continue;
      const longest = Math.max(...runs.map(({ limit }) => limit));
      options.onProgress?.(
        `${length} of ${longest} calls, comparison ${runs.indexOf(run) + 1} of ${runs.length}: ${coverage.scenario}, ${coverage.mode}`,
      );
      const start = performance.now();
      try {
        for (const mismatch of comparison.advance()) consider(run.scenario, mismatch);
      } catch (error) {
        if (!(error instanceof OutOfBudget)) throw error;
        stopped = error.shortage;
      }
      coverage.seconds += (performance.now() - start) / 1000;
      Object.assign(coverage, {
        calls: comparison.depth,
        exhausted: comparison.exhausted,
        nodes: comparison.nodes,
      });
      if (comparison.exhausted || comparison.depth === run.limit) run.comparison = null;
      if (options.firstOnly && differences.size > 0) stopped = 'found';
    }
  }
  for (const { comparison, coverage } of runs) if (comparison !== null) coverage.stopped = stopped;
  return { differences: [...differences.values()], coverage: runs.map(({ coverage }) => coverage) };
}
