/** Gives the names of a trace their slots in a world. */
import { InputError } from '../../spec/errors';
import type { Process, Thread } from '../../spec/state';
import type { ResourceKind } from '../../spec/vocabulary';
import type { World } from '../../spec/world';
import type { Slots, Resources } from '../semantics/step';

/**
 * Maps each name of a trace to its slot. The last process slot stays empty: a name whose slot has been reused maps
 * to it, and so reads as a process that is gone.
 */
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
