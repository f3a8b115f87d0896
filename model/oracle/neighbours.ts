/** What a trace's verdict would be, with one option taken otherwise. */
import { hasRace } from '../../traces/edits';
import type { Trace } from '../../traces/trace';
import { openPoints, pointIds, type PointId } from '../../spec/open-points';
import type { Variant } from '../../spec/variant';
import { isAllowed, withinEffort } from './judge';
import { standardEffort } from './limits';

/** These are built into the order of a teardown, so no rule asks about them. Only a race can show them. */
const orderingPoints: readonly PointId[] = ['status-order', 'sigchld-order'];

/** Another reading has no reductions, and a trace has many readings to try. */
const mostWork = standardEffort.mostWork / 16;

export const optionsOf = (point: PointId): string[] => Object.keys(openPoints[point].options);

/** Variants that differ from one in a single option. The oracle keeps its worlds by variant. */
export class Neighbours {
  private readonly variants = new Map<string, Variant>();
  private readonly asked = new Set<PointId>();
  private readonly listening: Variant;

  constructor(private readonly variant: Variant) {
    const options = new Proxy(variant.options, {
      get: (all, point: PointId) => (this.asked.add(point), all[point]),
    });
    this.listening = Object.create(variant, { options: { value: options } }) as Variant;
  }

  /** The verdict for this trace, and the points on which it may depend. */
  verdictOf(trace: Trace, effort = standardEffort): { allowed: boolean; points: PointId[] } {
    this.asked.clear();
    const allowed = isAllowed(trace, this.listening, effort);
    const points = pointIds.filter(
      (point) => this.asked.has(point) || (hasRace(trace) && orderingPoints.includes(point)),
    );
    return { allowed, points };
  }

  /** Undefined if the trace is too much for the oracle. */
  allows(trace: Trace, point: PointId, option: string): boolean | undefined {
    const key = `${point}=${option}`;
    if (!this.variants.has(key)) this.variants.set(key, this.variant.withReadings({ [point]: option }));
    return withinEffort(() => isAllowed(trace, this.variants.get(key)!, { mostWork }));
  }
}

const known = new WeakMap<Variant, Neighbours>();

/**
 * The options outside the variant that may matter to a trace, each with whether it allows the trace, if the oracle
 * can tell. Undefined if the variant allows the trace itself.
 */
export function otherReadings(
  trace: Trace,
  variant: Variant,
  effort = standardEffort,
): Map<string, boolean | undefined> | undefined {
  const neighbours = known.get(variant) ?? new Neighbours(variant);
  known.set(variant, neighbours);
  const { allowed, points } = neighbours.verdictOf(trace, effort);
  if (allowed) return undefined;
  return new Map(
    points.flatMap((point) =>
      optionsOf(point)
        .filter((option) => !variant.options[point].includes(option))
        .map((option) => [`${point}=${option}`, neighbours.allows(trace, point, option)] as const),
    ),
  );
}

export function readingsThatAllow(trace: Trace, variant: Variant): string[] {
  return [...(otherReadings(trace, variant) ?? [])].flatMap(([reading, allows]) => (allows ? reading : []));
}
