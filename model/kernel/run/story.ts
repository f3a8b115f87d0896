/** Describes a kernel's steps and its waiting threads for a story, in terms of its own source. */
import type { StoryStep } from '../../../counterexamples/story';
import { formatAction } from '../../../traces/format';
import type { Action } from '../../../traces/trace';
import type { Step } from '../../semantics/step';
import { contexts, type Context } from './context';
import type { Processor } from './processor';

/** A step that loops for ever may write millions of times. */
const mostLinesOfStep = 60;

/** The call, if the step begins one, and then a row for each thing that the thread does. */
export function describeStep(processor: Processor, step: Step, take: () => Action): StoryStep[] {
  const { stack } = processor.program;
  const thread = processor.memory.nameOf(processor.contextOf(step.thread!).row);
  const rows: StoryStep[] = [];
  const add = (line: string, at: number): void => {
    // Past the limit, each row replaces the one before, so that the step's last is kept.
    const place = at > 0 && { place: stack.placeOf(at) };
    rows.splice(mostLinesOfStep, 1, { line, changes: [], thread, ...place, observes: true });
  };
  processor.onAction = add;
  processor.onChange = (change) => add(change, stack.line);
  try {
    const action = take();
    if (action.kind !== 'call') return rows;
    return [{ line: formatAction({ ...action, result: undefined }), changes: [], thread }, ...rows];
  } finally {
    processor.onAction = processor.onChange = null;
  }
}

/** The thread that holds the lock for which this one waits. */
export function lockHolderFor(processor: Processor, waiter: Context): Context | undefined {
  const holder = waiter.cells.point === 'acquire' ? processor.memory.holderOf(waiter.lock!) : null;
  return holder === null ? undefined : processor.contexts.find(({ row }) => row === holder);
}

/** Says what a thread that cannot run waits for. */
export function describeWait(processor: Processor, context: Context): string | undefined {
  const { row, cells } = context;
  return processor.look(() => {
    const place = `at ${processor.placeOf(context)}`;
    if (cells.point === 'asleep') return `${row} sleeps on ${context.channel} ${place}`;
    if (cells.point === 'until') return `${row} waits for its condition ${place}`;
    const holder = lockHolderFor(processor, context);
    return holder && `${row} waits ${place} for ${context.lock}, which ${holder.row} holds`;
  });
}

/** A list, not a tree: only the kernel knows which of its fields holds a process's parent. */
export function describeProcesses(processor: Processor): string[] {
  const born = processor.world.processes.filter((process) => contexts(process).born);
  return born.map((process) => {
    const waits = process.threads
      .map((thread) => processor.contextOf(thread))
      .flatMap((context) => (processor.canRun(context) ? [] : (describeWait(processor, context) ?? [])));
    return `${process} ${process.life}${waits.length > 0 ? ` (${waits.join('; ')})` : ''}`;
  });
}
