/** Makes every search of the review. */
import { pointIds } from '../../spec/open-points';
import type { Variant } from '../../spec/variant';
import type { Findings } from '../findings';
import { searchOrders } from './orders';
import { searchPairs } from './pairs';
import { examinePoint, type Effort } from './points';

/** It takes minutes, most of them for the pairs of readings. */
export function searchEverything(variant: Variant, effort: Effort = {}): Findings {
  return {
    points: pointIds.map((id) => examinePoint(variant, id, effort)),
    orders: searchOrders(variant, effort),
    pairs: searchPairs(variant, effort),
  };
}
