/**
 * Flaws are errors inside a kernel, such as a deadlock or a false invariant. They count whether or not a program
 * can observe them.
 */
import type { Context } from '../run/context';
import type { Processor } from '../run/processor';
import type { Program } from '../run/program';
import { describeWait, lockHolderFor } from '../run/story';

export interface Flaw {
  readonly property: string;
  readonly message: string;
}

function deadlock(processor: Processor): Flaw | null {
  for (const first of processor.contexts) {
    if (first.cells.point !== 'acquire') continue;
    const circle: Context[] = [];
    let next: Context | undefined = first;
    for (; next !== undefined && !circle.includes(next); next = lockHolderFor(processor, next))
      circle.push(next);
    if (next !== first) continue;
    return {
      property: 'no-deadlock',
      message: `deadlock: ${circle.map((each) => describeWait(processor, each)).join('; ')}`,
    };
  }
  return null;
}

export function flawOfState(processor: Processor, { kernel }: Program): Flaw | null {
  for (const id in kernel.invariants) {
    if (processor.look(() => Boolean(kernel.invariants![id]())) === false)
      return { property: id, message: `the invariant ${id} is false` };
  }
  return deadlock(processor);
}
