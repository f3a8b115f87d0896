/** Makes every search of the review. */
import { pointIds } from '../../spec/open-points';
import type { Variant } from '../../spec/variant';
import type { Findings } from '../findings';
import { searchOrders } from './orders';
import { searchPairs } from './pairs';
import { examinePoint, type SearchOptions } from './points';

/** It takes minutes, most of them for the pairs of readings. */
export function searchEverything(variant: Variant, search: SearchOptions = {}): Findings {
  return {
    points: pointIds.map((id) => examinePoint(variant, id, search)),
    orders: searchOrders(variant, search),
    pairs: searchPairs(variant, search),
  };
}
