/** Examines one open point. */
import { selectScenarios, type Bounds } from '../../model/check/options';
import { givens, scenariosFor } from '../../model/semantics/scenarios/open-points';
import { Budget } from '../../model/engine/budget';
import { openPoints, type PointId } from '../../spec/open-points';
import { Variant } from '../../spec/variant';
import type { OptionFinding, PointFinding } from '../findings';
import { findBrokenProperties } from './broken-properties';
import { findWitness } from './witnesses';

export interface SearchOptions extends Pick<Bounds, 'depth'> {
  readonly budget?: Budget;
  readonly onProgress?: (text: string) => void;
}

/** Whether `posix` does not allow this option. A check of `posix` then says nothing about it. */
export function isDeparture(point: PointId, option: string): boolean {
  return (openPoints[point].intended ?? option) !== option;
}

/** The variant in the edition that has the point. */
function inEditionOf(variant: Variant, point: PointId): Variant {
  const { edition = variant.edition } = openPoints[point];
  return new Variant(variant.layers, { ...variant.settings, edition });
}

/** The witnesses of one point and the properties that its options break, on top of a variant. */
export function examinePoint(variant: Variant, id: PointId, search: SearchOptions = {}): PointFinding {
  const { depth = 'standard', budget = new Budget(), onProgress } = search;
  const base = inEditionOf(variant, id);
  const given = Object.fromEntries(
    Object.entries(givens[id] ?? {}).filter(([other]) => base.options[other as PointId].length > 1),
  );
  const own = scenariosFor(id);
  const options = Object.keys(openPoints[id].options).map((option): OptionFinding => {
    onProgress?.(`${id}=${option}`);
    const witness = findWitness(base.withReadings(given), id, option, budget);
    const checked = isDeparture(id, option) ? depth : 'own';
    const scenarios = checked === 'own' ? own : [...selectScenarios(base, { depth }), ...own];
    const breaks = findBrokenProperties(base.withReadings({ [id]: option }), scenarios, budget);
    return { id: option, ...(witness && { witness }), breaks, checked };
  });
  const scenarios = own.map(({ processes, threads = 1, maxCalls, calls }) => ({
    processes,
    threads,
    maxCalls,
    calls,
  }));
  return { id, edition: base.edition, given, scenarios, options };
}
