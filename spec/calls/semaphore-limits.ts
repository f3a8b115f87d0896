/** The limits of semval and semadj are the system's own. They are unknown at first, and each answer narrows them. */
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

/** The limit itself, after a value was refused. Of all that are still possible, the two ends and the usual one are tried. */
export function largestSemval(world: World): number {
  if (!world.permits('semaphore-limits', 'any')) return usualLimit;
  const limit = world.limits.semval;
  const least = Math.max(limit.taken, leastLimit);
  const most = limit.refused === 0 ? semvalCeiling : limit.refused - 1;
  limit.taken = world.anyOf([...new Set([least, Math.min(Math.max(usualLimit, least), most), most])]);
  limit.refused = limit.taken + 1;
  return limit.taken;
}
