/**
 * Presents a kernel's calls and threads as steps, through the `Interpreter` interface that the rest of the checker
 * uses.
 */
import type { StoryStep } from '../../../counterexamples/story';
import type { Action, Call } from '../../../traces/trace';
import { calls, type CallName, type Parameter } from '../../../spec/vocabulary';
import type { BoundRule, Site } from '../../../spec/vocabulary/site';
import type { World } from '../../../spec/world';
import { mayBlock } from '../../../traces/traits';
import { restingAmong } from '../../semantics/resting';
import type { Interpreter, Progress } from '../../semantics/semantics';
import { slotName, isInCall, type Step } from '../../semantics/step';
import type { Row } from './tables';
import type { Context } from './context';
import type { Processor } from './processor';
import type { Program } from './program';
import { describeProcesses, describeStep } from './story';

/**
 * Gives a function that makes the routine's arguments. Objects of options are copied for each call, since the
 * kernel may change them.
 */
function argumentsOf(name: CallName, site: Site, { schema }: Program): () => unknown[] {
  const { args, has } = site;
  const row = (word: string): Row => schema.process(site.target(word).index);
  const { parameters } = calls[name];
  if (calls[name].result === 'report') {
    const [who = 'any'] = args;
    const isOwn = who === 'own' && !site.namesProcess(who);
    const options = {
      call: name,
      child: isOwn || who === 'any' || who.startsWith('group:') ? null : row(who),
      group: isOwn ? 'own' : who.startsWith('group:') ? row(who.slice('group:'.length)) : null,
      exited: name !== 'waitid' || has('WEXITED'),
      stopped: has('WUNTRACED') || has('WSTOPPED'),
      continued: has('WCONTINUED'),
      noHang: has('WNOHANG'),
      noWait: has('WNOWAIT'),
    };
    return () => [{ ...options }];
  }
  if (parameters[1] === 'disposition') {
    const flags = {
      noChildWait: has('SA_NOCLDWAIT'),
      noChildStop: has('SA_NOCLDSTOP'),
      noRestart: has('NO_RESTART'),
    };
    return () => [site.signal(0), { disposition: args[1], ...flags }];
  }
  const read = (word: string, at: number): unknown[] => {
    const parameter: Parameter | undefined = parameters[at];
    if (parameter === undefined) return [word];
    if (parameter.endsWith('process') || parameter === 'group') return [row(word)];
    if (parameter.endsWith('signal')) return [site.signal(at)];
    if (parameter === 'int' || parameter === 'short') return [Number(word)];
    if (parameter === 'new-thread') return [schema.thread(site.process.index, site.newThread().index)];
    return parameter === 'pipe-end' ? [site.at, word.slice(-1)] : [site.at];
  };
  const values = args.flatMap(read);
  return () => values;
}

function bindRoutine({ name }: Call, site: Site, program: Program): BoundRule {
  const { world, caller } = site;
  const processor = program.processorOf(world);
  const routine = program.served.get(name)!;
  const args = argumentsOf(name, site, program);
  const [first] = args() as Row[];
  switch (calls[name].parameters[0]) {
    case 'new-process':
      return () => {
        world.store.clearRow('processes', first.$slot);
        return processor.call(caller, routine, args(), program.schema.thread(first.$slot, 0));
      };
    case 'new-thread':
      return () => processor.call(caller, routine, args(), first);
    default:
      return () => processor.call(caller, routine, args());
  }
}

export class KernelInterpreter implements Interpreter {
  readonly answersInOneStep = false;
  private readonly processor: Processor;
  private readonly steps: readonly (readonly [Context, Step])[];

  constructor(
    world: World,
    private readonly program: Program,
  ) {
    const processor = (this.processor = program.processorOf(world));
    this.steps = processor.contexts.map((context) => {
      const { thread } = context;
      const step: Step = {
        action: { kind: 'internal', name: 'resume', args: [slotName.thread(thread)] },
        process: thread.owner,
        thread,
        targets: [],
        request: null,
        watchers: null,
        run: () => processor.resume(context),
      };
      return [context, step];
    });
  }

  bind(call: Call, site: Site): BoundRule {
    return this.program.served.has(call.name) ? bindRoutine(call, site, this.program) : () => 'ENOSYS';
  }

  progressOf({ action, thread }: Step): Progress {
    if (!isInCall(thread!)) return 'answered';
    return mayBlock(action) && this.processor.isWaiting(thread!) ? 'asleep' : 'running';
  }

  describeStep(step: Step, take: () => Action): StoryStep[] {
    return describeStep(this.processor, step, take);
  }

  describeProcesses(): string[] {
    return describeProcesses(this.processor);
  }

  failure(): string | undefined {
    return this.processor.failure;
  }

  /**
   * A thread may busy-wait, so that no state is final. The kernel therefore also counts as settled in a cycle that
   * it cannot leave.
   */
  settle<State>(start: readonly State[], successors: ReadonlyMap<State, readonly State[]>): State[] {
    const rests = restingAmong(start, (state) => successors.get(state)!);
    return [...rests.keys()].filter((state) => rests.get(state));
  }

  /** A kernel's only internal step is the next step of a thread. */
  internalSteps(into: Step[]): number {
    let count = 0;
    for (const [context, step] of this.steps) if (this.processor.canRun(context)) into[count++] = step;
    return count;
  }
}
