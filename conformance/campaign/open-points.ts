/** Which option a system takes: an option is ruled out by an allowed trace that it alone would forbid. */
import { hasRace } from '../../language/edits';
import type { Trace } from '../../language/trace';
import { isAllowed } from '../../model/oracle/judge';
import { NoVerdictError } from '../../spec/errors';
import { openPoints, pointIds, type PointId } from '../../spec/open-points';
import type { Variant } from '../../spec/variant';

/** These are built into the order of a teardown, so no rule asks about them. Only a race can show them. */
const orderingPoints: readonly PointId[] = ['status-order', 'sigchld-order'];
/** A check costs more than a run, so few traces are asked about a point that they were not chosen for. */
const checksByChance = 30;

const optionsOf = (point: PointId): string[] => Object.keys(openPoints[point].options);

/** Variants that differ from one in a single option. The oracle keeps its worlds by variant. */
class Neighbours {
  private readonly variants = new Map<string, Variant>();
  private readonly asked = new Set<PointId>();
  private readonly listening: Variant;

  constructor(private readonly variant: Variant) {
    const options = new Proxy(variant.options, {
      get: (all, point: PointId) => (this.asked.add(point), all[point]),
    });
    this.listening = Object.create(variant, { options: { value: options } }) as Variant;
  }

  /** The points on which the verdict for this trace may depend. */
  pointsOf(trace: Trace): PointId[] {
    this.asked.clear();
    isAllowed(trace, this.listening);
    return pointIds.filter(
      (point) => this.asked.has(point) || (hasRace(trace) && orderingPoints.includes(point)),
    );
  }

  /** Undefined if the trace is too much for the oracle. */
  allows(trace: Trace, point: PointId, option: string): boolean | undefined {
    const key = `${point}=${option}`;
    if (!this.variants.has(key)) this.variants.set(key, this.variant.withReadings({ [point]: option }));
    try {
      return isAllowed(trace, this.variants.get(key)!);
    } catch (error) {
      if (error instanceof NoVerdictError) return undefined;
      throw error;
    }
  }
}

/** The options, outside the variant, under each of which a trace is allowed. */
export function readingsThatAllow(trace: Trace, variant: Variant): string[] {
  const neighbours = new Neighbours(variant);
  return neighbours.pointsOf(trace).flatMap((point) =>
    optionsOf(point)
      .filter((option) => !variant.options[point].includes(option) && neighbours.allows(trace, point, option))
      .map((option) => `${point}=${option}`),
  );
}

export class OptionsTaken {
  private readonly neighbours: Neighbours;
  private readonly evidence = new Map<PointId, { ruledOut: Set<string>; checks: number }>();

  constructor(variant: Variant) {
    this.neighbours = new Neighbours(variant);
    for (const point of pointIds) {
      if (variant.includes(openPoints[point])) this.evidence.set(point, { ruledOut: new Set(), checks: 0 });
    }
  }

  /** The options that this allowed trace would newly rule out, each with its point. */
  newsIn(trace: Trace, chosenFor: readonly string[]): [PointId, string][] {
    return this.neighbours.pointsOf(trace).flatMap((point): [PointId, string][] => {
      const evidence = this.evidence.get(point);
      if (evidence === undefined) return [];
      const open = optionsOf(point).filter((option) => !evidence.ruledOut.has(option));
      if (!chosenFor.includes(point) && ++evidence.checks > checksByChance) return [];
      const forbidding = open.filter((option) => this.neighbours.allows(trace, point, option) === false);
      return forbidding.map((option) => [point, option]);
    });
  }

  ruleOut(point: PointId, option: string): void {
    this.evidence.get(point)!.ruledOut.add(option);
  }

  results(): { id: PointId; ruledOut: string[] }[] {
    return [...this.evidence].map(([id, { ruledOut }]) => ({ id, ruledOut: [...ruledOut] }));
  }
}
