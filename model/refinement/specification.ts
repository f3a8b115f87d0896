/** What a variant must stay within: POSIX and the deviations that it declares. */
import { openPoints, pointIds, type PointId } from '../../spec/open-points';
import { Variant } from '../../spec/variant';

/** The ID of the property that every trace of a model is one that the specification allows. */
export const refinement = 'refinement';

const known = [new WeakMap<Variant, Variant>(), new WeakMap<Variant, Variant>()];

/**
 * Gives the variant that a model is compared with: POSIX plus the model's declared deviations. Where the standard
 * leaves a choice to the implementation, the model may make any, even one that `posix` offers only as another
 * reading. The result includes the model's own fields, so that states of the two can be compared. With
 * `sameOptions`, it is also fixed to each option that the model fixes.
 */
export function specificationFor(variant: Variant, { sameOptions = false } = {}): Variant {
  const cache = known[Number(sameOptions)];
  if (!cache.has(variant)) {
    const isFixed = (id: PointId): boolean => {
      const { kind, intended } = openPoints[id];
      return intended === undefined ? sameOptions && variant.options[id].length === 1 : kind !== 'ambiguous';
    };
    const fix = Object.fromEntries(pointIds.filter(isFixed).map((id) => [id, variant.options[id][0]]));
    const { state, deviations, settings } = variant;
    cache.set(variant, new Variant([{ name: 'posix', fix, state, deviations }], settings));
  }
  return cache.get(variant)!;
}
