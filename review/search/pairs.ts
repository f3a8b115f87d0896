/** Looks for two readings that break a property together which neither breaks alone. */
import { selectScenarios } from '../../model/check/options';
import { countSteps } from '../../model/engine/progress';
import { scenariosFor } from '../../model/semantics/scenarios/open-points';
import type { Scenario } from '../../model/semantics/scenarios/scenario';
import { Budget } from '../../model/engine/budget';
import { openPoints, pointIds, type PointId } from '../../spec/open-points';
import type { Variant } from '../../spec/variant';
import type { PairFindings } from '../findings';
import { findBreaches } from './breaches';
import { isDeparture, type Effort } from './points';

export type Choice = readonly [PointId, string];

export const departures: readonly Choice[] = pointIds.flatMap((point) =>
  Object.keys(openPoints[point].options)
    .filter((option) => isDeparture(point, option))
    .map((option): Choice => [point, option]),
);

/**
 * Any other option only takes outcomes away from a step, so it cannot add a failure to a run. These keep a
 * step waiting, and two such waits could block each other.
 */
const delays: readonly Choice[] = [
  ['status-order', 'cleanup-first'],
  ['sigchld-order', 'status-first'],
  ['signal-order', 'hangup-first'],
  ['late-write', 'exit-waits'],
  ['wnowait-waiters', 'consumer-first'],
  ['stopped-waiter', 'waits'],
];

const label = (choice: Choice): string => choice.join('=');

export interface PairSearch extends Effort {
  /** Only the pairs with a reading of this point. */
  readonly involving?: PointId;
  readonly choices?: readonly Choice[];
  /** Searched beside the two points' own. The default is the standard ones. */
  readonly scenarios?: readonly Scenario[];
}

export function searchPairs(variant: Variant, search: PairSearch = {}): PairFindings {
  const { depth = 'quick', budget = new Budget(), onProgress, involving } = search;
  const { choices = [...departures, ...delays], scenarios: standard = selectScenarios(variant, { depth }) } =
    search;
  const breaches = (taken: readonly Choice[], scenarios: readonly Scenario[]) =>
    findBreaches(variant.withReadings(Object.fromEntries(taken)), scenarios, budget);
  const known = new Map<string, string[]>();
  const brokenAlone = (choice: Choice, scenario: Scenario): string[] => {
    const key = `${label(choice)} ${scenario.id}`;
    if (!known.has(key))
      known.set(
        key,
        breaches([choice], [scenario]).map(({ property }) => property),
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
    const together = breaches(pair, scenarios);
    if (together.length === 0) return [];
    const alone = pair.flatMap((choice) => scenarios.flatMap((scenario) => brokenAlone(choice, scenario)));
    const readings = pair.map(label) as [string, string];
    return together
      .filter(({ property }) => !alone.includes(property))
      .map((breach) => ({ readings, safeAlone: alone.length === 0, ...breach }));
  });
  return {
    depth,
    departures: choices.filter((choice) => isDeparture(...choice)).map(label),
    delays: choices.filter((choice) => !isDeparture(...choice)).map(label),
    pairs: pairs.length,
    conflicts,
  };
}
