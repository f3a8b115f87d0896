/** Finds what a trace's verdict would be if one open point took another option. */
import { hasRace } from '../../traces/edits';
import type { Trace } from '../../traces/trace';
import { openPoints, pointIds, type PointId } from '../../spec/open-points';
import type { Variant } from '../../spec/variant';
import { isAllowed, withinEffort } from './judge';
import { standardEffort } from './limits';

/**
 * These open points are built into the order of the teardown steps, so no rule looks their option up. They matter
 * only to a trace with a race.
 */
const orderingPoints: readonly PointId[] = ['status-order', 'sigchld-order'];

/**
 * Each other reading gets only a share of the work limit: there are many to try, and partial-order reduction is off
 * for them.
 */
const mostWork = standardEffort.mostWork / 16;

export const optionsOf = (point: PointId): string[] => Object.keys(openPoints[point].options);

/**
 * The variants that differ from a given one at a single open point. They are cached, because the oracle caches its
 * worlds by variant.
 */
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

  /** Whether the trace is allowed with this option at this point. Undefined if the oracle reaches a limit. */
  allows(trace: Trace, point: PointId, option: string): boolean | undefined {
    const key = `${point}=${option}`;
    if (!this.variants.has(key)) this.variants.set(key, this.variant.withReadings({ [point]: option }));
    return withinEffort(() => isAllowed(trace, this.variants.get(key)!, { mostWork }));
  }
}

const known = new WeakMap<Variant, Neighbours>();

/**
 * Maps each `ID=OPTION` that the variant does not take, and that may matter to the trace, to whether that option
 * allows the trace (undefined if the oracle reaches a limit). Gives undefined if the variant itself allows the
 * trace.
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
