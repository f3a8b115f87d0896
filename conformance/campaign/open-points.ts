/** Which option a system takes: an option is ruled out by an allowed trace that it alone would forbid. */
import type { Trace } from '../../traces/trace';
import { Neighbours, optionsOf } from '../../model/oracle/neighbours';
import { openPoints, pointIds, type PointId } from '../../spec/open-points';
import type { Variant } from '../../spec/variant';

/** Checking a trace against each option costs more than running it, so only so many that were not chosen for a point are checked. */
const checksByChance = 30;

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
  newlyRuledOutBy(trace: Trace, chosenFor: readonly string[]): [PointId, string][] {
    return this.neighbours.verdictOf(trace).points.flatMap((point): [PointId, string][] => {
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
