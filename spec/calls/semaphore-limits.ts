/**
 * Each system has its own limits for semval and semadj. The specification starts without knowing them, and
 * remembers which values were accepted and which refused, so that all the results of one run fit the same
 * limits.
 */
import { semvalCeiling, type Limit } from '../state';
import type { World } from '../world';

/** The standard sets no least limit. We take it that no system has one below this. */
export const leastLimit = 255;
const usualLimit = 32767;

function isWithin(world: World, limit: Limit, size: number, usual: number): boolean {
  if (size <= leastLimit) return true;
  if (!world.permits('semaphore-limits', 'any')) return size <= usual;
  if (size <= limit.taken) return true;
  if (limit.refused !== 0 && size >= limit.refused) return false;
  // No earlier result decides this size, so the system's limit may lie on either side of it.
  const fits = world.anyOf([true, false]);
  limit[fits ? 'taken' : 'refused'] = size;
  return fits;
}

export function semvalFits(world: World, semval: number): boolean {
  return semval <= semvalCeiling && isWithin(world, world.limits.semval, semval, usualLimit);
}

export function semadjFits(world: World, semadj: number): boolean {
  const { semadjAbove, semadjBelow } = world.limits;
  return semadj < 0
    ? isWithin(world, semadjBelow, -semadj, usualLimit + 1)
    : isWithin(world, semadjAbove, semadj, usualLimit);
}

/**
 * The limit of semval, to which a sum that is too large is cut. Of the limits that are still possible, only
 * the lowest, the highest and the usual one are tried.
 */
export function largestSemval(world: World): number {
  if (!world.permits('semaphore-limits', 'any')) return usualLimit;
  const limit = world.limits.semval;
  const least = Math.max(limit.taken, leastLimit);
  const most = limit.refused === 0 ? semvalCeiling : limit.refused - 1;
  limit.taken = world.anyOf([...new Set([least, Math.min(Math.max(usualLimit, least), most), most])]);
  limit.refused = limit.taken + 1;
  return limit.taken;
}
