/** Tells two variants apart, and says of each difference whether it leaves POSIX or only takes an option. */
import { formatTrace } from '../../traces/format';
import { lengthOf, type Trace } from '../../traces/trace';
import { openPoints, pointIds, type PointId } from '../../spec/open-points';
import { posix } from '../../spec/profiles';
import { Variant } from '../../spec/variant';
import { selectScenarios, type Bounds } from './options';
import { programOf } from '../kernel/run/program';
import { scenariosOf } from '../semantics/model';
import { isAllowed } from '../oracle/judge';
import { buildVariant, type Recipe } from '../loading/recipe';
import { Budget, type Limits } from '../engine/budget';
import type { DiffEntry, DiffReport } from '../refinement/diff-report';
import { compare, type Difference } from '../refinement/differences';

export interface DiffOptions extends Bounds, Limits {
  readonly onProgress?: (text: string) => void;
}

type Cause = Pick<DiffEntry, 'kind' | 'of' | 'name'>;

/** One side, with the neighbouring variants by which a difference is traced to its cause. */
class Party {
  private readonly withoutDeviation: [string, Variant][];
  private readonly withPointOpen: [PointId, Variant][];

  constructor(readonly variant: Variant) {
    this.withoutDeviation = variant.deviations.map(({ id }) => [
      id,
      variant.withDeviations((other) => other.id !== id),
    ]);
    this.withPointOpen = pointIds.flatMap((id) => {
      const others = Object.keys(openPoints[id].options).filter(
        (option) => !variant.options[id].includes(option),
      );
      return others.map((option): [PointId, Variant] => [id, variant.withReadings({ [id]: option })]);
    });
  }

  /** The deviation without which its verdict on the trace would be the other one. */
  deviationBehind(trace: Trace, allows: boolean): string | undefined {
    return this.withoutDeviation.find(([, variant]) => isAllowed(trace, variant) !== allows)?.[0];
  }

  pointBehind(trace: Trace, allows: boolean, among: (id: PointId) => boolean): PointId | undefined {
    return this.withPointOpen.find(([id, variant]) => among(id) && isAllowed(trace, variant) !== allows)?.[0];
  }
}

/** The same trace, with its last line showing something else. */
function ending(trace: Trace, results: readonly string[]): Trace {
  const last = trace.lines.at(-1)!;
  return {
    ...trace,
    lines: [
      ...trace.lines.slice(0, -1),
      { actions: last.actions.map((action, at) => ({ ...action, result: results[at] })) },
    ],
  };
}

function causeOf({ trace, judgement }: Difference, allows: Party, forbids: Party, standard: Variant): Cause {
  const differ = (id: PointId): boolean =>
    String(allows.variant.options[id]) !== String(forbids.variant.options[id]);
  if (!isAllowed(trace, standard)) {
    const of = allows.variant.name;
    const name = allows.deviationBehind(trace, true);
    const point = name === undefined ? allows.pointBehind(trace, true, differ) : undefined;
    return point !== undefined && openPoints[point].intended !== undefined
      ? { kind: 'reading', of, name: point }
      : { kind: 'deviation', of, name };
  }
  const of = forbids.variant.name;
  const name = forbids.deviationBehind(trace, false);
  if (name !== undefined) return { kind: 'deviation', of, name };
  const point = forbids.pointBehind(trace, false, differ);
  if (point !== undefined)
    return { kind: openPoints[point].intended === undefined ? 'narrowing' : 'reading', of, name: point };
  // It only narrows if what it does instead is allowed too.
  const stray = judgement.allowed
    .map((results) => ending(trace, results))
    .find((instead) => !isAllowed(instead, standard));
  return stray === undefined
    ? { kind: 'narrowing', of }
    : { kind: 'deviation', of, name: forbids.deviationBehind(stray, true) };
}

/** The shortest trace that one allows and the other forbids, in each direction and for each clause and cause. */
export function diff(one: Recipe, other: Recipe, options: DiffOptions = {}): DiffReport {
  const variants = [buildVariant(one), buildVariant(other)] as const;
  const parties = variants.map((variant) => new Party(variant));
  const { edition, without } = variants[0].settings;
  const standard = new Variant([posix], { edition, without });
  // A kernel that is written as code has scenarios of its own, with just its calls.
  const [first, second] = programOf(variants[1]) ? variants.toReversed() : variants;
  const own = (programOf(first) && !programOf(second) ? [] : scenariosOf(second)).filter(
    ({ id }) => !scenariosOf(first).some((known) => known.id === id),
  );
  const scenarios = selectScenarios(
    new Variant([...first.layers, { name: '', scenarios: own } as typeof posix]),
    options,
  );

  const causes = new Map<Difference, Cause>();
  const keyOf = (difference: Difference): string => {
    const { allowedBy, judgement } = difference;
    const cause = causeOf(difference, parties[allowedBy], parties[1 - allowedBy], standard);
    causes.set(difference, cause);
    // One option, or one declared deviation, shows under many clauses; it is one difference all the same.
    return `${allowedBy} ${cause.kind} ${cause.of} ${cause.name ?? judgement.clause}`;
  };
  const { differences, coverage } = compare(variants, {
    scenarios,
    keyOf,
    budget: new Budget(options),
    onProgress: options.onProgress,
  });

  const entries = differences.map((difference): DiffEntry => {
    const { allowedBy, trace, judgement, scenario } = difference;
    const [allows, forbids] = [variants[allowedBy].name, variants[1 - allowedBy].name];
    const { clause, reason } = judgement;
    return {
      ...causes.get(difference)!,
      allowedBy: allows,
      forbiddenBy: forbids,
      clause,
      reason,
      scenario,
      length: lengthOf(trace),
      trace: formatTrace(trace),
    };
  });
  const ranOut = coverage.some(({ stopped }) => stopped !== undefined);
  const verdict = entries.length > 0 ? 'different' : ranOut ? 'no-verdict' : 'equivalent';
  return {
    format: 'exitspec-diff',
    version: 1,
    verdict,
    sides: [variants[0].name, variants[1].name],
    differences: entries,
    coverage,
  };
}
