/** Processor time, which passes from a child to the parent that waits for it (XSH times). */
import type { Process, WaitRequest } from '../state';
import { isReport, type Result, type World } from '../world';

/** Uses a measurable amount of processor time. Time is counted in these burns. */
function burn(_world: World, process: Process): Result {
  process.ownTime.burns++;
  return 'ok';
}

/** Adds a child's times to its parent's. What is counted is taken from the child, so that it is counted once. */
function addChildTimes(world: World, parent: Process, child: Process): void {
  for (const time of [child.ownTime, child.childTime]) {
    // Clause child-times-counted (XSH times):
    //   A child's times, with those of the children that it waited for, are added to its parent's when a wait
    //   reports its end, and not otherwise.
    if (time.burns > 0) world.cite('child-times-counted', parent);
    parent.childTime.burns += time.burns;
    parent.childTime.spun ||= time.spun;
    time.burns = 0;
    time.spun = false;
  }
}

/** Counts the times of a child whose end a wait has just reported. Gives the result of that wait unchanged. */
export function countTimes(world: World, parent: Process, request: WaitRequest, result: Result): Result {
  if (!isReport(result) || result.child === null || (result.kind !== 'exited' && result.kind !== 'killed'))
    return result;
  const { ownTime, childTime } = result.child;
  if (ownTime.burns + childTime.burns === 0 && !ownTime.spun && !childTime.spun) return result;
  if (!request.noWait || world.choose('peeked-times') === 'counted')
    world.rules.addChildTimes(world, parent, result.child);
  return result;
}

/** The processor time, in burns, of the children that have been waited for. */
function childtimes(_world: World, process: Process): Result {
  return process.childTime.burns;
}

/** A child that spun has used an unknown amount of time, so `childtimes` may then give any larger number too. */
export function hasUnknownChildTime(process: Process): boolean {
  return process.childTime.spun;
}

export const timeRules = { burn, addChildTimes, childtimes };
