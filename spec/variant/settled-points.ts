/**
 * Two points that look open are decided by the standard. A model or a flag may still name an option at one of
 * them. Naming the forbidden option declares the deviation that does the same, and naming the required one
 * removes it.
 */
import type { Deviation, Layer } from '../layer';
import { openPoints, type PointId } from '../open-points';
import { removedSegmentUsable, zombiesGiveEchild } from '../profiles/linux-deviations';

type Readings = Readonly<Record<string, string>>;

const deviationAt: ReadonlyMap<PointId, Deviation> = new Map([
  ['only-zombies', zombiesGiveEchild],
  ['removed-segment', removedSegmentUsable],
]);

const without = (readings: Readings, id: PointId): Readings =>
  Object.fromEntries(Object.entries(readings).filter(([other]) => other !== id));

/**
 * Turns each option named at such a point into its deviation. An unknown option is left for `Variant` to
 * refuse.
 */
export function asDeviations(
  layers: readonly Layer[],
  readings: Readings | undefined,
): { layers: readonly Layer[]; readings: Readings | undefined } {
  for (const [id, deviation] of deviationAt) {
    const { options, intended } = openPoints[id];
    const option = readings?.[id] ?? layers.findLast(({ fix }) => fix?.[id])?.fix![id];
    if (option === undefined || !Object.hasOwn(options, option)) continue;
    readings &&= without(readings, id);
    layers = layers.map((layer, at) => {
      const others = (layer.deviations ?? []).filter((each) => each.id !== deviation.id);
      const deviations = at === 0 && option !== intended ? [...others, deviation] : others;
      return { ...layer, fix: without(layer.fix ?? {}, id), deviations };
    });
  }
  return { layers, readings };
}

/** What a system with these deviations does at the settled points. */
export function settledOptions(deviations: readonly Deviation[]): Readings {
  const deviant = [...deviationAt].filter(([, { id }]) => deviations.some((each) => each.id === id));
  return Object.fromEntries(
    deviant.map(([id]) => {
      const { options, intended } = openPoints[id];
      return [id, Object.keys(options).find((option) => option !== intended)!];
    }),
  );
}
