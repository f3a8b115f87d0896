/** Gives the names of a trace their slots, and measures the room that it needs. */
import { processOf, resourcesOf } from '../../traces/actions';
import { actionsOf, type Action, type Trace } from '../../traces/trace';
import { forks, namesIntroduced, sendsOneOf } from '../../traces/traits';
import { InputError } from '../../spec/errors';
import type { Process, Thread } from '../../spec/state';
import { stopSignals, type ResourceKind } from '../../spec/vocabulary';
import type { Sizes, World } from '../../spec/world';
import type { Slots, Resources } from '../semantics/step';

export const oracleLimits = {
  /** Processes at one time, with those that are gone but still name a group or have a log to be read. */
  processes: 256,
  threadsOfOneProcess: 64,
  resourcesOfOneKind: 256,
  /** Pending for one parent; as in a real system, further ones are lost. */
  queuedSigchlds: 32,
  /** In one line's settling, and in the set that is kept between lines. */
  states: 500_000,
  /** The summed sizes of the states met: what can be saved up for the hard lines, and what each line adds. */
  work: 60_000_000,
  workForEachLine: 2_000_000,
};

/** SIGCHLDs pile up only for a parent that takes notice of them. The queue is too long to fill up, short of the limit. */
function queueLength(actions: readonly Action[]): number {
  if (!actions.some(({ args }) => args[0] === 'SIGCHLD')) return 1;
  // Each child ends once, each stop may be followed by a continue, and a new handler may be told of a zombie.
  const children = actions.filter(forks).length;
  const stops = actions
    .filter((action) => sendsOneOf(action, stopSignals))
    .reduce((sum, { name }) => sum + (name === 'killpg' ? children : 1), 0);
  const handlers = actions.filter(({ args }) => args[0] === 'SIGCHLD' && args[1] === 'catch').length;
  const changes = children + 2 * stops + handlers;
  return changes <= 6 ? 6 : changes <= 16 ? 16 : oracleLimits.queuedSigchlds;
}

/** The room that these actions need, but for processes. */
function sizesFor(actions: readonly Action[], resources: Resources): Omit<Sizes, 'processes'> {
  const threads = new Map<string, number>();
  for (const process of namesIntroduced(actions, 'thread').map(processOf)) {
    threads.set(process, (threads.get(process) ?? 1) + 1);
  }
  const sizes: Omit<Sizes, 'processes'> = {
    threads: [...threads.values()].reduce((most, count) => Math.max(most, count), 1),
    childSignals: queueLength(actions),
  };
  for (const [kind, names] of resources) sizes[kind] = names.size;
  return sizes;
}

export function measure(trace: Trace): {
  sizes: Omit<Sizes, 'processes'>;
  resources: Resources;
  births: number;
} {
  const actions = actionsOf(trace);
  const resources = resourcesOf(actions);
  const sizes = sizesFor(actions, resources);
  if (sizes.threads > oracleLimits.threadsOfOneProcess) {
    throw new InputError(
      `a process has ${sizes.threads} threads; the limit is ${oracleLimits.threadsOfOneProcess}`,
    );
  }
  for (const [kind, { size }] of resources) {
    if (size > oracleLimits.resourcesOfOneKind) {
      throw new InputError(
        `the trace names ${size} ${kind}; the limit is ${oracleLimits.resourcesOfOneKind}`,
      );
    }
  }
  return { sizes, resources, births: 1 + actions.filter(forks).length };
}

/** Which slot each name of a trace stands in. The last slot stays empty, for the names that have retired. */
export class NameTable implements Slots {
  private readonly slots = new Map<string, Process>();
  private readonly names: string[] = ['init'];
  private readonly threads = new Map<string, Map<string, number>>();
  private readonly nobody: Process;

  constructor(
    private readonly world: World,
    private readonly resources: Resources,
  ) {
    this.nobody = world.processes.at(-1)!;
    this.assign('A', world.processes[1]);
  }

  /** A slot that no name has had yet. */
  get untouchedSlot(): Process | undefined {
    return this.names.length < this.nobody.index ? this.world.processes[this.names.length] : undefined;
  }

  get usedSlots(): readonly Process[] {
    return this.world.processes.slice(1, this.names.length);
  }

  knows(name: string): boolean {
    return this.slots.has(name);
  }

  assign(name: string, slot: Process): void {
    const earlier = this.names[slot.index];
    if (earlier !== undefined) this.slots.set(earlier, this.nobody);
    this.slots.set(name, slot);
    this.names[slot.index] = name;
  }

  nameOf(table: string, index: number): string {
    if (table === 'processes') return this.names[index] ?? 'unknown';
    const names = [...(this.resources.get(table as ResourceKind)?.keys() ?? [])];
    return names[index] ?? String(index);
  }

  threadName(thread: Thread): string {
    const process = this.names[thread.owner.index];
    return thread.index === 0
      ? process
      : `${process}.${[...(this.threads.get(process)?.keys() ?? [])][thread.index - 1]}`;
  }

  process(name: string): Process {
    const slot = this.slots.get(name);
    if (slot === undefined) throw new InputError(`no fork introduces the process "${name}"`);
    return slot;
  }

  thread(name: string): Thread {
    if (name === 'init') return this.world.init.threads[0];
    const dot = name.indexOf('.');
    if (dot < 0) return this.process(name).threads[0];
    const [process, own] = [name.slice(0, dot), name.slice(dot + 1)];
    const known = this.threads.get(process) ?? new Map<string, number>();
    this.threads.set(process, known);
    if (!known.has(own)) known.set(own, known.size + 1);
    const thread = this.process(process).threads[known.get(own)!];
    if (thread === undefined) throw new InputError(`no line starts the thread "${name}"`);
    return thread;
  }

  resource(kind: ResourceKind, name: string): number {
    return this.resources.get(kind)!.get(name)!;
  }
}
