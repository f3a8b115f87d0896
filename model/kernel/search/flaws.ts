/** What is wrong with a state of a kernel, whatever programs see of it. */
import type { Context } from '../run/context';
import type { Processor } from '../run/processor';
import type { Program } from '../run/program';

export interface Flaw {
  readonly property: string;
  readonly message: string;
}

function holderFor({ memory, contexts }: Processor, waiter: Context): Context | undefined {
  const holder = waiter.cells.point === 'acquire' ? memory.holderOf(waiter.lock!) : null;
  return holder === null ? undefined : contexts.find(({ row }) => row === holder);
}

/** Says what a thread that cannot run waits for. */
export function waitOf(processor: Processor, context: Context): string | undefined {
  const { row, cells } = context;
  return processor.look(() => {
    const place = `at ${processor.placeOf(context)}`;
    if (cells.point === 'asleep') return `${row} sleeps on ${context.channel} ${place}`;
    if (cells.point === 'until') return `${row} waits for its condition ${place}`;
    const holder = holderFor(processor, context);
    return holder && `${row} waits ${place} for ${context.lock}, which ${holder.row} holds`;
  });
}

function deadlock(processor: Processor): Flaw | null {
  for (const first of processor.contexts) {
    if (first.cells.point !== 'acquire') continue;
    const circle: Context[] = [];
    let next: Context | undefined = first;
    for (; next !== undefined && !circle.includes(next); next = holderFor(processor, next)) circle.push(next);
    if (next !== first) continue;
    return {
      property: 'no-deadlock',
      message: `deadlock: ${circle.map((each) => waitOf(processor, each)).join('; ')}`,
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
