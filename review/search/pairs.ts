/** Looks for two readings that break a property together which neither breaks alone. */
import { selectScenarios } from '../../model/check/options';
import { countSteps } from '../../model/engine/progress';
import { scenariosFor } from '../../model/semantics/scenarios/open-points';
import type { Scenario } from '../../model/semantics/scenarios/scenario';
import { Budget } from '../../model/engine/budget';
import { openPoints, pointIds, type PointId } from '../../spec/open-points';
import type { Variant } from '../../spec/variant';
import type { PairFindings } from '../findings';
import { findBrokenProperties } from './broken-properties';
import { isDeparture, type SearchOptions } from './points';

export type Reading = readonly [PointId, string];

/** The readings that `posix` does not allow. */
export const departures: readonly Reading[] = pointIds.flatMap((point) =>
  Object.keys(openPoints[point].options)
    .filter((option) => isDeparture(point, option))
    .map((option): Reading => [point, option]),
);

/**
 * The readings that `posix` allows and that make a step wait for another. Two such waits could deadlock. Every other
 * reading that it allows only removes outcomes of a step, so it cannot add a failure.
 */
const delays: readonly Reading[] = [
  ['status-order', 'cleanup-first'],
  ['sigchld-order', 'status-first'],
  ['signal-order', 'hangup-first'],
  ['late-write', 'exit-waits'],
  ['wnowait-waiters', 'consumer-first'],
  ['stopped-waiter', 'waits'],
];

const label = (choice: Reading): string => choice.join('=');

export interface PairSearch extends SearchOptions {
  /** Only the pairs with a reading of this point. */
  readonly involving?: PointId;
  readonly choices?: readonly Reading[];
  /** These are searched as well as the two points' own scenarios. The default is the standard scenarios. */
  readonly scenarios?: readonly Scenario[];
}

export function searchPairs(variant: Variant, search: PairSearch = {}): PairFindings {
  const { depth = 'quick', budget = new Budget(), onProgress, involving } = search;
  const { choices = [...departures, ...delays], scenarios: standard = selectScenarios(variant, { depth }) } =
    search;
  const brokenBy = (taken: readonly Reading[], scenarios: readonly Scenario[]) =>
    findBrokenProperties(variant.withReadings(Object.fromEntries(taken)), scenarios, budget);
  const known = new Map<string, string[]>();
  const brokenAlone = (choice: Reading, scenario: Scenario): string[] => {
    const key = `${label(choice)} ${scenario.id}`;
    if (!known.has(key))
      known.set(
        key,
        brokenBy([choice], [scenario]).map(({ property }) => property),
      );
    return known.get(key)!;
  };

  const pairs = choices
    .flatMap((one, at) => choices.slice(at + 1).map((other) => [one, other] as const))
    .filter((pair) => pair.some(([point]) => point === (involving ?? point)));
  const begin = countSteps(pairs.length, onProgress);
  const conflicts = pairs.flatMap((pair) => {
    begin(pair.map(label).join(' with '));
    const scenarios = [...standard, ...pair.flatMap(([point]) => scenariosFor(point))];
    const together = brokenBy(pair, scenarios);
    if (together.length === 0) return [];
    const alone = pair.flatMap((choice) => scenarios.flatMap((scenario) => brokenAlone(choice, scenario)));
    const readings = pair.map(label) as [string, string];
    return together
      .filter(({ property }) => !alone.includes(property))
      .map((broken) => ({ readings, safeAlone: alone.length === 0, ...broken }));
  });
  return {
    depth,
    departures: choices.filter((choice) => isDeparture(...choice)).map(label),
    delays: choices.filter((choice) => !isDeparture(...choice)).map(label),
    pairs: pairs.length,
    conflicts,
  };
}
