/** Tells two variants apart, and says of each difference whether it leaves POSIX or only takes an option. */
import { withoutResults } from '../../traces/edits';
import { formatTrace } from '../../traces/format';
import { parseTrace } from '../../traces/parse';
import type { Scenario } from '../semantics/scenarios/scenario';
import { check } from './check';
import { lengthOf, lineNumber, type Trace } from '../../traces/trace';
import { openPoints, pointIds, type PointId } from '../../spec/open-points';
import { posix } from '../../spec/profiles';
import { Variant } from '../../spec/variant';
import { selectAmong, type Bounds } from './options';
import { scenariosOf, semanticsOf } from '../semantics/model';
import { failureAlong, failureText } from '../oracle/failure';
import { isAllowed } from '../oracle/judge';
import { buildVariant, type Recipe } from '../loading/recipe';
import { Budget, type Limits } from '../engine/budget';
import type { DiffEntry, DiffReport } from '../refinement/diff-report';
import { compare, tidy, type Difference } from '../refinement/differences';

export interface DiffOptions extends Bounds, Limits {
  readonly onProgress?: (text: string) => void;
}

type Cause = Pick<DiffEntry, 'kind' | 'of' | 'name'>;

/**
 * One side of a diff, with the variants that differ from it in one deviation or one option. These identify the
 * cause of a difference.
 */
class ComparedSide {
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

  /** Gives the declared deviation whose removal would reverse this side's verdict on the trace. */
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

function causeOf(
  { trace, judgement }: Difference,
  allows: ComparedSide,
  forbids: ComparedSide,
  standard: Variant,
): Cause {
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
  // The forbidding side merely narrows POSIX only if POSIX also allows every result that it gives instead.
  const forbiddenInstead = judgement.allowed
    .map((results) => ending(trace, results))
    .find((instead) => !isAllowed(instead, standard));
  return forbiddenInstead === undefined
    ? { kind: 'narrowing', of }
    : { kind: 'deviation', of, name: forbids.deviationBehind(forbiddenInstead, true) };
}

/** Undefined unless the first variant panics or spins along the trace. Its results would show that as a call that blocks. */
function failureEntry(
  trace: Trace,
  variant: Variant,
  other: Variant,
  scenario: string,
): DiffEntry | undefined {
  const failure = failureAlong(trace, variant);
  if (failure === null) return undefined;
  const last = trace.lines.findIndex((_, at) => lineNumber(trace, at) === failure.line);
  const shown = { ...trace, lines: [...trace.lines.slice(0, last), withoutResults(trace.lines[last])] };
  return {
    kind: 'deviation',
    of: variant.name,
    allowedBy: variant.name,
    forbiddenBy: other.name,
    kernelFailed: true,
    clause: '',
    reason: failureText(failure.message),
    scenario,
    length: lengthOf(shown),
    trace: formatTrace(shown),
  };
}

function entryOf(difference: Difference, sides: readonly ComparedSide[], standard: Variant): DiffEntry {
  const { allowedBy, trace, judgement, scenario } = difference;
  const [allows, forbids] = [sides[allowedBy], sides[1 - allowedBy]];
  return (
    failureEntry(trace, allows.variant, forbids.variant, scenario) ??
    failureEntry(trace, forbids.variant, allows.variant, scenario) ?? {
      ...causeOf(difference, allows, forbids, standard),
      allowedBy: allows.variant.name,
      forbiddenBy: forbids.variant.name,
      clause: judgement.clause,
      reason: judgement.reason,
      scenario,
      length: lengthOf(trace),
      trace: formatTrace(trace),
    }
  );
}

/**
 * Gives the scenarios of both sides. If a side implements only a few calls, only its scenarios are used, since they
 * keep to those calls.
 */
function commonScenarios(variants: readonly Variant[]): Scenario[] {
  const limited = variants.filter((variant) => semanticsOf(variant).vocabulary(variant).only !== undefined);
  const all = (limited.length > 0 ? limited : variants).flatMap(scenariosOf);
  return all.filter(({ id }, at) => all.findIndex((other) => other.id === id) === at);
}

/**
 * `check` finds more than a comparison does, through its properties and random runs. So before two sides are called
 * equivalent, each is checked, and its counterexamples are judged against the other side.
 */
function checkSides(
  recipes: readonly Recipe[],
  variants: readonly Variant[],
  options: DiffOptions,
): { differences: Difference[]; failures: DiffEntry[]; checks: NonNullable<DiffReport['checks']> } {
  const differences: Difference[] = [];
  const failures: DiffEntry[] = [];
  const checks: NonNullable<DiffReport['checks']> = [];
  for (const side of [0, 1] as const) {
    const [variant, other] = [variants[side], variants[1 - side]];
    const scenarios = options.scenarios?.filter((name) => scenariosOf(variant).some(({ id }) => id === name));
    if (variant.isProfile || differences.length > 0 || (options.scenarios?.length && scenarios!.length === 0))
      continue;
    // Random runs would go beyond bounds that were given.
    const runs = options.calls === undefined && options.processes === undefined ? undefined : 0;
    const report = check({ ...options, ...recipes[side], scenarios, runs });
    for (const { trace: text, scenario } of report.counterexamples) {
      const { mode, lines } = parseTrace(text, '');
      const trace = { mode, lines: lines.flatMap(({ actions }) => (actions.length > 0 ? { actions } : [])) };
      // A stepwise trace names internal steps, which no program sees.
      const found = mode !== 'stepwise' && isAllowed(trace, variant) ? tidy(trace, variant, other) : null;
      if (found !== null) differences.push({ ...found, allowedBy: side, scenario });
      // A panic in a call that may block gives no result that the other side forbids.
      else if (mode !== 'stepwise' && failureAlong(trace, other) === null) {
        const entry = failureEntry(trace, variant, other, scenario);
        if (entry !== undefined) failures.push(entry);
      }
    }
    const failing = report.counterexamples.flatMap(({ expected, property }) => (expected ? [] : property));
    const verdict = failing.length > 0 ? 'fails' : report.verdict === 'no-verdict' ? 'no-verdict' : 'passes';
    checks.push({ side: variant.name, verdict, failing });
  }
  return { differences, failures, checks };
}

/** The shortest trace that one allows and the other forbids, in each direction and for each clause and cause. */
export function diff(one: Recipe, other: Recipe, options: DiffOptions = {}): DiffReport {
  const variants = [buildVariant(one), buildVariant(other)] as const;
  const sides = variants.map((variant) => new ComparedSide(variant));
  const { edition, without } = variants[0].settings;
  const standard = new Variant([posix], { edition, without });
  const scenarios = selectAmong(commonScenarios(variants), options);
  const clock = options.clock ?? { startedAt: process.uptime() };

  const entryFor = new Map<Difference, DiffEntry>();
  const keyOf = (difference: Difference): string => {
    const entry = entryOf(difference, sides, standard);
    entryFor.set(difference, entry);
    // One option or declared deviation can show up under many clauses, so the key uses the clause only if the cause
    // has no name.
    return entry.kernelFailed
      ? `${entry.of} fails`
      : `${difference.allowedBy} ${entry.kind} ${entry.of} ${entry.name ?? entry.clause}`;
  };
  const { differences: compared, coverage } = compare(variants, {
    scenarios,
    keyOf,
    budget: new Budget({ ...options, clock }),
    onProgress: options.onProgress,
  });
  const isComplete = coverage.every(({ stopped, unconfirmed }) => stopped === undefined && !unconfirmed);
  const checked =
    compared.length === 0 && coverage.every(({ stopped }) => stopped === undefined)
      ? checkSides([one, other], variants, { ...options, clock })
      : { differences: [], failures: [], checks: [] };
  const { checks } = checked;
  const differences = [
    ...compared,
    ...new Map(checked.differences.map((each) => [keyOf(each), each])).values(),
  ];

  const entries = [...differences.map((difference) => entryFor.get(difference)!), ...checked.failures];
  // Two models that `check` tells apart are never called equivalent, even if no trace shows why.
  const checksDiffer = new Set(checks.map(({ failing }) => String(failing.toSorted()))).size > 1;
  const isOpen = !isComplete || checksDiffer || checks.some(({ verdict }) => verdict === 'no-verdict');
  const verdict = entries.length > 0 ? 'different' : isOpen ? 'no-verdict' : 'equivalent';
  return {
    format: 'exitspec-diff',
    version: 1,
    verdict,
    sides: [variants[0].name, variants[1].name],
    differences: entries,
    coverage,
    ...(checks.length > 0 && { checks }),
  };
}
