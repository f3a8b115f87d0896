/** Finds a slot for a new process. */
import { hasOutstandingIO } from '../../spec/consequences/asynchronous-io';
import type { Process } from '../../spec/state';
import type { World } from '../../spec/world';

/** A slot can take a new process once nothing refers to it: no child, group, session, lock or pending signal. */
export class FreeSlots {
  /** For each slot, the cells outside it that can refer to a process. */
  private readonly references: readonly Int32Array[];

  constructor(private readonly world: World) {
    const { store } = world;
    const { start, stride } = store.extentOf('processes');
    const all = store.cellsWhere(({ field }) => field.kind === 'reference' && field.table === 'processes');
    this.references = world.processes.map(({ index }) =>
      Int32Array.from(all.filter((cell) => Math.floor((cell - start) / stride) !== index)),
    );
  }

  isFree(slot: Process): boolean {
    if (slot.life !== 'gone' || slot.outstanding !== 0) return false;
    const { store } = this.world;
    const references = this.references[slot.index];
    for (let at = 0; at < references.length; at++) {
      if (store.read(references[at]) === slot.index + 1) return false;
    }
    return !hasOutstandingIO(slot);
  }

  first(): Process | null {
    for (const slot of this.world.processes) if (this.isFree(slot)) return slot;
    return null;
  }
}
